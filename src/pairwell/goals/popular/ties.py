"""Ties, which the theorems on popularity do not allow: refuse them, or break them by lot."""

from dataclasses import replace
from typing import NoReturn

import numpy as np

from pairwell.kernels.lists import Lists
from pairwell.model.errors import InputError
from pairwell.model.graph import Graph
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.result import Result
from pairwell.model.words import counted, listing, quoted


def refuse_ties(market: MarketData, lists: Lists) -> NoReturn:
    names, entry = market.names, int(lists.tied.argmax())
    agent = names[lists.other[lists.mirror[entry]]]
    one, other = np.sort(lists.other[entry - 1 : entry + 1])
    tie = f"{quoted(names[one])} and {quoted(names[other])}"
    if one == other:
        tie = f"two contracts with {quoted(names[one])}"
    raise InputError(
        Message(
            f"{quoted(agent)} ranks {tie} equally. With ties a popular matching may "
            "not exist, and finding one is NP-hard. Order each tie by lot with ",
            Mention("break_ties"),
            Aside("break_ties=True"),
            ", or use the stable goal.",
        )
    )


def scored_as_drawn(graph: Graph, lists: Lists) -> Graph:
    """Return the graph with scores that fall along each list."""
    score = np.zeros(2 * graph.m)
    score[lists.end] = -np.arange(len(lists.end))
    return replace(graph, score_a=score[0::2], score_b=score[1::2])


def lottery_note(result: Result, lists: Lists) -> str:
    agents = np.unique(lists.owners()[lists.tied == 1])
    note = (
        f"Ties were broken by lot (seed {result.seed}) in {counted(len(agents), 'list')}: "
        f"{listing(result.market.names.take(agents), most=4)}."
    )
    if not result.proved:
        return note
    return (
        f"{note} The result is popular for the lists as drawn, which its JSON holds, "
        "and may not be for the tied ones."
    )
