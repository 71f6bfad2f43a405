"""A matching as arrays, which stay quick for millions of pairs, and the words for its sides."""

from typing import NamedTuple

import numpy as np

from pairwell.model.graph import MOST_EDGES, Bools, Floats, Ints
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.model.sides import has_applicants, has_places, place_side, taking_part
from pairwell.model.words import plural


class Roster(NamedTuple):
    """Each match twice, once as each of its ends sees it. Rank 0 is someone not listed."""

    agent: Ints
    partner: Ints
    share: Floats
    rank_given: Ints
    rank_got: Ints


class Noun(NamedTuple):
    one: str
    many: str


def roster(result: Result) -> Roster:
    edges, share = result.shares
    (a, b), (rank_a, rank_b) = result.market.graph.ends(edges), result.match_ranks
    return Roster(
        np.r_[a, b], np.r_[b, a], np.tile(share, 2), np.r_[rank_a, rank_b], np.r_[rank_b, rank_a]
    )


def shown_pairs(result: Result) -> tuple[Ints, Ints, Floats]:
    """Return the ends and the share of each match, and of each trio's two other pairings."""
    (a, b), share = result.market.graph.ends(result.shares.edges), result.shares.share
    if not result.trios:
        return a, b, share
    joiners, *pairs = np.array(result.trios).T
    return np.r_[a, *pairs], np.r_[b, joiners, joiners], np.r_[share, np.ones(2 * len(joiners))]


def free_places(result: Result) -> Floats:
    """Return each agent's capacity, as moved for couples, less what is filled."""
    graph = result.market.graph
    free: Floats = graph.capacity - result.shares.load(graph)
    for agent in np.flatnonzero(graph.capacity > MOST_EDGES).tolist():
        free[agent] += min(result.market.capacity_of(agent), 2**1000) - int(graph.capacity[agent])
    for agent, change in result.capacity_changes.items():
        free[agent] += change
    free[~taking_part(result.market) | closed_places(result)] = 0
    return free


def closed_places(result: Result) -> Bools:
    """Mark the places that stay empty instead of reaching their minimum."""
    closed = np.zeros(result.market.n_agents, bool)
    closed[
        [rule.agent for rule in result.market.rules if rule.keyword == "minimum" and rule.binds]
    ] = True
    closed[result.shares.load(result.market.graph) > 0] = False
    return closed


def side_noun(market: MarketData, second: bool) -> Noun:
    """Return what those on one side are called: in the file's own word, if it has one."""
    side = market.graph.side
    if own := market.nouns[second]:
        return Noun(own, plural(own))
    if side is None:
        return Noun("person", "people")
    if has_places(market):
        person = "applicant" if has_applicants(market) else "person"
        word = "place" if second == place_side(market) else person
        return Noun(word, plural(word))
    return Noun(*[f"{'second' if second else 'first'} side"] * 2)


def titled_sides(market: MarketData) -> dict[str, Bools]:
    """Return each side's members under a title, applicants first; one pool has no title."""
    side, present = market.graph.side, taking_part(market)
    if side is None:
        return {"": present}
    order = (True, False) if has_places(market) and place_side(market) == 0 else (False, True)
    titles = [side_noun(market, second).many.capitalize() for second in order]
    if titles[0] == titles[1]:
        titles = [
            f"{title} ({end} side)" for title, end in zip(titles, ("first", "second"), strict=True)
        ]
    return {title: present & (side == second) for title, second in zip(titles, order, strict=True)}
