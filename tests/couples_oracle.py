"""Small random markets with couples, and stability read literally from its definition."""

import random
from dataclasses import dataclass, replace
from itertools import groupby, permutations, product

from hypothesis import strategies as st

import pairwell as pw

IN_CLASS = ("own", "both", "first may stay out", "second may stay out", "either")
EVERY_KIND = (*IN_CLASS, "arbitrary", "arbitrary", "together")


@dataclass(frozen=True)
class Instance:
    """Every list maps its entries to ranks, and low is good."""

    residents: dict  # singles, and the members of own-list couples
    hospitals: dict
    capacity: dict
    couples: dict  # a joint list, or None for own lists

    def market(self):
        couples = {pair: None if r is None else as_list(r) for pair, r in self.couples.items()}
        # Someone nobody wants, so that no side ranks nobody and so counts as indifferent.
        residents = {name: as_list(r) for name, r in self.residents.items()} | {"x": ["X"]}
        hospitals = {name: as_list(r) for name, r in self.hospitals.items()} | {"X": [], "Y": ["x"]}
        return pw.Market.from_rankings(residents, hospitals, self.capacity, couples)

    def changed(self, changes):
        return replace(self, capacity={h: q + changes.get(h, 0) for h, q in self.capacity.items()})

    def parties(self):
        """Return each single and couple, as a tuple, with its options that hospitals accept."""
        members = {name for pair in self.couples for name in pair}
        listed = {(r,): [(h,) for h in hs] for r, hs in self.residents.items() if r not in members}
        for (u, v), joint in self.couples.items():
            listed[u, v] = product(self.residents[u], self.residents[v]) if joint is None else joint
        return {
            party: [
                option
                for option in options
                if all(
                    h is None or r in self.hospitals[h] for r, h in zip(party, option, strict=True)
                )
            ]
            for party, options in listed.items()
        }

    def matchings(self):
        parties = self.parties()
        for choice in product(*([(None,) * len(p), *options] for p, options in parties.items())):
            pairs = zip(sum(parties, ()), sum(choice, ()), strict=True)
            matching = {r: h for r, h in pairs if h is not None}
            if self.fits(matching):
                yield matching

    def fits(self, matching):
        return all(list(matching.values()).count(h) <= q for h, q in self.capacity.items())

    def is_matching(self, matching):
        return self.fits(matching) and all(
            not any(lot := tuple(map(matching.get, party))) or lot in options
            for party, options in self.parties().items()
        )

    def blocking(self, matching):
        return {
            (party, option) if len(party) == 2 else (party[0], option[0])
            for party, options in self.parties().items()
            for option in options
            if self._prefers(party, option, tuple(map(matching.get, party)))
            and self._hospitals_agree(party, option, matching)
        }

    def _prefers(self, party, option, lot):
        if not any(lot):
            return True
        if joint := self.couples.get(party):
            return joint[option] < joint[lot]
        return any(
            self.residents[r][new] < self.residents[r][old]
            for r, new, old in zip(party, option, lot, strict=True)
        )

    def _hospitals_agree(self, party, option, matching):
        def assignees(h):
            return [r for r, place in matching.items() if place == h]

        def free(h):
            return self.capacity[h] - len(assignees(h))

        def prefers(h, r, s):
            return self.hospitals[h][r] < self.hospitals[h][s]

        def takes(h, r, spared=None):
            return (
                h is None or free(h) or any(prefers(h, r, s) for s in assignees(h) if s != spared)
            )

        if len(party) == 1:
            return takes(option[0], party[0])
        (u, v), (h, k) = party, option
        if k == matching.get(v):
            return takes(h, u, spared=v)
        if h == matching.get(u):
            return takes(k, v, spared=u)
        if h != k:
            return takes(h, u) and takes(k, v)
        if free(h) >= 2:
            return True
        if free(h) == 1:
            return any(prefers(h, u, s) or prefers(h, v, s) for s in assignees(h))
        return any(prefers(h, u, s) and prefers(h, v, t) for s, t in permutations(assignees(h), 2))


def as_list(ranks):
    return [list(tie) for _, tie in groupby(sorted(ranks, key=ranks.get), ranks.get)]


def random_instance(seed, kinds=EVERY_KIND, scale=1):
    rng = random.Random(seed)
    ties = rng.choice([0, 0, 0.3, 0.7])

    def ranked(items):
        ranks, rank = {}, 0
        for item in rng.sample(items, len(items)):
            ranks[item] = rank = rank + (rng.random() >= ties)
        return ranks

    def some(items, most):
        return ranked(rng.sample(items, rng.randint(1, min(most, len(items)))))

    length = 2 if scale == 1 else 4
    places = [f"H{i}" for i in range(scale * rng.randint(1, 4))]
    residents = {f"s{i}": some(places, length) for i in range(scale * rng.randint(0, 3))}
    couples = {}
    for u, v in [(f"u{i}", f"v{i}") for i in range(scale * rng.choice([1, 2, 2, 3]))]:
        kind, first, second = rng.choice(kinds), some(places, length), some(places, length)
        if kind == "own":
            residents |= {u: first, v: second}
            couples[u, v] = None
        elif kind == "together":
            couples[u, v] = {(h, h): rank for h, rank in first.items()}
        elif kind == "arbitrary":
            couples[u, v] = some(list(product([*places, None], repeat=2))[:-1], 5)
        else:
            first |= {None: length + 1} if kind in ("first may stay out", "either") else {}
            second |= {None: length + 1} if kind in ("second may stay out", "either") else {}
            weight = rng.choice([1, 0.1, 10])
            pairs = [pair for pair in product(first, second) if any(pair)]
            couples[u, v] = {(h, k): weight * first[h] + second[k] for h, k in pairs}
    everyone = sorted({*residents, *(name for pair in couples for name in pair)})
    hospitals = {h: ranked([r for r in everyone if rng.random() < 0.93]) for h in places}
    capacity = {h: rng.choice([0, 1, 1, 1, 2, 2, 2, 3]) for h in places}
    return Instance(residents, hospitals, capacity, couples)


def instances(kinds=EVERY_KIND, scale=1):
    return st.integers(0, 2**32 - 1).map(lambda seed: random_instance(seed, kinds, scale))
