"""Which browser tab has which workspace."""

import secrets
import time
from collections import OrderedDict

from starlette.exceptions import HTTPException

from pairwell.web.workspace import Workspace

MOST_TABS = 8
IDLE_SECONDS = 4 * 3600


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
