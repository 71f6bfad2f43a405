"""When many are left out: the option that would place more, and how many."""

import numpy as np

from pairwell.model.graph import Bools
from pairwell.model.result import Result
from pairwell.model.sides import has_applicants, hosts_of, taking_part
from pairwell.model.words import counted
from pairwell.output.view import View

# "Many" is at least this number, and this share.
_FEWEST_LEFT_OUT = 3
_LEAST_SHARE = 0.1
# With only these options, no two who are left out stay apart once they may be paired.
_HARMLESS = {"whole", "rounds", "exact", "time_limit", "ranks", "favour", "break_ties"}


def remedies(view: View) -> list[str]:
    result = view.outcome
    if not isinstance(result, Result) or result.is_edited:
        return []
    market, graph = result.market, result.market.graph
    present = taking_part(market)
    places = hosts_of(market) & present if has_applicants(market) else np.zeros(graph.n, bool)
    people = present & ~places & (graph.capacity > 0)
    count, left_out = int(people.sum()), int(people[result.unmatched].sum())
    if left_out < max(_FEWEST_LEFT_OUT, _LEAST_SHARE * count):
        return []
    said, room = [], _room(result, people, places)
    from pairwell.rules.capacity import Capacity

    asked = Capacity.of(market)
    own = [*market.stated_capacities, *asked.own]
    unset = places & ~np.isin(np.arange(graph.n), own)
    if room < count and unset.any():
        stated = int(graph.capacity[places & ~unset].sum())
        fit = -(-(count - stated) // int(unset.sum()))
        is_default = asked.common is None
        said.append(
            f"There {'is' if room == 1 else 'are'} only {counted(room, 'place')} for {count:,}"
            f"{', as each takes 1 unless told otherwise' * is_default}. "
            f"--capacity {fit} would make room for all."
        )
    if market.unlisted_score is None and count - left_out < room:
        is_sure = market.avoided is None and market.couples is None and not market.rules
        is_sure &= graph.thresholds is None and result.options.keys() <= _HARMLESS
        said.append(
            f"--unlisted last would place {'' if is_sure else 'up to '}{room:,}, by allowing a "
            "choice that was not listed as a last resort."
        )
    return said


def _room(result: Result, people: Bools, places: Bools) -> int:
    """Return how many people could be placed if anyone could go anywhere."""
    graph, count = result.market.graph, int(people.sum())
    if places.any():
        return min(count, int(graph.capacity[places].sum()))
    if (graph.capacity > 1).any():
        return 0  # with several partners each, the count depends on the lists
    if graph.side is None:
        return count - count % 2
    return 2 * min(int((people & graph.side).sum()), int((people & ~graph.side).sum()))
