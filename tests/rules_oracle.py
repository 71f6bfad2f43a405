"""Small markets with rules, and their best matchings by enumeration from the definitions."""

import random
from dataclasses import dataclass
from itertools import combinations, product

import pairwell as pw


@dataclass
class Case:
    lists: dict  # name -> {name: rank from 1}; a supervisor's places have the supervisor's
    places: list  # empty for one pool
    capacity: dict
    rules: dict
    keep: list | None
    market: pw.Market

    @property
    def pairs(self):
        return [
            (u, v)
            for u, v in combinations(self.lists, 2)
            if v in self.lists[u] and u in self.lists[v]
        ]

    def matchings(self):
        """Every set of pairs within the capacities."""
        found = [frozenset()]
        for pair in self.pairs:
            found += [
                m | {pair} for m in found if all(len(held(m, v)) < self.capacity[v] for v in pair)
            ]
        return found

    def allows(self, m):
        rules = self.rules
        if any(len(held(m, v)) > self.capacity[v] for v in self.lists):
            return False
        if any(held(m, v) for v in rules.get("without", ())):
            return False
        gone = set(rules.get("without", ()))
        for v, least in rules.get("minimum", {}).items():
            is_closed = rules.get("may_close") and v in self.places and not held(m, v)
            if v not in gone and len(held(m, v)) < least and not is_closed:
                return False
        for boss in rules.get("supervisors", {}).values():
            load = sum(len(held(m, p)) for p in boss["places"])
            if not boss["minimum"] <= load <= boss["capacity"]:
                return False
        for rule in "together", "apart":
            for u, v in (pair for pair in rules.get(rule, ()) if gone.isdisjoint(pair)):
                if not self.places or (u in self.places) != (v in self.places):
                    holds = (v in held(m, u)) == (rule == "together")
                elif rule == "together":
                    holds = held(m, u) == held(m, v)
                else:
                    holds = not held(m, u) & held(m, v)
                if not holds:
                    return False
        return all(
            (values[u] == values[v]) == (rule == "same")
            for rule in ("same", "different")
            for values in rules.get(rule, ())
            for u, v in m
            if values[u] and values[v]
        )

    def age(self, pair):
        if set(pair) in map(set, self.rules.get("together", ())):
            return 0
        rounds = enumerate(self.rules.get("not_again", ()), 1)
        return max((age for age, pairs in rounds if pair in pairs), default=0)

    def blocking(self, m):
        return [
            (u, v)
            for u, v in self.pairs
            if (u, v) not in m
            and not self.age((u, v))
            and any(
                self.allows(m - {one, other} | {(u, v)})
                for one, other in product(self._droppable(m, u, v), self._droppable(m, v, u))
            )
        ]

    def _droppable(self, m, who, new):
        bosses = self.rules.get("supervisors", {}).values()
        own = [p for s in bosses if "ranking" in s and who in s["places"] for p in s["places"]]
        worse = [
            pair
            for pair in m
            for one, other in (pair, pair[::-1])
            if one in (who, *own) and self.lists[one][other] > self.lists[who][new]
        ]
        return [None, *worse]

    def figures(self, m, goal, order):
        """Less is better. Only the applicants' ranks count here, or everyone's in a pool."""
        both = not self.places
        ranks = [self.lists[u][v] for u, v in m] + [self.lists[v][u] for u, v in m if both]
        profile = [ranks.count(rank) for rank in range(1, 9)]
        return (
            len(self.blocking(m)) if goal == "stable" else 0,
            -len(m),
            sum(bool(self.age(pair)) for pair in m),
            sum(map(self.age, m)),
            -len(m & set(self.keep or ())),
            {"total": sum(ranks), "first": [-n for n in profile], "worst": profile[::-1]}[order],
        )

    def best(self, goal, order):
        """The best figures, or None if the rules cannot be met."""
        allowed = [self.figures(m, goal, order) for m in self.matchings() if self.allows(m)]
        best, fresh = (
            min(allowed, default=None),
            min((f for f in allowed if not f[2]), default=None),
        )
        # A pair is repeated only to place more, and not at the cost of stability.
        if fresh and (best[1] >= fresh[1] or (best[0] and not fresh[0])):
            return fresh
        return best


