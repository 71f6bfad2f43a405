"""Rules at everyday sizes: the default against the better of plain HiGHS and plain CP-SAT.

A case has a `title`, `by_pairwell()` and `plain_model()`. Both give the values of the same
objectives: minus the number placed first, and the total of ranks last. All are made up.
"""

import time
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from measure import report
from plain_model import PlainModel, ones, times

import pairwell as pw
from pairwell.api import unwrap
from pairwell.checks.rules import matching_findings

PLAIN_SECONDS = 20


@dataclass
class Places:
    """People choose among unevenly wanted places, under the rules that `mix` names."""

    mix: str
    people: int
    seats: int

    @property
    def title(self):
        return f"{self.people} people: {self.mix}"

    def has(self, word):
        return word in self.mix.split(", ")

    def __post_init__(self):
        rng, n = np.random.default_rng([self.people, *self.mix.encode()]), self.people
        self.each = 3 if self.has("timetable") else 1
        count = int((1.35 if self.has("closing") else 1.08) * n * self.each / self.seats) + 1
        self.places = [f"P{p}" for p in range(count)]
        drawn = rng.normal(0, 0.7, count) + rng.gumbel(size=(n, count))
        chosen = np.argsort(-drawn)[:, : 3 + self.each].tolist()
        self.lists = {v: [self.places[p] for p in row] for v, row in enumerate(chosen)}
        self.minimum = 2 * self.seats // 3 if self.has("closing") else 0
        self.merit = rng.integers(0, 4, n) if self.has("stable") else None
        self.columns = {
            "Sex": dict(enumerate(rng.choice(["F", "M"], n, p=[0.4, 0.6]).tolist())),
            "Year": dict(enumerate(rng.choice(["x", "y", "z"], n).tolist())),
            "Time": {p: "t{}; t{}".format(*rng.choice(12, 2, False)) for p in self.places},
        }
        pairs = [tuple(pair) for pair in rng.permutation(n)[: n // 10 * 4].reshape(-1, 2).tolist()]
        self.together = pairs[::2] if self.has("together") else []
        self.apart = pairs[1::2] if self.has("apart") else []
        askers = range(0, n, 2) if self.has("friends") else ()
        self.friends = {v: ((v + rng.choice(range(1, 9), 2, False)) % n).tolist() for v in askers}
        self.balance = [column for column in ("Sex", "Year") if self.has(f"balanced {column}")]
        share, self.quotas = self.seats // 2, []
        if self.has("quota"):
            self.quotas.append(pw.Quota("Year", maximum=share - 1))
        if self.has("crossing quota"):
            self.quotas.append(pw.Quota("Sex", "F", 2, share))
        if self.has("nobody alone"):
            self.quotas.append(pw.Quota("Sex", minimum=3, or_none=True))
        if self.has("timetable"):
            self.quotas.append(pw.Quota("Time", maximum=1))

    @cached_property
    def market(self):
        second = self.places
        if self.merit is not None:
            ties = [np.flatnonzero(self.merit == level).tolist() for level in (3, 2, 1, 0)]
            second = {
                p: [own for tie in ties if (own := [v for v in tie if p in self.lists[v]])]
                for p in self.places
            }
        unlisted = "last" if self.has("unlisted") else "refuse"
        return pw.Market.from_rankings(self.lists, second, unlisted=unlisted).with_rules(
            capacity=self.seats,
            minimum=self.minimum or None,
            may_close=self.has("closing"),
            each=self.each,
            columns=self.columns,
            together=self.together,
            apart=self.apart,
            quota=self.quotas,
            balance=self.balance,
            friends=self.friends,
        )

    def rank(self, person, place):
        own = self.lists[person]
        return own.index(place) + 1 if place in own else len(own) + 1

    def by_pairwell(self):
        result = (pw.stable if self.has("stable") else pw.best_ranks)(self.market, favour="a")
        assert not (self.has("stable") and result.blocking)
        shortfall = matching_findings(unwrap(self.market), unwrap(result).shares).shortfall
        unlisted = sum(place not in self.lists[person] for person, place in result.pairs)
        return -len(result.pairs), unlisted, shortfall, sum(self.rank(*p) for p in result.pairs)

    def plain_model(self):
        model, n = PlainModel(), self.people
        options = {v: self.places if self.has("unlisted") else self.lists[v] for v in self.lists}
        x = {(v, p): model.variable() for v in options for p in options[v]}
        at = defaultdict(dict)  # the variables of each person or place, by partner
        for (v, p), variable in x.items():
            at[v][p] = at[p][v] = variable
        is_open = self._add_rules(model, at, self.places)
        if self.has("stable"):
            self._add_stability(model, at, is_open)
        unlisted = [variable for (v, p), variable in x.items() if p not in self.lists[v]]
        model.minimise(times(-1, ones(x.values())), 1)
        model.minimise(ones(unlisted), n)
        model.minimise(ones(self._shortfalls(model, at)), n)
        model.minimise([(x[pair], self.rank(*pair)) for pair in x], 5 * n * self.each)
        return model

    def _add_rules(self, model, at, running):
        """Return for each place the variable that says whether it is open."""
        is_open = {p: model.variable() for p in self.places}
        for v in self.lists:
            model.at_most(ones(at[v].values()), self.each)
        for p in running:
            model.at_most([*ones(at[p].values()), (is_open[p], -self.seats)], 0)
            model.at_least([*ones(at[p].values()), (is_open[p], -self.minimum)], 0)
            model.at_least([(is_open[p], 1)], int(not self.has("closing")))
            for u, v in self.together:
                gap = [(at[p][w], sign) for w, sign in ((u, 1), (v, -1)) if w in at[p]]
                model.at_most(gap, 0)
                model.at_least(gap, 0)
            for pair in self.apart:
                model.at_most(ones(at[p][w] for w in pair if w in at[p]), 1)
        self._add_quotas(model, at, is_open)
        return is_open

    def _having(self, column, variables):
        """Group some variables, by partner, under the partners' values."""
        found = {value: [] for cell in self.columns[column].values() for value in cell.split("; ")}
        for partner, variable in variables.items():
            for value in self.columns[column][partner].split("; "):
                found[value].append(variable)
        return found

    def _add_quotas(self, model, at, is_open):
        for quota in self.quotas:
            for holder in self.lists if quota.column == "Time" else self.places:
                for value, members in self._having(quota.column, at[holder]).items():
                    if quota.value not in (None, value):
                        continue
                    if quota.or_none:
                        flag = model.variable()
                        model.at_most([*ones(members), (flag, -self.seats)], 0)
                        model.at_least([*ones(members), (flag, -quota.minimum)], 0)
                    elif quota.minimum:
                        model.at_least([*ones(members), (is_open[holder], -quota.minimum)], 0)
                    if quota.maximum is not None:
                        model.at_most(ones(members), quota.maximum)

    def _shortfalls(self, model, at):
        n = self.people
        for v, friends in self.friends.items():
            shared = {p: model.variable() for p in at[v]}
            for p, variable in shared.items():
                model.at_most([(variable, 1), (at[v][p], -1)], 0)
                model.at_most([(variable, 1), *((at[p][w], -1) for w in friends if w in at[p])], 0)
            yield (short := model.variable())
            model.at_least(ones([short, *shared.values()]), 1)
        for column in self.balance:
            cells = list(self.columns[column].values())
            for p in self.places:
                for value, members in self._having(column, at[p]).items():
                    gap = times(n, ones(members)) + times(-cells.count(value), ones(at[p].values()))
                    yield (short := model.variable(self.seats))
                    model.at_most([*gap, (short, -n)], n - 1)
                    model.at_least([*gap, (short, n)], 1 - n)

    def _add_stability(self, model, at, is_open):
        """For places that may close, or for one upper quota."""

        def is_full(members, seats):
            flag = model.variable()
            model.at_least([*ones(members), (flag, -seats)], 0)
            return flag

        at_minimum = {p: model.variable() for p in self.places}
        for p, flag in at_minimum.items():
            model.at_most([*ones(at[p].values()), (flag, self.seats - self.minimum)], self.seats)
        stuck = {}
        for v, own in self.lists.items():
            for p in own if self.minimum else ():
                stuck[v, p] = model.variable()
                model.at_most([(stuck[v, p], 1), (at[v][p], -1)], 0)
                model.at_most([(stuck[v, p], 1), (at_minimum[p], -1)], 0)
        for p in self.places:
            for level in range(4):
                as_good = {v: x for v, x in at[p].items() if self.merit[v] >= level}
                full = is_full(as_good.values(), self.seats)
                quota_full = {
                    value: is_full(members, quota.maximum)
                    for quota in self.quotas
                    for value, members in self._having(quota.column, as_good).items()
                }
                for v in (v for v in at[p] if self.merit[v] == level):
                    rank, own = self.rank(v, p), self.lists[v]
                    reasons = [full, *(at[v][q] for q in own[:rank])]
                    reasons += [stuck[v, q] for q in own[rank:] if stuck]
                    reasons += [quota_full[self.columns["Year"][v]]] if quota_full else []
                    model.at_least([*ones(reasons), (is_open[p], -1)], 0)


MIXES = {
    "closing": (6, 9, 12),
    "closing, together, apart, unlisted": (8, 12, 20),
    "quota, crossing quota, apart": (10, 12, 20),
    "closing, nobody alone, quota": (10, 10, 12),
    "timetable, quota": (20, 30, 40),
    "balanced Sex, balanced Year": (10, 15, 20),
    "friends": (6, 12, 20),
    "closing, friends, balanced Sex": (8, 12, 20),
    "stable, closing": (6, 6, 12),
    "stable, quota": (8, 10, 20),
}
CASES = [
    Places(mix, people, seats)
    for mix, sizes in MIXES.items()
    for people, seats in zip((100, 250, 600), sizes, strict=True)
]


def compare(cases, plain_answer=lambda case: case.plain_model().best(PLAIN_SECONDS)):
    fewer, worse, ranks, times_taken = 0, 0, [], []
    for case in cases:
        began = time.process_time()
        ours = case.by_pairwell()
        taken = time.process_time() - began
        plain, plain_taken = plain_answer(case)
        print(f"{case.title:<50} {ours} in {taken:.1f} s; plain {plain} in {plain_taken:.1f} s")
        times_taken.append(taken / plain_taken)
        if plain is not None:
            fewer += ours[0] > plain[0]
            worse += ours[0] == plain[0] and ours[:-1] > plain[:-1]
            if ours[:-1] == plain[:-1]:  # otherwise the totals are of different things
                ranks.append(ours[-1] / plain[-1])
    report(f"Markets, of {len(cases)}, in which fewer are placed", fewer, at_most=0)
    report("Markets with more unlisted places, or wishes further short", worse, at_most=0)
    report("Rank total over the plain model's, at worst", max(ranks, default=1), at_most=1.01)
    report("Time, over the plain model's", times_taken, at_most=0.5)


def main():
    for case in CASES[::3]:
        case.by_pairwell()  # warms the kernels
    compare(CASES)


if __name__ == "__main__":
    main()
