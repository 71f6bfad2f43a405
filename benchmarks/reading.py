"""Reading surveys: time and memory should grow linearly, and stay near those of a bare script."""

import csv
import random
import resource
import string
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from measure import peak_bytes, report

import pairwell as pw

SIZES = 1_000, 10_000, 100_000
CHOICES = 5
PROJECTS = [f"Project {letter}" for letter in string.ascii_uppercase[:12]]
# The least that a Python program must do with the file.
BARE = """
import csv, sys, numpy
numbers = {}
with open(sys.argv[1], newline="") as file:
    numpy.array([numbers.setdefault(c, len(numbers)) for row in csv.reader(file) for c in row])
"""


def made_up(size):
    """Return each respondent's choices. One in ten of those chosen never answers."""
    chance = random.Random(size)

    def word():
        return "".join(chance.choices(string.ascii_lowercase, k=8)).title()

    names = [f"{word()} {word()}" for _ in range(size + size // 10)]
    return {name: chance.sample(names, CHOICES) for name in names[:size]}


def form(lists):
    yield ["Timestamp", "Email", "Name", *(f"Choice {n + 1}" for n in range(CHOICES))]
    for n, (name, own) in enumerate(lists.items()):
        yield ["2026-09-01 08:00:00", f"user{n}@example.org", name, *own]


def one_cell(lists):
    yield ["Name", "Put your partners in order"]
    yield from ([name, ";".join(own)] for name, own in lists.items())


def grid(lists):
    yield ["Name", *(f"Rank the projects [{project}]" for project in PROJECTS)]
    ranks = [*range(1, CHOICES + 1), *[""] * (len(PROJECTS) - CHOICES)]
    chance = random.Random(0)
    yield from ([name, *chance.sample(ranks, len(ranks))] for name in lists)


def ratings(lists):
    yield ["rater", "ratee", "rating"]
    for name, own in lists.items():
        yield from ([name, other, 9 - n] for n, other in enumerate(dict.fromkeys(own)))


def square(size):
    chance, names = random.Random(0), [f"Person {n}" for n in range(size)]
    yield ["Rank", *names]
    for at, name in enumerate(names):
        ranks = chance.sample(range(1, size), size - 1)
        yield [name, *ranks[:at], "", *ranks[at:]]


def write(rows, path):
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def warmed(small, path):
    pw.read(small)
    return path


def processor_seconds(path):
    began = time.process_time()
    pw.read(path)
    return time.process_time() - began


def process_seconds(*arguments):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def whole_commands(lists, folder):
    survey, matrix, result = (Path(folder, name) for name in ("form.csv", "grid.csv", "out.csv"))
    write(form(lists), survey)
    write(square(300), matrix)

    def solving(path):
        return process_seconds("-m", "pairwell", "solve", path, "-o", result)

    solving(survey), solving(matrix)  # which compiles the kernels, if need be
    ratios = [solving(survey) / process_seconds("-c", BARE, survey) for _ in range(3)]
    report(f"the command on {len(lists):,} respondents, against a bare script", ratios, at_most=7)
    times = [solving(matrix) for _ in range(3)]
    report("the command on a grid of 300 by 300", times, unit=" s", at_most=2)


def main():
    lists = [made_up(size) for size in SIZES]
    kinds = (form, ".csv"), (form, ".xlsx"), (one_cell, ".csv"), (grid, ".csv"), (ratings, ".csv")
    with tempfile.TemporaryDirectory() as folder:
        whole_commands(lists[-1], folder)
        for layout, suffix in kinds:
            title = f"{layout.__name__.replace('_', ' ')} ({suffix[1:]})"
            paths = [Path(folder, f"{size}{suffix}") for size in SIZES]
            for path, each in zip(paths, lists, strict=True):
                write(layout(each), path)
            pw.read(paths[0])
            runs = [[processor_seconds(path) for path in paths] for _ in range(3)]
            peaks = [peak_bytes(partial(warmed, paths[0], path), pw.read) for path in paths[1:]]
            for step in 1, 2:
                span = f"{SIZES[step - 1]:,} to {SIZES[step]:,}"
                growth = [times[step] / times[step - 1] for times in runs]
                report(f"{title}: time, {span}", growth, at_most=15)
            report(f"{title}: memory, {span}", peaks[1] / peaks[0], at_most=15)
            report(f"{title}: {SIZES[-1]:,} respondents", [times[-1] for times in runs], unit=" s")
            report(f"{title}: memory per respondent", peaks[1] / SIZES[-1], unit=" bytes")


if __name__ == "__main__":
    main()
