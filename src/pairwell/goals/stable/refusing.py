"""What the stable goal's fixed procedures cannot take."""

from pairwell.goals.stable.options import Options
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.words import listing

_NEVER = ("rounds", "gamma", "delta", "unmatched_score", "adjust", "ranks")


def refuse_options(title: str, options: Options, *also: str) -> None:
    given = [name for name in _NEVER if getattr(options, name) is not None]
    if given := given + [name for name in also if getattr(options, name)]:
        raise InputError(f"{title} cannot be combined with {listing(given)}. Leave one out.")


def refuse_market(title: str, market: MarketData) -> None:
    extras = [] if market.couples is None else ["couples"]
    if market.graph.thresholds is not None:
        extras.append("thresholds")
    if extras:
        raise InputError(
            f"{title} cannot honour this market's {listing(extras)}. Leave one or the other out."
        )
