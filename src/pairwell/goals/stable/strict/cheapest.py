"""The cheapest setting of switches, by one list of prices after another.

Each class keeps the settings that were cheapest by all prices so far, and has one of them in `on`.
`minimise` returns by how much that might still be bettered: 0, unless it was cut short.
"""

import math

import numpy as np

from pairwell.goals.engine.cpsat import CpSat, setting_of, weighted
from pairwell.goals.engine.exact import minimise_in_turn
from pairwell.goals.engine.progress import Watch
from pairwell.goals.stable.strict.switches import Switches
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Ints


class ByCuts:
    """For two sides, where a switch that is on only needs others on: a minimum cut (Picard)."""

    def __init__(self, switches: Switches) -> None:
        self.on: Bools = np.zeros(switches.count, bool)
        self._open = np.ones(switches.count, bool)  # those that may still go either way
        self._needs = np.c_[switches.literal, switches.needs] >> 1

    def minimise(self, prices: Ints, effort: float = math.inf) -> int:
        prices = np.where(self._open, prices, 0)
        if not prices.any():
            return 0
        from ortools.graph.python.max_flow import SimpleMaxFlow

        network, source, sink = SimpleMaxFlow(), len(prices), len(prices) + 1
        later, earlier = self._needs.T
        endless = np.full(len(later), np.abs(prices).sum() + 1)
        needs = network.add_arcs_with_capacity(later, earlier, endless)
        each = np.arange(len(prices))
        network.add_arcs_with_capacity(np.full_like(each, source), each, np.maximum(-prices, 0))
        network.add_arcs_with_capacity(each, np.full_like(each, sink), np.maximum(prices, 0))
        if network.solve(source, sink) != network.OPTIMAL:
            raise SelfCheckError("No minimum cut was found")

        # The minimum cuts are the sets that no arc with room leaves (Picard and Queyranne).
        on = np.isin(each, network.get_source_side_min_cut())
        self.on |= on
        self._open &= ~on & ~np.isin(each, network.get_sink_side_min_cut())
        with_room = np.r_[self._needs, self._needs[network.flows(needs) > 0, ::-1]]
        self._needs = np.unique(with_room[self._open[with_room].all(axis=1)], axis=0)
        return 0


class ByModel:
    """For one pool, where this is NP-hard (Feder): CP-SAT, on the few switches that there are."""

    def __init__(self, switches: Switches, size: float, watch: Watch, seed: int) -> None:
        from ortools.sat.python import cp_model

        self.on: Bools = np.zeros(switches.count, bool)
        self._size, self._watch, self._seed = size, watch, seed
        self._cp = cp_model.CpModel()
        self._switches = [self._cp.new_bool_var("") for _ in range(switches.count)]
        literals = [literal for switch in self._switches for literal in (switch, ~switch)]
        for literal, needed in zip(switches.literal, switches.needs, strict=True):
            self._cp.add_implication(literals[literal], literals[needed])

    def minimise(self, prices: Ints, effort: float = math.inf) -> int:
        if not prices.any():
            return 0
        cost = weighted(self._switches, prices, lower_bound=int(prices[prices < 0].sum()))
        start = setting_of(self._switches, self.on)
        outcome = minimise_in_turn(
            CpSat(self._cp), [cost], start, effort, self._watch, self._seed, report=self._report
        )
        assert outcome.solution is not None
        self.on = outcome.solution.astype(bool)
        return outcome.values[0] - int(outcome.lower_bounds[0])

    def _report(self, *_: float) -> None:
        self._watch.report(self._size, self._size)
