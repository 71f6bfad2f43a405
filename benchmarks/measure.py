"""Timing and memory, as ratios within one run."""

import multiprocessing
import os
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def ratios(work, yardstick, repeats=5):
    """Time the two in turn, after running `work` once to warm its kernels."""
    work()
    return [seconds(work) / seconds(yardstick) for _ in range(repeats)]


def report(title, values, *, at_most=None, at_least=None, unit=""):
    """Print the median and the spread against the target, and return the median."""
    values = list(values) if isinstance(values, list | tuple) else [values]
    median = statistics.median(values)
    spread = f" ({_figure(min(values))} to {_figure(max(values))})" if len(values) > 1 else ""
    line = f"{title:<62} {_figure(median)}{unit}{spread}"
    if at_most is not None:
        line = f"{line:<92} at most {at_most:,.6g}: {'met' if median <= at_most else 'MISSED'}"
    if at_least is not None:
        line = f"{line:<92} at least {at_least:,.6g}: {'met' if median >= at_least else 'MISSED'}"
    print(line, flush=True)
    return median


def _figure(value):
    return f"{round(value, 2 if value < 101 else 1):,g}" if value >= 10 else f"{value:.3g}"


def peak_bytes(prepare, work):
    """Return how far `work(prepare())` raises resident memory, in a new process. Needs Linux.

    Both must be module-level functions, or partials of them.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_peak_here, prepare, work).result()


def _peak_here(prepare, work):
    prepared = prepare()
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = _status("VmRSS")
    work(prepared)
    return _status("VmHWM") - before


def _status(field):
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def public_data():
    """Return the folder of public data sets, or say that their benchmarks are skipped."""
    if os.environ.get("PAIRWELL_DATA"):
        return Path(os.environ["PAIRWELL_DATA"])
    print("Skipped: set PAIRWELL_DATA to the folder of public data sets.")
    return None
