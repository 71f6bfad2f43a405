"""The whole command on other solvers' files, against Python that only splits and numbers words."""

import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measure import report, seconds

YARDSTICK = """
import sys, numpy
numbers = {}
[numbers.setdefault(word, len(numbers)) for word in open(sys.argv[1]).read().split()]
"""


def roommates(n=2000):
    chance, everyone = np.random.default_rng(0), np.arange(1, n + 1)
    lists = (chance.permutation(everyone[everyone != own]).tolist() for own in everyone)
    return f"{n}\n" + "".join(" ".join(map(str, each)) + "\n" for each in lists)


def graphmatching(n=100_000, length=5):
    chance = np.random.default_rng(0)
    first = [chance.choice(n, length, replace=False).tolist() for _ in range(n)]
    second = [[] for _ in range(n)]
    for at in chance.permutation(n * length).tolist():
        second[first[at // length][at % length]].append(at // length)
    parts = [
        f"@Partition{side.upper()}\n{', '.join(f'{side}{v + 1}' for v in range(n))} ;\n@End\n"
        for side in "ab"
    ]
    for own, other, lists in ("a", "b", first), ("b", "a", second):
        lines = (
            f"{own}{v + 1} : {', '.join(f'{other}{w + 1}' for w in each)} ;\n"
            for v, each in enumerate(lists)
            if each
        )
        parts.append(f"@PreferenceLists{own.upper()}\n{''.join(lines)}@End\n")
    return "\n".join(parts)


def process(*arguments):
    return partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder, "market.txt"), Path(folder, "out.csv")
        command = process("-m", "pairwell", "solve", path, "-o", out)
        yardstick = process("-c", YARDSTICK, path)
        for title, text, target in (
            ("complete roommates lists of 2,000", roommates, 0.8),
            ("GraphMatching, 100,000 a side", graphmatching, 0.95),
        ):
            path.write_text(text())
            command()
            runs = [(seconds(command), seconds(yardstick)) for _ in range(5)]
            report(f"{title} / yardstick", [own / other for own, other in runs], at_most=target)
            own, other = map(statistics.median, zip(*runs, strict=True))
            print(f"    the command takes {own:.2f} s, and the yardstick {other:.2f} s")


if __name__ == "__main__":
    main()
