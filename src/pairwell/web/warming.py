"""Compiling the usual kernels while the organiser is still looking for their file.

A process of its own fills the cache on disk, so that the page stays quick meanwhile.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def compiling_aside() -> Iterator[None]:
    command = [sys.executable, "-P", "-m", __name__]
    quiet = subprocess.DEVNULL
    process = None
    with suppress(OSError):  # it only saves time
        process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
    try:
        yield
    finally:
        if process:
            process.kill()
            process.wait()


def solve_examples() -> list[object]:
    """Solve the made-up examples in the ways that the page recommends."""
    from pairwell.web.samples import sample_job

    rooms, workshops, mentors = (
        sample_job(name).changed(reading={"unlisted": "last"})
        for name in ("rooms", "workshops", "mentors")
    )
    jobs = (
        rooms.changed(options={"size": 4}),
        workshops.changed(goal="ranks", rules={"capacity": "fit"}),
        rooms.changed(options={"whole": True}),
        mentors,
        sample_job("mentors"),
        sample_job("rooms").changed(options={"whole": True}),
    )
    return [job.solve(job.read()) for job in jobs]


if __name__ == "__main__":
    from pairwell.kernels.runtime import forced

    if hasattr(os, "nice"):
        os.nice(19)
    with forced(compiled=True):
        solve_examples()
