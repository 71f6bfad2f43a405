"""Small made-up jobs with any mix of rules and wishes, and their best by enumeration.

Everything here is written from the definitions, with names, and uses nothing of pairwell's but
its public interface. An arrangement is a tuple of slots, and a slot is a frozenset of meetings:
(person, place) where there are places, and otherwise a sorted tuple of people.
"""

import math
import random
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise, product

import pairwell as pw

OLD_RULES = ("together", "apart", "without", "same", "different", "minimum", "supervisors")
NEW_RULES = ("quota", "balance", "friends", "priority", "each", "offered")
MAY_BEND = ("together", "apart", "same", "different", "quota", "minimum")


@dataclass
class Job:
    kind: str  # "places", "pairs" or "groups"; the last two are one pool
    lists: dict  # person -> choices, best first
    place_lists: dict = field(default_factory=dict)  # place -> ties, best first; [] if it is silent
    seats: dict = field(default_factory=dict)
    rules: dict = field(default_factory=dict)  # the keywords of with_rules
    slots: int = 1
    size: object = None  # of groups

    @cached_property
    def market(self):
        second = None
        if self.kind == "places":
            is_silent = not any(self.place_lists.values())
            second = list(self.place_lists) if is_silent else self.place_lists
        market = pw.Market.from_rankings(self.lists, second, capacities=self.seats or None)
        return market.with_rules(**self.rules)

    @cached_property
    def gone(self):
        return set(self.rules.get("without", ()))

    @cached_property
    def people(self):
        return [person for person in self.lists if person not in self.gone]

    @cached_property
    def places(self):
        return [place for place in self.place_lists if place not in self.gone]

    def capacity(self, name):
        each = self.rules.get("each", 1)
        return self.seats.get(name, each if isinstance(each, int) else each[1])

    def values(self, column, name):
        cell = self.rules["columns"][column].get(name, "")
        return {value.strip() for value in str(cell).split(";")} - {""}

    def rank(self, who, whom):
        """Lower is better. A place's ties are broken by the priority."""
        if who in self.lists:
            return self.lists[who].index(whom) + 1
        ties = self.place_lists[who]
        tie = next((at for at, tie in enumerate(ties) if whom in tie), 0)
        skill = self.rules["columns"]["Skill"].get(whom, -math.inf)
        return tie, -skill if "priority" in self.rules else 0

    # Every arrangement

    @cached_property
    def pairings(self):
        if self.kind == "places":
            return [(person, place) for person, own in self.lists.items() for place in own]
        pairs = combinations(self.lists, 2)
        return [(u, v) for u, v in pairs if v in self.lists[u] and u in self.lists[v]]

    def single_slots(self):
        if self.kind == "groups":
            return [frozenset(groups) for groups in _partitions(self.people) if self._fit(groups)]
        found = [frozenset()]
        for pair in self.pairings:
            found += [
                slot | {pair}
                for slot in found
                if all(len(partners(slot, name)) < self.capacity(name) for name in pair)
            ]
        return found

    def arrangements(self):
        """Every arrangement within the capacities and sizes, whatever the rules."""
        for slots in product(self.single_slots(), repeat=self.slots):
            if self.kind != "places" or sum(map(len, slots)) == len(frozenset().union(*slots)):
                yield slots

    def _fit(self, groups):
        sizes, people = sorted(map(len, groups)), len(self.people)
        if isinstance(self.size, tuple):
            return self.size[0] <= sizes[0] and sizes[-1] <= self.size[1]
        return len(sizes) == -(-people // self.size) and sizes[-1] - sizes[0] <= 1

    # The rules

    def allows(self, arrangement):
        soft = {"balance", "friends", *self.rules.get("if_possible", ())}
        return all(rule in soft for rule in self.breaches(arrangement))

    def shortfall(self, arrangement):
        """Of an arrangement that is allowed."""
        return sum(self.breaches(arrangement).values())

    def breaches(self, arrangement):
        """By how much each kind of rule is broken."""
        found = Counter()
        for number, slot in enumerate(arrangement, 1):
            for rule, amount in self._in_slot(slot, number):
                found[rule] += amount
        for rule, amount in self._over_day(frozenset().union(*arrangement)):
            found[rule] += amount
        return +found

    def _pairs(self, rule):
        return [pair for pair in self.rules.get(rule, ()) if self.gone.isdisjoint(pair)]

    def _are_together(self, slot, u, v):
        if self.kind == "places" and (u in self.lists) == (v in self.lists):
            return len(partners(slot, u) & partners(slot, v))
        return int(v in partners(slot, u))

    def _in_slot(self, slot, number):
        rules, has_places = self.rules, self.kind == "places"
        yield "without", sum(name in self.gone for meeting in slot for name in meeting)
        for u, v in self._pairs("together"):
            if not has_places:
                yield "together", v not in partners(slot, u)
            elif (u in self.lists) == (v in self.lists):
                yield "together", partners(slot, u) != partners(slot, v)
        for u, v in self._pairs("apart"):
            yield "apart", self._are_together(slot, u, v)
        for rule, meeting in product(("same", "different"), slot):
            for column, (u, v) in product(rules.get(rule, ()), combinations(meeting, 2)):
                one, other = self.values(column, u), self.values(column, v)
                yield rule, bool(one and other) and bool(one & other) != (rule == "same")
        for who, named in rules.get("friends", {}).items():
            if who not in self.gone and (named := set(named) - self.gone):
                yield "friends", not any(self._are_together(slot, who, other) for other in named)
        if has_places:
            yield from self._of_places(slot, number)
        for place, members in self._groups(slot, number):
            for quota in rules.get("quota", ()):
                if quota.column != "Time" and (quota.at is None or place in quota.at):
                    yield "quota", self._beyond(quota, members)
            for column in rules.get("balance", ()):
                yield "balance", self._imbalance(column, members)

    def _is_closed(self, slot, number, place):
        closing = self.rules.get("may_close", False)
        may_close = place in self.places and (closing is True or place in (closing or ()))
        is_off = number not in self.rules.get("offered", {}).get(place, [number])
        return not partners(slot, place) and (may_close or is_off)

    def _groups(self, slot, number):
        if self.kind != "places":
            return [(None, group) for group in slot]
        open_ = [place for place in self.places if not self._is_closed(slot, number, place)]
        return [(place, partners(slot, place)) for place in open_]

    def _of_places(self, slot, number):
        rules = self.rules
        for name, least in rules.get("minimum", {}).items():
            if name not in self.gone and not self._is_closed(slot, number, name):
                yield "minimum", max(least - len(partners(slot, name)), 0)
        for supervisor in rules.get("supervisors", {}).values():
            load = sum(len(partners(slot, place)) for place in supervisor["places"])
            yield "supervisors", load > supervisor["capacity"]
        for place, slots in rules.get("offered", {}).items():
            most = slots.get(number, 0) if isinstance(slots, dict) else 9 * (number in slots)
            yield "offered", place not in self.gone and len(partners(slot, place)) > most
        if isinstance(each := rules.get("each"), tuple):
            yield "each", sum(len(partners(slot, person)) < each[0] for person in self.people)

    def _over_day(self, day):
        if self.kind != "places":
            return
        for u, v in self._pairs("together"):
            if (u in self.lists) != (v in self.lists):
                yield "together", v not in partners(day, u)
        for quota, person in product(self.rules.get("quota", ()), self.people):
            if quota.column == "Time":
                yield "quota", self._beyond(quota, partners(day, person))

    def _beyond(self, quota, members):
        owners = self.places if quota.column == "Time" else self.people
        values = {value for name in owners for value in self.values(quota.column, name)}
        total = 0
        for value in values if quota.value is None else [quota.value]:
            count = sum(value in self.values(quota.column, name) for name in members)
            most = math.inf if quota.maximum is None else quota.maximum
            beyond = max(quota.minimum - count, count - most, 0)
            total += min(beyond, count) if quota.or_none else beyond
        return total

    def _imbalance(self, column, members):
        if column == "Skill":
            return self._skew(members)
        everyone = Counter(value for name in self.people for value in self.values(column, name))
        total = 0
        for value, count in everyone.items():
            share = Fraction(len(members) * count, len(self.people))
            has = sum(value in self.values(column, name) for name in members)
            total += max(math.floor(share) - has, has - math.ceil(share), 0)
        return total

    def _skew(self, members):
        """In standard deviations beyond what is allowed, rounded up."""
        skill = {p: n for p, n in self.rules["columns"]["Skill"].items() if p in self.people}
        if len(set(skill.values())) < 2:
            return 0
        mean = sum(skill.values()) / len(skill)
        deviation = math.sqrt(sum((n - mean) ** 2 for n in skill.values()) / len(skill))
        step = min(high - low for low, high in pairwise(sorted(set(skill.values()))))
        own = [skill[name] - mean for name in members if name in skill]
        allowed = max(len(own) * deviation / 10, step - 1e-6)
        return max(math.ceil((abs(sum(own)) - allowed) / deviation - 1e-9), 0)

    # The goals

    def blocking(self, arrangement):
        """The pairs who would both gain by a move that breaks no rule and worsens no wish."""
        (slot,) = arrangement
        return [pair for pair in self.pairings if pair not in slot and self._blocks(slot, *pair)]

    def _blocks(self, slot, u, v):
        def ways(who, new):
            own = [pair for pair in slot if who in pair]
            worse = [p for p in own if self.rank(who, p[p[0] == who]) > self.rank(who, new)]
            return [*worse, None] if len(own) < self.capacity(who) else worse

        moves = (
            (slot - {one, other} | {(u, v)},) for one, other in product(ways(u, v), ways(v, u))
        )
        before = self.shortfall((slot,))
        return any(self.allows(moved) and self.shortfall(moved) <= before for moved in moves)

    def objective(self, arrangement, goal):
        """Less is better. `goal` is "stable", "ranks", "groups" or "slots"."""
        meetings = [meeting for slot in arrangement for meeting in slot]
        if self.kind == "groups":
            met = Counter(pair for group in meetings for pair in combinations(group, 2))
            got = [
                [self.rank(who, other) for other in group if other in self.lists[who]]
                for group in meetings
                for who in group
            ]
            repeats = sum(count - 1 for pair, count in met.items() if not self._is_tied(*pair))
            choices = -sum(map(len, got)), sum(map(sum, got))
            return repeats, -sum(map(bool, got)), self.shortfall(arrangement), *choices
        ranks = sum(self.rank(u, v) for u, v in meetings)
        if self.kind == "pairs":
            ranks += sum(self.rank(v, u) for u, v in meetings)
        blocking = len(self.blocking(arrangement)) if goal == "stable" else 0
        return blocking, -len(meetings), self.shortfall(arrangement), ranks

    def _is_tied(self, u, v):
        block = {u}
        for _ in self.people if "together" not in self.rules.get("if_possible", ()) else ():
            block = block.union(*(pair for pair in self._pairs("together") if block & set(pair)))
        return v in block

    def best(self, goal):
        """The best objective, or None if the rules cannot be met."""
        allowed = filter(self.allows, self.arrangements())
        return min((self.objective(one, goal) for one in allowed), default=None)

    def solve(self, goal):
        favour = "a" if self.kind == "places" else None
        if goal == "stable":
            return pw.stable(self.market, whole=True, exact=True, ranks="total", favour=favour)
        if goal == "ranks":
            return pw.best_ranks(self.market, favour=favour)
        if goal == "groups":
            return pw.groups(self.market, self.size)
        return pw.schedule(self.market, self.slots, self.size)

    def as_result(self, arrangement):
        """Return what `pw.check` takes."""
        slots = [sorted(map(list, slot)) for slot in arrangement]
        options = {"size": self.size} if self.size else {}
        if self.slots > 1:
            return {"slots": slots, "options": options | {"slots": self.slots}}
        return {"groups": slots[0], "options": options} if self.kind == "groups" else slots[0]


def partners(slot, name):
    return {other for meeting in slot if name in meeting for other in meeting} - {name}


def arrangement_of(result):
    if isinstance(result, pw.Schedule):
        return tuple(arrangement_of(slot)[0] for slot in result.slots)
    if isinstance(result, pw.Grouping):
        return (frozenset(tuple(sorted(group)) for group in result.groups),)
    return (frozenset((match.a, match.b) for match in result.matches),)


def _partitions(people):
    if not people:
        yield []
        return
    first, *others = people
    for rest in _partitions(others):
        yield [(first,), *rest]
        for at, group in enumerate(rest):
            yield [*rest[:at], (first, *group), *rest[at + 1 :]]


def random_job(seed, kind, slots=1, rules=None, places_rank=None):
    """`rules` names the kinds to use; by default, a few are drawn. Some may be made wishes."""
    chance = random.Random(seed)
    if kind == "places":
        people, places = list("ABCDE"[: chance.randint(3, 5 if slots == 1 else 3)]), list("pqr")
        lists = {person: chance.sample(places, chance.randint(2, 3)) for person in people}
        places_rank = chance.random() < 0.3 if places_rank is None else places_rank
        place_lists = {place: _ties(chance, people) if places_rank else [] for place in places}
        seats = {place: chance.randint(1, 3) for place in places} | {"p": chance.randint(2, 3)}
        job = Job(kind, lists, place_lists, seats, slots=slots)
    else:
        people = list("ABCDEFG"[: chance.randint(5, 7 if slots == 1 else 6)])
        most = (4, 4) if kind == "pairs" else (0, 3)
        lists = {
            who: chance.sample([other for other in people if other != who], chance.randint(*most))
            for who in people
        }
        size = chance.choice([3, 4, (2, 3)]) if kind == "groups" else None
        job = Job(kind, lists, slots=slots, size=size)
    if rules is None:
        fitting = [rule for rule in (*OLD_RULES, *NEW_RULES) if has_meaning(rule, kind, slots)]
        rules = chance.sample(fitting, chance.randint(1, 3))
    job.rules = _random_rules(chance, job, rules)
    return job


def has_meaning(rule, kind, slots=1):
    if rule in ("minimum", "supervisors", "priority", "each", "offered"):
        return kind == "places" and (rule != "offered" or slots > 1)
    return kind != "pairs" or rule not in ("quota", "balance")


def _ties(chance, names):
    ties = []
    for name in chance.sample(names, len(names)):
        if not ties or chance.random() < 0.7:
            ties.append([])
        ties[-1].append(name)
    return ties


def _random_rules(chance, job, kinds):
    people, places = list(job.lists), list(job.place_lists)
    columns = {
        "Kind": {name: chance.choice(["x", "x", "y", ""]) for name in people} | {"A": "x"},
        "Skill": {name: chance.choice([1, 2, 3, 7]) for name in people[1:]},
        "Track": {name: chance.choice(["g", "g", "b", "g; b", ""]) for name in people + places},
    }
    columns["Track"] |= dict.fromkeys(people[:1] + places[:1], "g")
    if places:
        columns["Time"] = {"p": "am", "q": chance.choice(["am", "am; pm"]), "r": "pm"}

    def pairs():
        first = chance.sample(people, chance.choice([1, 1, 2]))
        others = {who: job.lists[who] + [p for p in people if p != who] for who in first}
        return sorted({tuple(sorted((who, chance.choice(others[who])))) for who in first})

    def quotas():
        options = [
            pw.Quota("Kind", "x", maximum=chance.randint(1, 2)),
            pw.Quota("Kind", "x", minimum=1),
            pw.Quota("Kind", "x", minimum=2, or_none=True),
            pw.Quota("Kind", maximum=1),
            pw.Quota("Track", "g", 1, 2, at=places[:2] or None),
        ]
        if places:
            options += [pw.Quota("Time", maximum=1), pw.Quota("Time", "pm", maximum=1)]
        return chance.sample(options, chance.choice([1, 1, 2]))

    makers = {
        "together": pairs,
        "apart": pairs,
        "without": lambda: [chance.choice(people[1:] + places[1:])],
        "same": lambda: ["Track"],
        "different": lambda: ["Track"],
        "minimum": lambda: {place: chance.randint(0, 2) for place in places} | {"B": 1},
        "supervisors": lambda: {"Vale": {"places": places[:2], "capacity": chance.randint(1, 3)}},
        "quota": quotas,
        "balance": lambda: chance.sample(["Kind", "Skill"], chance.choice([1, 1, 2])),
        "friends": lambda: {
            who: chance.sample([p for p in people if p != who], chance.randint(1, 2))
            for who in chance.sample(people, 3)
        },
        "priority": lambda: ["Skill:high"],
        "each": lambda: chance.choice([2, (1, 2)]),
        "offered": lambda: {"p": chance.choice([[1], [2], {1: 1, 2: 2}])},
    }
    rules = {"columns": columns} | {kind: makers[kind]() for kind in kinds}
    if places and {"minimum", "quota"} & set(kinds) and chance.random() < 0.5:
        rules["may_close"] = chance.choice([True, places[1:]])
    if bent := [kind for kind in kinds if kind in MAY_BEND and chance.random() < 0.4]:
        rules["if_possible"] = bent
    return rules
