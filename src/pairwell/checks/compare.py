"""`compare`: the vote between two matchings."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pairwell.checks.given import capacity_problems, read_given
from pairwell.checks.votes import feasible_votes, mixed_votes, sensible_votes
from pairwell.model.building.demand import refuse_couples
from pairwell.model.errors import InputError
from pairwell.model.graph import Shares
from pairwell.model.market import MarketData
from pairwell.model.words import counted

_DECIMALS = 9


class Votes(NamedTuple):
    """One agent's part in each total of a `Comparison`."""

    worst_feasible: float
    mixed: float | None = None
    worst_sensible: float | None = None
    best_sensible: float | None = None


@dataclass(frozen=True)
class Comparison:
    """The first matching's lead in votes: negative if the second wins.

    With fractions, the count depends on which share each agent compares with which. The first
    matching is popular if `worst_feasible` is never negative, whatever the second is; popular mixed
    if `mixed` never is; extra-popular for `worst_sensible`; and barely defendable for
    `best_sensible`. For whole matchings the four agree. With capacities only the first is defined.

    `per_agent` splits each total by name. A name that is on both sides is "a:NAME" or "b:NAME".
    """

    worst_feasible: float
    mixed: float | None = None
    worst_sensible: float | None = None
    best_sensible: float | None = None
    per_agent: dict[Hashable, Votes] = field(default_factory=dict, repr=False)

    def __str__(self) -> str:
        leads = {name: getattr(self, name) for name in Votes._fields}
        if len(set(leads.values()) - {None}) == 1:
            return _outcome(self.worst_feasible).capitalize()
        return "\n".join(
            f"{name.replace('_', ' ').capitalize()} pairing: {_outcome(lead)}"
            for name, lead in leads.items()
        )


def _outcome(lead: float) -> str:
    if lead == 0:
        return "the vote is a draw."
    return f"the {'first' if lead > 0 else 'second'} wins by {counted(abs(lead), 'vote')}."


def compare(market: MarketData, m: Any, n: Any) -> Comparison:
    """Count the votes for `m` against `n` (Csáji, 2.2 and 2.3)."""
    refuse_couples(market)
    graph = market.graph
    first, second = _matching(market, m, "first"), _matching(market, n, "second")
    counts = [feasible_votes(graph, first, second)]
    if not (graph.capacity > 1).any():
        counts += [
            mixed_votes(graph, first, second),
            sensible_votes(graph, first, second),
            sensible_votes(graph, first, second, best=True),
        ]
    # Adding 0.0 turns -0.0 into 0.0.
    totals = Votes(*(round(float(votes.sum()), _DECIMALS) + 0.0 for votes in counts))
    columns = [(votes.round(_DECIMALS) + 0.0).tolist() for votes in counts]
    names = market.names
    keys = (name if names.find(name) == [v] else names.key(v) for v, name in enumerate(names.all))
    return Comparison(*totals, dict(zip(keys, map(Votes, *columns), strict=True)))


def _matching(market: MarketData, matching: Any, which: str) -> Shares:
    given = read_given(market, matching)
    if problems := given.problems or capacity_problems(market, market.graph, given.shares):
        raise InputError(*(f"In the {which} matching, {problem}" for problem in problems))
    return given.shares
