"""The whole command, and writing large results and markets."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measure import ratios, report

import pairwell as pw
from pairwell.api import unwrap
from pairwell.output.files.write_market import save_market
from pairwell.output.outcomes import render

READ_CSV = "import csv, sys; list(csv.reader(open(sys.argv[1])))"


def python(*arguments):
    return partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)


def survey(path, people=30, choices=4):
    """Write a survey export in which each person names a few neighbours."""
    rng = np.random.default_rng(0)
    lines = [",".join(["Name", *(f"Choice {rank + 1}" for rank in range(choices))])]
    for who in range(people):
        chosen = (who + rng.permutation([-3, -2, -1, 1, 2, 3])[:choices]) % people
        lines.append(",".join(f"Person {number}" for number in (who, *chosen)))
    path.write_text("\n".join(lines))


def whole_command(folder):
    small, large = folder / "class.csv", folder / "edges.csv"
    survey(small)
    report(
        "the command on 30 people / import numpy",
        ratios(python("-m", "pairwell", "solve", small), python("-c", "import numpy"), 9),
        at_most=4,
    )
    save_market(unwrap(pw.generate(100_000, 20, grades=5)), large)
    solve = python("-m", "pairwell", "solve", large, "--rounds", "0", "-o", folder / "out.csv")
    report(
        "the command on 10^6 edges / list(csv.reader)",
        ratios(solve, python("-c", READ_CSV, large), 3),
        at_most=3,
    )


def writing(folder):
    market = pw.generate(200_000, 10)
    solve = partial(pw.stable, market, rounds=0)
    result = solve()
    # Cell by cell through XlsxWriter, a workbook takes 114 times as long as solving.
    for suffix, target in (".csv", None), (".json", None), (".xlsx", 57):
        write = partial(render, unwrap(result), suffix)
        title = f"writing 10^5 pairs as {suffix} / solving them"
        report(title, ratios(write, solve, 3), at_most=target)
    save = partial(save_market, unwrap(market), folder / "market.csv")
    report("writing 10^6 edges as .csv / solving them", ratios(save, solve, 3))


def main():
    with tempfile.TemporaryDirectory() as folder:
        whole_command(Path(folder))
        writing(Path(folder))


if __name__ == "__main__":
    main()
