"""What the mechanisms that draw a lottery share."""

import numpy as np

from pairwell.model.graph import Bools, Ints
from pairwell.model.market import MarketData
from pairwell.model.result import Listing


def lottery_listing(market: MarketData, number: Ints) -> Listing:
    """List everyone's number, side by side, so that anyone can repeat the run."""
    side = market.graph.side
    order = np.argsort(number) if side is None else np.lexsort((number, side))
    columns = {"name": market.names.take(order), "number": number[order].tolist()}
    if side is not None:
        columns = {"side": np.where(side[order], "b", "a").tolist()} | columns
    rows = list(zip(*columns.values(), strict=True))
    return Listing("lottery", "Lottery numbers", tuple(columns), rows, on_screen=False)


def ranks_nobody(market: MarketData, places: Bools) -> bool:
    """Whether the places gave no order of their own."""
    who, whom, score = market.listed_wishes()
    theirs = places[who]
    if len(given := score[theirs]) and given.min() < given.max():
        return False
    if market.unlisted_score is None:
        return True
    # Being listed at all is then a priority, unless it only echoes the applicants' own lists.
    pair = np.minimum(who, whom).astype(np.int64) << 32 | np.maximum(who, whom)
    return np.array_equal(np.sort(pair[theirs]), np.sort(pair[~theirs]))
