"""Reading a large edge table: time against Python's csv module, and memory per edge."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from measure import peak_bytes, ratios, report

import pairwell as pw

READ = "import sys, pairwell; pairwell.read(sys.argv[1])"
YARDSTICK = "import csv, sys; list(csv.reader(open(sys.argv[1])))"


def write_edges(path, edges, *, wordy):
    """Write one pool with lists of 20: numbers and five grades, or names and full floats."""
    chance, agents = np.random.default_rng(0), edges // 10
    a = chance.integers(agents, size=edges)
    b = (a + chance.integers(1, agents, size=edges)) % agents
    scores = chance.random((2, edges)) if wordy else chance.integers(5, size=(2, edges))
    frame = pl.DataFrame({"a": a, "b": b, "score_a": scores[0], "score_b": scores[1]})
    if wordy:
        frame = frame.with_columns(pl.format("Person {}", end).alias(end) for end in "ab")
    frame.write_csv(path)


def process(code, path):
    return partial(subprocess.run, [sys.executable, "-c", code, path], check=True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        for wordy, kind in (False, "numbers"), (True, "names and floats"):
            write_edges(path, 10**6, wordy=wordy)
            times = ratios(process(READ, path), process(YARDSTICK, path), repeats=3)
            report(f"read 10^6 edges, {kind} / csv.reader", times, at_most=1.5)
        write_edges(path, 10**7, wordy=False)
        peak = peak_bytes(partial(str, path), pw.read)
        report("read 10^7 edges, peak memory", peak / 10**7, at_most=200, unit=" bytes an edge")


if __name__ == "__main__":
    main()
