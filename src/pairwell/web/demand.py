"""How many want each place, against its seats."""

from collections import Counter
from typing import NamedTuple

from pairwell.model.grouping import choices_of
from pairwell.model.market import MarketData
from pairwell.model.options import UNLIMITED
from pairwell.model.sides import people_agents, place_agents
from pairwell.rules.offered import Offered

MOST_SHOWN = 24


class Demand(NamedTuple):
    name: str
    first: int  # how many would have it, if all had their best choices
    listed: int
    seats: int  # over all the periods

    @property
    def extent(self) -> int:
        return max(self.listed, self.seats)


def demand_for_places(market: MarketData, slots: int) -> list[Demand]:
    """Return the places, the most oversubscribed first. Of many, only the two ends."""
    choices, people = choices_of(market), people_agents(market)
    listed = Counter(place for v in people for place in choices[v])
    taken = slots * market.graph.capacity.astype(int)
    first = Counter(place for v in people for place, rank in choices[v].items() if rank <= taken[v])
    openings = {rule.place: dict(rule.seats) for rule in market.rules.of(Offered)}

    def seats(place: int) -> int:
        opening = openings.get(place, dict.fromkeys(range(slots), UNLIMITED))
        most = min(market.capacity_of(place), len(people))
        return sum(min(most, opening.get(slot, 0)) for slot in range(slots))

    places = [v for v in place_agents(market) if v not in market.rules.without]
    found = [Demand(str(market.names[v]), first[v], listed[v], seats(v)) for v in places]
    found.sort(key=lambda place: (place.seats - place.first, -place.listed))
    if len(found) > MOST_SHOWN:
        del found[MOST_SHOWN - 6 : -6]
    return found if listed else []
