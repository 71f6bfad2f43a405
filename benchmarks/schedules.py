"""Schedules of places: beside plain models, and what a rule or a late change costs at scale."""

import csv
import json
import resource
import subprocess
import sys
import tempfile
from collections import defaultdict
from functools import cached_property
from pathlib import Path

from everyday import Places, compare
from first_run import workshops
from measure import report
from plain_model import PlainModel, ones, times

import pairwell as pw
from pairwell.api import unwrap
from pairwell.rules.in_force import findings

SLOTS = 3


class Workshops(Places):
    """The same markets in three slots. With "offered", a third of the places miss a slot."""

    @cached_property
    def offered(self):
        some = self.places[::3] if self.has("offered") else []
        return {p: [s for s in range(SLOTS) if s != turn % SLOTS] for turn, p in enumerate(some)}

    def by_pairwell(self):
        offered = {p: [slot + 1 for slot in slots] for p, slots in self.offered.items()}
        found = pw.schedule(self.market.with_rules(offered=offered or None), SLOTS)
        pairs = [pair for slot in found.slots for pair in slot.pairs]
        unlisted = sum(place not in self.lists[person] for person, place in pairs)
        shortfall = findings(unwrap(found).assignments).shortfall
        return -len(pairs), unlisted, shortfall, sum(self.rank(*pair) for pair in pairs)

    def plain_model(self):
        model, over_day, shortfalls = PlainModel(), defaultdict(list), []
        for slot in range(SLOTS):
            running = [p for p in self.places if slot in self.offered.get(p, [slot])]
            at = defaultdict(dict)  # the variables of each person or place, by partner
            for v, own in self.lists.items():
                for p in running if self.has("unlisted") else [p for p in own if p in running]:
                    at[v][p] = at[p][v] = model.variable()
                    over_day[v, p].append(at[v][p])
            self._add_rules(model, at, running)
            shortfalls += self._shortfalls(model, at)
        for variables in over_day.values():
            model.at_most(ones(variables), 1)
        x, most = [(*pair, one) for pair in over_day for one in over_day[pair]], SLOTS * self.people
        model.minimise(times(-1, ones(one for _, _, one in x)), 1)
        model.minimise(ones(one for v, p, one in x if p not in self.lists[v]), most)
        model.minimise(ones(shortfalls), most)
        model.minimise([(one, self.rank(v, p)) for v, p, one in x], 5 * most)
        return model


CASES = [
    Workshops("closing, unlisted", 120, 14),
    Workshops("closing", 250, 12),
    Workshops("closing", 600, 15),
    Workshops("offered", 250, 12),
    Workshops("offered, quota", 600, 20),
    Workshops("offered, closing", 150, 12),
    Workshops("together, apart", 250, 12),
    Workshops("closing, together, apart, unlisted", 100, 12),
    Workshops("quota, apart", 600, 20),
    Workshops("nobody alone", 150, 12),
    Workshops("balanced Sex", 150, 12),
    Workshops("friends", 100, 12),
]


def command_seconds(folder, *arguments):
    """Return the processor time of a whole command."""
    command = [sys.executable, "-m", "pairwell", "solve", "workshops.csv", "--capacity", "12"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(
        [*command, "--slots", str(SLOTS), *arguments], cwd=folder, check=True, capture_output=True
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def at_scale(folder):
    """3,000 students and 300 workshops, with changes that the plain schedule breaks."""

    def matches(name):
        slots = json.loads((folder / name).read_text())["slots"]
        return [match for slot in slots for match in slot["matches"]]

    def rank_total(some):
        return sum(rows[match["a"]].index(match["b"]) for match in some)

    (folder / "workshops.csv").write_text(survey := workshops())
    rows = {row[0]: row for row in csv.reader(survey.splitlines())}
    command_seconds(folder, "-o", "plain.json")
    plain = matches("plain.json")
    place = plain[0]["b"]
    one, other, *_ = (match["a"] for match in plain if match["b"] == place)
    changes = {
        "One --apart": ["--apart", f"{one}+{other}"],
        "--keep, without a student": ["--keep", "plain.json", "--without", one],
        "--keep, without a workshop": ["--keep", "plain.json", "--without", place],
    }
    for title, flags in changes.items():
        ratios = [
            command_seconds(folder, *flags, "-o", "changed.json")
            / command_seconds(folder, "-o", "plain.json")
            for _ in range(3)
        ]
        changed = matches("changed.json")
        total = rank_total(changed) / rank_total(plain)
        report(f"{title}: time, over the plain run's", ratios, at_most=5)
        report(f"{title}: rank total, in % of the plain run's", 100 * total, at_most=101)
        report(f"{title}: seats filled, fewer by", len(plain) - len(changed))


def main():
    with tempfile.TemporaryDirectory() as folder:
        at_scale(Path(folder))
    CASES[0].by_pairwell()  # loads the libraries
    compare(CASES)


if __name__ == "__main__":
    main()
