"""Whoever is left over by an odd number joins the pair that suits best."""

from dataclasses import replace

import numpy as np

from pairwell.model.errors import InfeasibleError, InputError
from pairwell.model.grouping import choices_of, present
from pairwell.model.messages import Mention, Message
from pairwell.model.result import Result, trio_listing
from pairwell.model.rules import Pairs
from pairwell.model.words import counted, printable
from pairwell.rules.in_force import bar_between, limits_of


def with_trio(result: Result, kept: Pairs = ()) -> Result:
    """The pairs stay as they are, and so does all that is claimed of them.

    Those who were together in `kept` stay so, if they can.
    """
    market, (edges, share) = result.market, result.shares
    graph, names = market.graph, market.names
    if graph.side is not None or (graph.capacity > 1).any():
        raise InputError(
            Message(
                "A trio is for one pool of people who pair off. Leave out ", Mention("trio"), "."
            )
        )
    if (share < 1).any():
        raise InputError(Message("A trio needs whole pairs. Add ", Mention("whole"), "."))
    left = np.intersect1d(result.unmatched, present(market)).tolist()
    if len(left) > 1:
        way_out = Message(
            Mention("unlisted", "last"),
            " allows any pair, and ",
            Mention("size", 2),
            " places everyone.",
        )
        if market.unlisted_score is not None:
            way_out = Message(
                "They may not be with each other. ",
                Mention("size", [2, 3]),
                " allows several trios.",
            )
        return result.noting(
            f"No trio was made: {counted(len(left), 'person', 'people')} are left over, not one. "
            + way_out
        )
    if not left:
        return result
    (v,), choices = left, choices_of(market)
    last_met = {
        sum(pair) - v: age
        for age, pairs in enumerate(limits_of(market).earlier_rounds, 1)
        for pair in pairs
        if v in pair
    }
    near = {pair for pair in kept if v in pair}
    lot = np.random.default_rng(result.seed).permutation(graph.n)

    def cost(pair: tuple[int, int]) -> tuple[int, ...]:
        """As for groups: repeats, moves, people with someone they named, choices met, ranks."""
        ages = [last_met[w] for w in pair if w in last_met]
        own = [choices[v][w] for w in pair if w in choices[v]]
        ranks = own + [choices[w][v] for w in pair if v in choices[w]]
        gain = sum(v in choices[w] and x not in choices[w] for w, x in (pair, pair[::-1]))
        stays = sum((min(v, w), max(v, w)) in near for w in pair)
        wishes = -bool(own) - gain, -len(ranks), sum(ranks)
        return len(ages), sum(ages), -stays, *wishes, lot[pair[0]]

    for pair in sorted(
        zip(graph.a[edges].tolist(), graph.b[edges].tolist(), strict=True), key=cost
    ):
        if not any(bar_between(market, v, w) for w in pair):
            trio = (v, *pair)
            who, a, b = (printable(names[w]) for w in trio)
            claim = (
                f"{who} was left over, and joins {a} and {b}. The rest is about the pairs alone."
            )
            listing = trio_listing(market, [trio])
            claims, listings = (*result.claims, claim), (*result.listings, listing)
            return replace(result, trios=(trio,), claims=claims, listings=listings)
    raise InfeasibleError(
        Message(
            f"{printable(names[v])} is left over, and there is no pair that the rules "
            "let them join. ",
            Mention("size", 2),
            " chooses the pairs and the trio together.",
        ),
        [names[v]],
    )
