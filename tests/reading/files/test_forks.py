"""Polars, used in a parent and then in its forked workers."""

import os
import signal
import subprocess
import sys

import pytest

SCRIPT = """
import multiprocessing, warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
import polars as pl
import pairwell as pw
from pairwell.api import unwrap
from pairwell.output.files import write_market
from pairwell.reading.formats import edge_header
from pairwell.reading.memory import frames

warnings.simplefilter("ignore")
n = 2
edge_header.LARGE_FROM = frames._LARGE_FROM = write_market._POLARS_FROM = 0
frame = pl.DataFrame({"a": range(n), "b": range(n, 2 * n), "score_a": 1.5, "score_b": 2.5})
frame.write_csv("large.csv")
frame.write_parquet("edges.parquet")
pl.DataFrame({"Name": ["Ann", "Bo"], "Choice": ["Bo", "Ann"]}).write_parquet("form.parquet")
open("damaged.parquet", "wb").write(b"PAR1")

def rewritten(source, target):
    market = pw.read(source)
    write_market.save_market(unwrap(market), target)
    return market

makers = [
    partial(rewritten, "large.csv", "again.csv"),
    partial(rewritten, "edges.parquet", "again.parquet"),
    partial(pw.read, "form.parquet"),
    partial(pw.Market.from_table, frame.lazy()),
]
with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
    print([result.size for result in pw.solve_many(makers, executor=pool)])
    print(type(pool.submit(pw.read, "damaged.parquet").exception()).__name__)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="only a fork inherits Polars")
def test_workers_read_and_write_after_the_parent_has(tmp_path):
    command = [sys.executable, "-c", SCRIPT]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            said, _ = process.communicate(timeout=120)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert said.splitlines() == ["[2.0, 2.0, 1.0, 2.0]", "InputError"]
    assert (tmp_path / "again.csv").read_text() == (tmp_path / "large.csv").read_text()
