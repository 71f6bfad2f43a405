"""Whoever is left over by an odd number joins the pair that suits best.

Rules that part the pool, as by gender, can leave one over in each part. Each then joins a pair.
"""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from pairwell.model.assignment import Assignment
from pairwell.model.errors import InfeasibleError, InputError
from pairwell.model.grouping import choices_of, present
from pairwell.model.messages import Mention, Message
from pairwell.model.result import Result, trio_listing
from pairwell.model.rules import Pairs
from pairwell.model.words import counted, printable
from pairwell.rules.group_sizes import group_sizes
from pairwell.rules.in_force import Findings, bar_between, findings, limits_of

Trio = tuple[int, ...]  # whoever joins, and then the pair
Costs = tuple[int, ...]

_MOST_WEIGHED = 50  # pairs whose wishes are compared, as each takes a look at all the rules


def with_trio(result: Result, kept: Pairs = ()) -> Result:
    """The pairs stay as they are, and so does all that is claimed of them.

    Those who were together in `kept` stay so, if they can.
    """
    market, graph = result.market, result.market.graph
    if graph.side is not None or (graph.capacity > 1).any():
        reason = "A trio is for one pool of people who pair off. Leave out "
        raise InputError(Message(reason, Mention("trio"), "."))
    if (result.shares.share < 1).any():
        raise InputError(Message("A trio needs whole pairs. Add ", Mention("whole"), "."))
    people = present(market)
    left = np.intersect1d(result.unmatched, people).tolist()
    odd_ones = abs(len(people) - 2 * (group_sizes(market, 2).groups or 0))
    if len(left) > max(odd_ones, 1):
        return result.noting(_too_many(result, len(left)))

    trios: list[Trio] = []
    for v in left:
        if trio := _best_trio(result, v, trios, kept):
            trios.append(trio)
        elif len(left) == 1:
            raise _stranded(market.names[v])
        else:
            return result.noting(_too_many(result, len(left)))
    if not trios:
        return result
    claims = [
        "{} was left over, and joins {} and {}.".format(*(printable(market.names[v]) for v in trio))
        for trio in trios
    ]
    unmet = tuple(violation.sentence for violation in _findings(result, trios).unmet)
    return replace(
        result,
        trios=tuple(trios),
        claims=(*result.claims, " ".join([*claims, "The rest is about the pairs alone."])),
        listings=(*result.listings, trio_listing(market, trios)),
        unmet=unmet,
        wishes_proved=result.wishes_proved and unmet in ((), result.unmet),
    )


def _too_many(result: Result, left: int) -> Message:
    said = f"No trio was made: {counted(left, 'person', 'people')} are left over, not one. "
    if result.market.unlisted_score is not None:
        several = Mention("size", [2, 3])
        return Message(said, "They may not be with each other. ", several, " allows several trios.")
    anyone, everyone = Mention("unlisted", "last"), Mention("size", 2)
    return Message(said, anyone, " allows any pair, and ", everyone, " places everyone.")


def _stranded(name: Hashable) -> InfeasibleError:
    reason = f"{printable(name)} is left over, and there is no pair that the rules let them join. "
    way_out = Mention("size", 2), " chooses the pairs and the trio together."
    return InfeasibleError(Message(reason, *way_out), [name])


def _best_trio(result: Result, v: int, made: list[Trio], kept: Pairs) -> Trio | None:
    """Choose as for groups: by repeats, moves, friends, wishes, choices met and ranks."""
    market, taken = result.market, {w for trio in made for w in trio}
    has_wishes, allowed = bool(limits_of(market).wishes), []
    for before_wishes, after_wishes, pair in _by_merit(result, v, kept):
        if taken.intersection(pair) or any(bar_between(market, v, w) for w in pair):
            continue
        found = _findings(result, [*made, (v, *pair)])
        if not found.broken:
            allowed.append((before_wishes, found.shortfall, after_wishes, (v, *pair)))
        if len(allowed) == (_MOST_WEIGHED if has_wishes else 1):
            break
    return min(allowed)[-1] if allowed else None


def _by_merit(result: Result, v: int, kept: Pairs) -> list[tuple[Costs, Costs, tuple[int, int]]]:
    """Return the pairs, best first, with their costs that come before and after the wishes."""
    market, choices = result.market, choices_of(result.market)
    last_met = {
        sum(pair) - v: age
        for age, pairs in enumerate(limits_of(market).earlier_rounds, 1)
        for pair in pairs
        if v in pair
    }
    were_with = {sum(pair) - v for pair in kept if v in pair}
    lottery = np.random.default_rng(result.seed).permutation(market.n_agents)

    def costed(pair: tuple[int, int]) -> tuple[Costs, Costs, tuple[int, int]]:
        ages = [last_met[w] for w in pair if w in last_met]
        own = [choices[v][w] for w in pair if w in choices[v]]
        ranks = own + [choices[w][v] for w in pair if v in choices[w]]
        befriended = sum(v in choices[w] and x not in choices[w] for w, x in (pair, pair[::-1]))
        staying = len(were_with.intersection(pair))
        before_wishes = len(ages), sum(ages), -staying, -bool(own) - befriended
        return before_wishes, (-len(ranks), sum(ranks), lottery[pair[0]]), pair

    a, b = market.graph.ends(result.shares.edges)
    return sorted(map(costed, zip(a.tolist(), b.tolist(), strict=True)))


def _findings(result: Result, trios: list[Trio]) -> Findings:
    return findings([Assignment.of_shares(result.market, result.shares, trios)])
