"""Reading time and memory from 1,000 to 100,000 respondents: both should grow linearly."""

import csv
import random
import string
import tempfile
import time
from functools import partial
from pathlib import Path

from measure import peak_bytes, report

import pairwell as pw

SIZES = 1_000, 10_000, 100_000
CHOICES = 5
PROJECTS = [f"Project {letter}" for letter in string.ascii_uppercase[:12]]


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


def main():
    lists = [made_up(size) for size in SIZES]
    kinds = (form, ".csv"), (form, ".xlsx"), (one_cell, ".csv"), (grid, ".csv"), (ratings, ".csv")
    with tempfile.TemporaryDirectory() as folder:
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
