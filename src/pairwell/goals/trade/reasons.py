"""The cycle in which someone traded, and why a better place was gone."""

from typing import Any

import numpy as np

from pairwell.checks.efficiency import scores_held, seen_by
from pairwell.goals.goal import Aim, Reasons
from pairwell.goals.rules.reduction import Reduction
from pairwell.goals.trade.solver import run_cycles
from pairwell.goals.trade.terms import Terms
from pairwell.model.graph import Shares
from pairwell.model.market import MarketData
from pairwell.model.options import checked_seed
from pairwell.model.words import printable

_MOST_STEPS = 8


class TradeReasons(Reasons):
    """Runs the cycles again, as a saved table does not hold them and a file can claim anything."""

    def __init__(self, market: MarketData, shares: Shares, aim: Aim) -> None:
        super().__init__(market, shares, aim)
        self._open, whole = None, market.graph
        if market.rules and (reduction := Reduction.of(market)):
            market, shares = reduction.market, reduction.lowered(shares)
            self._open = frozenset(reduction.edges.tolist())
        self._terms = Terms.of(market, aim.options.get("owners"))
        self._seen = seen_by(whole, self._terms.applicants)
        trading = self._trading = run_cycles(market, self._terms, checked_seed(aim.seed))
        self._repeats = np.array_equal(np.sort(trading.edge), shares.edges)
        self._held = scores_held(market.graph, self._terms.applicants, shares.edges)
        self._turn = np.full(market.n_agents, -1)
        self._turn[trading.applicant] = np.arange(len(trading.applicant))
        self._last_cycle = np.zeros(market.n_agents, np.int32)
        np.maximum.at(self._last_cycle, trading.got, trading.cycle)

    def of_lot(self, who: int) -> str:
        if not self._repeats:
            return "Trading on this market gives another result, so there is no cycle to show."
        trading, own = self._trading, int(self._turn[who])
        if own < 0:
            return ""
        cycle = int(trading.cycle[own])
        low, high = np.searchsorted(trading.cycle, [cycle, cycle + 1]).tolist()
        size = high - low
        turns = [low + (own - low + k) % size for k in range(min(size, _MOST_STEPS) + 1)]
        steps = [self._step(turn) for turn in turns[:-1]]
        if size > _MOST_STEPS:
            steps.append(f"and so on, round a cycle of {size:,}")
        said = f"Cycle {cycle:,}: {'; '.join(steps)}."
        if (trading.got[turns[:-1]] != trading.gave[turns[1:]]).any():
            said += " Moves between tied choices made the seats fit."
        return said

    def of_choice(self, who: int, edge: int) -> str:
        graph = self.market.graph
        applicant, place, score = (end[edge] for end in self._seen)
        is_wanted = score > self._held[applicant] and graph.capacity[[applicant, place]].all()
        if not (self._repeats and is_wanted and (self._open is None or edge in self._open)):
            return ""
        name, turn = self._name(applicant), self._turn[applicant]
        later = f"{name} was in no cycle"
        if turn >= 0:
            later = f"{name}'s turn came in cycle {self._trading.cycle[turn]:,}"
        return f"{self._name(place)} was full after cycle {self._last_cycle[place]:,}, and {later}."

    def _step(self, turn: int) -> str:
        _, who, gave, got, _ = (column[turn] for column in self._trading)
        had = "owned" if self._terms.owned[who] == gave else "was first in line at"
        outcome = "has it" if got == gave else f"got {self._name(got)}"
        return f"{self._name(who)} {had} {self._name(gave)} and {outcome}"

    def _name(self, agent: Any) -> str:
        names = self.market.names
        return printable(names.key(int(agent)) if names.shared_by_sides else names[agent])
