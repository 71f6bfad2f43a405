"""What one browser tab has uploaded and solved. All of it is in memory."""

import secrets
import threading
import time
from collections import OrderedDict
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from starlette.exceptions import HTTPException

from pairwell.goals.table import GOALS
from pairwell.jobs.files import HeldFile
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.reading.preview import Preview
from pairwell.web.guards import MOST_BYTES, TOO_LARGE
from pairwell.web.runs import Run, Wish

# By the keyword of `read` that takes the file.
ROLES = {
    "source": "Choices",
    "second": "The other side’s choices",
    "capacities": "Capacities",
    "couples": "Couples",
}
MOST_TABS = 8
IDLE_SECONDS = 4 * 3600


@dataclass
class Upload:
    name: str
    data: bytes
    role: str


class Workspace:
    def __init__(self) -> None:
        self.uploads: list[Upload] = []
        self.options: dict[str, Any] = {}
        self.preview: Preview | None = None
        self.wish = Wish()
        self.runs: dict[str, Run] = {}
        self._lanes = {goal: threading.Lock() for goal in GOALS}
        self._reading = threading.Lock()

    def add(self, name: str, data: bytes, role: str | None = None) -> None:
        """Add a file in the first role that is open. One of the same name is replaced."""
        kept = [upload for upload in self.uploads if upload.name != name]
        taken = {upload.role for upload in kept}
        replaced = [upload.role for upload in self.uploads if upload.name == name]
        roles = [role] if role else replaced or [role for role in ROLES if role not in taken]
        if not roles:
            raise InputError(f"The page takes up to {len(ROLES)} files. Remove one first.")
        if len(data) + sum(len(upload.data) for upload in kept) > MOST_BYTES:
            raise HTTPException(413, TOO_LARGE)
        self.uploads = [*kept, Upload(name, data, roles[0])]

    def remove(self, name: str) -> None:
        self.uploads = [upload for upload in self.uploads if upload.name != name]
        self.options = {}
        if self.uploads and all(upload.role != "source" for upload in self.uploads):
            self.uploads[0].role = "source"

    def read(self) -> Preview:
        """Read the files afresh, which makes all earlier results stale."""
        self.cancel()
        self.runs = {}
        self.preview = Job(_files(self.uploads), self.options).preview()
        return self.preview

    def solve(self, wish: Wish) -> None:
        """Start each goal that is not already solved, or being solved, for this wish."""
        as_read = self.market
        if wish != self.wish:
            self.cancel()
            self.wish, self.runs = wish, {}
        job = Job(_files(self.uploads), self.options | {"unlisted": wish.unlisted})
        widened = cache(job.read)
        # Two sides always come out in whole pairs.
        options = {"whole": wish.whole and as_read.graph.side is None}

        def market() -> MarketData:
            with self._reading:
                return as_read if wish.unlisted == "refuse" else widened()

        for goal in GOALS:
            if goal not in self.runs or self.runs[goal].is_cancelled:
                own = {k: v for k, v in options.items() if k in GOALS[goal].options}
                self.runs[goal] = Run(
                    replace(job, goal=goal, options=own), market, self._lanes[goal]
                )

    def cancel(self) -> None:
        for run in self.runs.values():
            run.cancel()

    @property
    def market(self) -> MarketData:
        if self.preview is None or self.preview.market is None:
            raise InputError("No file has been read yet. Go back, and check the file.")
        return self.preview.market

    def result(self, goal: str) -> Result:
        run = self.runs.get(goal)
        if run is None or run.result is None or run.is_cancelled:
            raise InputError("There is no result yet. Go back, and pair them.")
        return run.result


class Workspaces:
    """Each tab's workspace, under a secret that only that tab holds. Old ones are forgotten."""

    def __init__(self) -> None:
        self._by_token: OrderedDict[str, tuple[Workspace, float]] = OrderedDict()

    def open(self) -> str:
        token = secrets.token_urlsafe(32)
        self._by_token[token] = Workspace(), time.monotonic()
        self._forget_old()
        return token

    def get(self, token: str) -> Workspace:
        self._forget_old()
        if token not in self._by_token:
            raise HTTPException(410, "The files of this tab have been forgotten. Start again.")
        workspace, _ = self._by_token.pop(token)
        self._by_token[token] = workspace, time.monotonic()
        return workspace

    def close(self, token: str) -> None:
        if token in self._by_token:
            self._by_token.pop(token)[0].cancel()

    def _forget_old(self) -> None:
        for token, (_, used) in list(self._by_token.items()):
            if len(self._by_token) > MOST_TABS or time.monotonic() - used > IDLE_SECONDS:
                self.close(token)


def _files(uploads: list[Upload]) -> dict[str, HeldFile]:
    files = {upload.role: HeldFile(upload.name, upload.data) for upload in uploads}
    if "source" not in files or len(files) < len(uploads):
        raise InputError(
            f"One file must hold the “{ROLES['source']}”, and no two can hold the same thing."
        )
    return files
