"""The market: who may be paired with whom, and how each of them rates it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from pairwell.api.wrapping import result_data
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData, Unlisted
from pairwell.model.words import counted

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from pairwell.model.quota import Quota


@dataclass(frozen=True, eq=False, repr=False)
class Market:
    """An immutable market. Make one with `pairwell.read` or one of the `from_` methods."""

    _data: MarketData

    @classmethod
    def from_rankings(
        cls,
        first: Mapping[Any, Iterable[Any]],
        second: Mapping[Any, Iterable[Any]] | Iterable[Any] | None = None,
        capacities: Mapping[Any, int] | None = None,
        couples: Mapping[Any, Any] | Iterable[Any] | None = None,
        *,
        unlisted: Unlisted = "refuse",
        avoid: Iterable[tuple[Any, Any]] = (),
    ) -> Market:
        """Build a market from each agent's choices, best first. An inner list is a tie.

        Give `second` for two sides: its rankings, or just its names if it ranks nobody. A choice
        that is not returned is no pairing, unless `unlisted="last"` ties everyone not listed below
        those listed. The pairs in `avoid` are never paired.

        >>> Market.from_rankings({"Ann": [["Bo", "Cy"]], "Bo": ["Ann"], "Cy": ["Ann", "Bo"]})
        <Market: 3 agents in one pool, 2 possible pairings>
        """
        from pairwell.model.building.choices import build_market
        from pairwell.model.building.rankings import choices_from_rankings

        choices = choices_from_rankings(first, second, capacities, couples, avoid)
        return cls(build_market(choices, unlisted))

    @classmethod
    def from_edges(
        cls,
        a: Iterable[Any],
        b: Iterable[Any],
        score_a: ArrayLike,
        score_b: ArrayLike,
        weight: ArrayLike | None = None,
        capacities: Mapping[Any, int] | None = None,
        gamma_a: ArrayLike | None = None,
        gamma_b: ArrayLike | None = None,
        delta_a: ArrayLike | None = None,
        delta_b: ArrayLike | None = None,
        *,
        two_sided: bool | None = None,
        agents: Iterable[Any] = (),
    ) -> Market:
        """Build a market from one entry per possible pairing. A repeated pair is another contract.

        The market has two sides if no name stands in both `a` and `b`. `two_sided=True` makes them
        separate name spaces, and `False` one pool. `agents` adds those who have no pairing at all
        (to the first side, if there are two).

        >>> Market.from_edges([0, 1, 2], [1, 2, 0], [2, 2, 2], [1, 1, 1])
        <Market: 3 agents in one pool, 3 possible pairings>
        """
        from pairwell.model.building.edges import market_from_edges

        numbers = {
            "score_a": score_a,
            "score_b": score_b,
            "weight": weight,
            "gamma_a": gamma_a,
            "gamma_b": gamma_b,
            "delta_a": delta_a,
            "delta_b": delta_b,
        }
        return cls(market_from_edges(a, b, numbers, capacities, two_sided, agents))

    @classmethod
    def from_lists(
        cls,
        array: ArrayLike,
        second: ArrayLike | None = None,
        *,
        capacities: Mapping[Any, int] | None = None,
        unlisted: Unlisted = "refuse",
    ) -> Market:
        """Build a market from an array whose row v holds v's choices, best first.

        Agents are numbered from 0, and short rows are padded with -1. Give `second` for two sides.

        >>> Market.from_lists([[1, 2], [0, -1], [0, 1]])
        <Market: 3 agents in one pool, 2 possible pairings>
        """
        from pairwell.model.building.lists import market_from_lists

        return cls(market_from_lists(array, second, capacities, unlisted))

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        second: Any = None,
        *,
        names: Iterable[Hashable] | None = None,
        second_names: Iterable[Hashable] | None = None,
        best: Literal["high", "low"] | None = None,
        transposed: bool | Literal["second"] | None = None,
        two_sided: bool | None = None,
        capacities: Mapping[Any, int] | None = None,
        unlisted: Unlisted = "refuse",
    ) -> Market:
        """Build a market from a matrix whose row i holds agent i's ranks or scores.

        It may be an array, nested lists or a data frame; 0, None and NaN mean not listed. A square
        matrix is one pool. `second` holds the other side's numbers, either way round; without it,
        the columns of an oblong matrix are a side that ranks nobody. `best` says whether "high" or
        "low" numbers are good, and is required if they could be ranks. `transposed=True` reads one
        column per agent, and "second" does so in `second` only. `names` and `second_names` name
        the sides; by default they are a frame's labels, or numbers from 0.

        >>> Market.from_matrix([[0, 1, 2], [1, 0, 2], [1, 0, 0]], best="low").rankings()
        {0: [1, 2], 1: [0], 2: [0]}
        """
        from pairwell.reading.memory.matrices import market_from_matrix

        return cls(
            market_from_matrix(
                matrix,
                second,
                names=names,
                second_names=second_names,
                best=best,
                transposed=transposed,
                two_sided=two_sided,
                capacities=capacities,
                unlisted=unlisted,
            )
        )

    @classmethod
    def from_table(cls, table: Any, second: Any = None, **options: Any) -> Market:
        """Build a market from a pandas or Polars data frame, with the options of `read`."""
        from pairwell.reading.memory.frames import market_from_frames

        return cls(market_from_frames(table, second, **options))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        score: str | None = None,
        best: Literal["high", "low"] | None = None,
        capacities: Mapping[Any, int] | None = None,
        unlisted: Unlisted = "refuse",
    ) -> Market:
        """Build a market from a NetworkX graph, whose nodes are the names.

        A directed arc is one choice, and a pair needs both arcs. An undirected edge is a possible
        pairing, with one number for both ends or a mapping like {u: 3, v: 1}. `score` names that
        attribute: by default "score", "rank" (low is good) or "weight". The node attributes
        "bipartite" (0 or 1) and "capacity" give sides and capacities.

        >>> import networkx as nx
        >>> Market.from_networkx(nx.cycle_graph(3))
        <Market: 3 agents in one pool, 3 possible pairings>
        """
        from pairwell.reading.memory.networks import market_from_networkx

        return cls(
            market_from_networkx(
                graph, score=score, best=best, capacities=capacities, unlisted=unlisted
            )
        )

    def with_rules(
        self,
        *,
        capacity: int | Literal["fit"] | Mapping[Any, int] | None = None,
        minimum: int | Mapping[Any, int] | None = None,
        may_close: bool | Iterable[Any] | None = None,
        supervisors: Mapping[Any, Mapping[str, Any]] | None = None,
        together: Iterable[Iterable[Any]] = (),
        apart: Iterable[Iterable[Any]] = (),
        without: Iterable[Any] = (),
        same: Iterable[str | Mapping[Any, Any]] = (),
        different: Iterable[str | Mapping[Any, Any]] = (),
        not_again: Iterable[Any] = (),
        columns: Mapping[str, Mapping[Any, Any]] | None = None,
        quota: Iterable[str | Quota] | Quota = (),
        balance: Iterable[str] | Mapping[str, int] = (),
        friends: Mapping[Any, Iterable[Any]] | None = None,
        if_possible: Iterable[str] = (),
        priority: Iterable[str] = (),
        each: int | tuple[int, int] | None = None,
        offered: Mapping[Any, Iterable[int] | Mapping[int, int]] | None = None,
    ) -> Market:
        """Return the market with these rules added. A goal honours each rule, or refuses it.

        Args:
            capacity: For each place with none of its own; "fit" is the least that seats everyone.
            minimum: The fewest that each place needs, or that some do.
            may_close: A place may stay empty instead of reaching its minimum; or only these may.
            supervisors: By name: their "places" and "capacity", and any "minimum" and "ranking".
            together, apart: Two people, or an applicant and a place.
            without: Those who take no part. The others keep the ranks that they gave.
            same, different: Columns of the file that was read, or mappings from name to value.
                "Year=Open to" compares the people's column with another of the places'.
            not_again: Earlier results, oldest first, or lists of pairs.
            columns: Facts by heading and name, for a market that was not read from a file.
            quota: Bounds such as "Gender=F:2-5", "Institute:0-1" or "Gender=F:0,2+"; see `Quota`.
            balance: Columns of which each place or group should have its share. A mapping gives
                each a slack: so many more or fewer will do.
            friends: Whom each named. They should be with at least one of them.
            if_possible: Kinds of rule that become wishes: "together", "apart", "same",
                "different", "quota" or "minimum"; or only those on a column, as "same:Gender".
            priority: Who goes first: "Semester:high", "Timestamp:low" or "Year:Senior>Junior".
            each: The most places that a person takes, or the least and the most.
            offered: The slots, from 1, in which a place runs; or its seats by slot.

        >>> import pairwell as pw
        >>> market = pw.read("examples/four-people.json").with_rules(apart=[("Ann", "Bo")])
        >>> pw.stable(market).pairs
        [('Ann', 'Cy'), ('Bo', 'Di')]
        """
        rules = {name: value for name, value in locals().items() if name != "self"}
        from pairwell.rules.table import with_rules

        if isinstance(not_again, Iterable) and not isinstance(not_again, str | Mapping):
            rules["not_again"] = list(map(result_data, not_again))
        else:
            rules["not_again"] = [result_data(not_again)]
        return Market(with_rules(self._data, **rules))

    @property
    def agents(self) -> tuple[Hashable, ...]:
        """Everyone's name, including those with no possible partner."""
        return self._data.agents

    @property
    def sides(self) -> tuple[tuple[Hashable, ...], tuple[Hashable, ...]] | None:
        """The names on side a and on side b, or None for one pool."""
        return self._data.sides

    @property
    def n_agents(self) -> int:
        """The number of agents, on both sides together."""
        return self._data.n_agents

    @property
    def n_edges(self) -> int:
        """The number of possible pairings."""
        return self._data.n_edges

    @property
    def notes(self) -> tuple[str, ...]:
        """How the input was read, and what was set aside."""
        return self._data.notes

    def rankings(self, side: Literal["a", "b"] | None = None) -> dict[Hashable, list[Any]]:
        """Return each agent's possible partners, best first. An inner list is a tie.

        Choose a `side` if the two sides share names.
        """
        from pairwell.model.building.rankings import rankings_of

        return rankings_of(self._data, side)

    def __repr__(self) -> str:
        where = "in one pool" if self._data.graph.side is None else "on two sides"
        edges = counted(self.n_edges, "possible pairing")
        return f"<Market: {counted(self.n_agents, 'agent')} {where}, {edges}>"


def market_data(market: object) -> MarketData:
    if not isinstance(market, Market):
        raise InputError(
            f"Expected a Market, not {type(market).__name__}. "
            "Make one with pairwell.read(file) or pairwell.Market.from_rankings(lists)."
        )
    return market._data
