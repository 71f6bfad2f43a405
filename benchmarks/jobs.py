"""Saving a job with many corrections and capacities."""

import contextlib
import io
import tempfile
from functools import partial
from pathlib import Path

from measure import ratios, report

from pairwell.cli import main as command
from pairwell.jobs.job import Job
from pairwell.jobs.toml import job_text


def job_with(count):
    corrections = {f"Place {n} (old)": f"Place {n}" for n in range(count)}
    capacities = {f"Place {n}": 2 for n in range(count)}
    reading = {"layout": "choices", "choice_columns": ["B", "C"], "two_sided": True}
    reading["corrections"] = corrections
    return Job({"source": "choices.csv"}, reading, {"capacity": capacities})


def solve(*arguments):
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        assert command(["solve", *map(str, arguments)]) == 0


def main():
    small, large = (partial(job_text, job_with(count)) for count in (3_000, 12_000))
    report("saving 12,000 corrections and capacities / 3,000", ratios(large, small), at_most=5)
    with tempfile.TemporaryDirectory() as name:
        folder, count = Path(name), 3_000
        rows = (f"Person {n},Place {n} (old),Place {(n + 1) % count}" for n in range(count))
        (folder / "choices.csv").write_text("\n".join(["Name,Choice 1,Choice 2", *rows]))
        (folder / "job.toml").write_text(job_text(job_with(count)))
        plain = partial(solve, folder / "job.toml")
        saving = partial(plain, "--save-job", folder / "again.toml")
        report(
            "solving that job of 3,000 and saving it / solving it",
            ratios(saving, plain),
            at_most=1.5,
        )


if __name__ == "__main__":
    main()
