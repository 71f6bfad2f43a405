"""What the mechanisms that draw a lottery share."""

import numpy as np

from pairwell.model.graph import Ints
from pairwell.model.market import MarketData
from pairwell.model.result import Listing
from pairwell.model.sides import hosts_of


def lottery_listing(market: MarketData, number: Ints) -> Listing:
    """List everyone's number, side by side, so that anyone can repeat the run."""
    side = market.graph.side
    order = np.argsort(number) if side is None else np.lexsort((number, side))
    columns = {"name": market.names.take(order), "number": number[order].tolist()}
    if side is not None:
        columns = {"side": np.where(side[order], "b", "a").tolist()} | columns
    rows = list(zip(*columns.values(), strict=True))
    return Listing("lottery", "Lottery numbers", tuple(columns), rows, on_screen=False)


def applying_side(market: MarketData) -> str:
    """Name the side of the applicants: the one that offers no places, or else the first."""
    side, hosts = market.graph.side, hosts_of(market)
    if not hosts.any():  # seats that a rule has filled are gone from the graph
        hosts[[v for v, seats in market.stated_capacities.items() if seats > 1]] = True
    return "b" if side is not None and hosts.any() and not hosts[side].any() else "a"
