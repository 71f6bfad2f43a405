"""The whole command with nothing compiled yet, against the same command once more."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from commands import graphmatching
from measure import report, seconds


def survey(choices):
    lines = [["Name", *(f"Choice {rank + 1}" for rank in range(len(choices[0])))]]
    lines += [[f"Person {who}", *chosen] for who, chosen in enumerate(choices)]
    return "".join(",".join(line) + "\n" for line in lines)


def friends(people=150):
    """Everyone names three others."""
    chance = np.random.default_rng(0)
    named = (who + 1 + chance.choice(people - 1, 3, replace=False) for who in range(people))
    return survey([[f"Person {other % people}" for other in others] for others in named])


def workshops(people=3000, places=300):
    """Everyone names six workshops, of which some are wanted more than others."""
    chance = np.random.default_rng(0)
    appeal = chance.lognormal(0, 0.5, places)
    named = (chance.choice(places, 6, False, appeal / appeal.sum()) for _ in range(people))
    return survey([[f"Workshop {place}" for place in chosen] for chosen in named])


JOBS = (
    ("150 people in fours", "friends.csv", friends, ["--group-size", "4"]),
    ("3,000 in three slots", "workshops.csv", workshops, ["--slots", "3", "--capacity", "12"]),
    ("100,000 a side", "market.txt", graphmatching, []),
)


def first_and_second(arguments):
    """Return the seconds of a run with an empty cache, and of the next one."""
    command = [sys.executable, "-m", "pairwell", "solve", *arguments]
    with tempfile.TemporaryDirectory() as cache:
        settings = os.environ | {"NUMBA_CACHE_DIR": cache}
        run = partial(subprocess.run, command, env=settings, check=True, capture_output=True)
        return seconds(run), seconds(run)


def main():
    with tempfile.TemporaryDirectory() as folder:
        for title, name, text, options in JOBS:
            path = Path(folder, name)
            path.write_text(text())
            arguments = [path, *options, "-o", Path(folder, "out.csv")]
            runs = [first_and_second(arguments) for _ in range(3)]
            report(f"{title}: first run / second", [cold / warm for cold, warm in runs], at_most=3)
            cold, warm = np.median(runs, axis=0)
            print(f"    the first run takes {cold:.1f} s, and the second {warm:.1f} s")


if __name__ == "__main__":
    main()