def held(m, v):
    return {other for pair in m if v in pair for other in pair if other != v}


def pairs_of(result):
    return frozenset((match.a, match.b) for match in result.matches)


def random_case(seed, *, only_pairs=False):
    lots = random.Random(seed)
    is_pool = lots.random() < 0.25
    people = list("ABCDEF"[: lots.randint(3, 6 if is_pool else 5)])
    places = [] if is_pool else list("pqr"[: lots.randint(2, 3)])
    tied, silent = lots.choice([0, 0.3]), lots.random() < 0.3

    def ranking(names, tied=tied):
        ties = []
        for name in lots.sample(names, len(names)):
            if lots.random() < 0.9:
                ties += [] if ties and lots.random() < tied else [[]]
                ties[-1].append(name)
        return ties

    first = {v: ranking(places or [w for w in people if w != v]) for v in people}
    second = {p: [people] if silent else ranking(people) or [people] for p in places}
    first["A"] = first["A"] or [[(places or people)[1]]]
    capacity = dict.fromkeys(people, 1) | {p: lots.randint(1, 3) for p in places}
    if lots.random() < 0.1:
        # The places are known by their capacities, so one of them has several too.
        capacity |= {"A": 2} | {p: max(2, capacity[p]) for p in places[:1]}
    rules = _random_rules(lots, people, places, only_pairs)
    for boss in rules.get("supervisors", {}).values():
        if "ranking" in boss:
            boss["ranking"] = ranking(people)
            second |= {p: [people] for p in boss["places"]}
    market = pw.Market.from_rankings(first, second or None, capacities=capacity)
    for boss in rules.get("supervisors", {}).values():
        second |= {p: boss["ranking"] for p in boss["places"] if "ranking" in boss}
    lists = {
        v: {w: rank for rank, tie in enumerate(ties, 1) for w in tie}
        for v, ties in (first | second).items()
    }
    case = Case(lists, places, capacity, rules, None, market)
    earlier = case.matchings()
    gone = set(rules.get("without", ()))
    earlier = [sorted(m) for m in earlier if m and not any(gone & set(pair) for pair in m)]
    if earlier and not only_pairs and lots.random() < 0.25:
        rules["not_again"] = lots.sample(earlier, min(2, len(earlier)))
    if earlier and not only_pairs and lots.random() < 0.35:
        case.keep = lots.choice(earlier)
    case.market = market.with_rules(**rules)
    return case


def _random_rules(lots, people, places, only_pairs):
    everyone = people + places

    def pairs():
        if only_pairs and places:
            return [(lots.choice(people), lots.choice(places))]
        return [tuple(lots.sample(everyone, 2)) for _ in range(lots.choice([1, 1, 2]))]

    def values():
        return [{v: lots.choice(["x", "x", "y", ""]) for v in everyone}]

    rules = {"together": pairs(), "apart": pairs(), "without": [lots.choice(everyone)]}
    rules |= {"same": values(), "different": values()}
    rules = {rule: value for rule, value in rules.items() if lots.random() < 0.25}
    if only_pairs:
        return rules
    if lots.random() < 0.5:
        rules["minimum"] = {p: lots.randint(0, 2) for p in places} | {"B": int(lots.random() < 0.2)}
        rules["may_close"] = lots.random() < 0.6
    if places and lots.random() < 0.5:
        ranks = lots.random() < 0.6
        sets = [places[:2], places[2:]] if ranks else [places[:2], places[1:]]
        rules["supervisors"] = {
            f"S{i}": {"places": own, "capacity": lots.randint(1, 3), "minimum": 0}
            | ({"minimum": lots.randint(0, 2)} if lots.random() < 0.3 else {})
            | ({"ranking": []} if ranks else {})
            for i, own in enumerate(sets)
            if own
        }
    return rules
