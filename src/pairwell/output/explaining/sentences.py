"""The words for each reason, and for what each agent has."""

import math
from decimal import Decimal
from functools import cache, partial
from typing import assert_never

import numpy as np

from pairwell.model.market import MarketData
from pairwell.model.sides import has_places, is_place
from pairwell.model.words import counted, listing, number, ordinal, printable
from pairwell.output.explaining.reasons import Kind, Reason
from pairwell.output.explaining.situation import NO_EDGE, Choice, Situation
from pairwell.rules.in_force import precedence


class Sentences:
    """Words about one result. They use names where they can, as an agent may be a place."""

    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        # A report says these of the same agent many times.
        self.name = cache(partial(written_name, situation.market))
        self._full = cache(self._written_full)
        self._takes_places = ~is_place(situation.market) & has_places(situation.market)

    def contract(self, edge: int) -> str:
        """Name the edge, if its ends have several."""
        if edge == NO_EDGE or not self.situation.is_contract[edge]:
            return ""
        ids = self.situation.market.edge_ids
        return f"contract {printable(ids[edge]) if ids and ids[edge] else edge}"

    def place(self, agent: int, choice: Choice) -> str:
        """Say where a choice stands in the agent's list, if that tells anything."""
        if choice.rank == 0:
            return "not listed"
        return "" if self.situation.is_indifferent[agent] else f"{ordinal(choice.rank)} choice"

    def details(self, agent: int, choice: Choice, share: float = 1) -> str:
        parts = self.contract(choice.edge), self.place(agent, choice), part(share)
        return ", ".join(filter(None, parts))

    def choice(self, agent: int, choice: Choice, share: float = 1) -> str:
        details = self.details(agent, choice, share)
        return f"{self.name(choice.other)} ({details})" if details else self.name(choice.other)

    def lot(self, agent: int) -> str:
        """Say what the agent has."""
        name, lot = self.name(agent), self.situation.lot(agent)
        halved = lot.capacity == 1 and set(lot.shares) == {0.5}
        partners = listing(
            [
                self.choice(agent, partner, 1 if halved else share)
                for partner, share in zip(lot.partners, lot.shares, strict=True)
            ]
        )
        if agent in self.situation.market.rules.without:
            said = f"By the rules, {name} takes no part."
        elif lot.capacity == 0:
            said = f"{name} has no places."
        elif halved:
            said = f"{name} is half paired with {partners}."
        elif lot.capacity == 1:
            said = f"{name} is with {partners}." if partners else f"{name} is unmatched."
        elif self._takes_places[agent]:
            said = f"{name} has {partners or 'no place'}, and may have up to {lot.capacity:,}."
        else:
            filled = f"{number(round(sum(lot.shares), 9))} of {lot.capacity:,} places filled"
            said = f"{name} has {filled}{': ' if partners else ''}{partners}."
        return said + self._moved(agent) + self._cycle(agent)

    def answer(self, reason: Reason) -> str:
        """Say why `reason.who` does not have that choice."""
        kind, who, (other, _, edge), by = reason
        both = f"{self.name(who)} and {self.name(other)}"
        opposite = {who: other, other: who}
        match kind:
            case Kind.TOGETHER:
                return f"{self._ranking(who, other, edge)}, and {self._ranking(other, who, edge)}."
            case Kind.PART:
                return self._part(who, other, edge)
            case Kind.SAME_SIDE:
                return f"{both} are on the same side, and a pair takes one from each side."
            case Kind.RULED_OUT:
                return "This pairing was ruled out before the matching began."
            case Kind.NOT_LISTED if len(by) == 2:
                return f"Neither of {both} listed the other."
            case Kind.NOT_LISTED:
                return (
                    f"{self.name(by[0])} did not list {self.name(opposite[by[0]])}, "
                    "and a pair needs both to list each other."
                )
            case Kind.NO_PLACES:
                return " ".join(f"{self.name(v)} has no places.{self._moved(v)}" for v in by)
            case Kind.HAS_BETTER:
                return " ".join(self._has_better(v, opposite[v], edge) for v in by)
            case Kind.TIE:
                return self._tie([(v, opposite[v]) for v in by], edge)
            case Kind.NO_GAIN:
                names = listing([self.name(v) for v in by])
                return f"{names} scored this pairing no higher than being unmatched."
            case Kind.SMALL_GAIN:
                return self._small_gain(who, other, edge)
            case Kind.BOTH_PREFER:
                return f"{both} would both rather be together. {self.despite()}"
            case _:
                assert_never(kind)

    def _has_better(self, agent: int, suitor: int, edge: int) -> str:
        market, lot = self.situation.market, self.situation.lot(agent)
        if demand := precedence(market, agent, lot.partners[-1].other, suitor):
            full = f"{self.name(agent)} is full ({counted(lot.capacity, 'place')})"
            return f"{full}. Priority stands in the way: {printable(demand)}."
        rank, name = self.situation.rank(agent, edge), self.name(suitor)
        verdict = f"ranked {name} lower ({ordinal(rank)})" if rank else f"did not list {name}"
        return f"{self._full(agent)}, and {verdict}.{self._moved(agent)}"

    def _tie(self, refusals: list[tuple[int, int]], edge: int) -> str:
        """Each refusal is an agent, and the suitor whom it ranks the same as its worst partner."""
        said = []
        for agent, suitor in refusals:
            name = self.name(suitor)
            if self.situation.rank(agent, edge) == 0:
                verdict = f"did not list {name} either"
            elif self.situation.is_indifferent[agent]:
                verdict = f"{name} had no stronger claim to it"
            else:
                *others, worst = self.situation.lot(agent).partners
                verdict = f"ranked {name} the same" + f" as {self.name(worst.other)}" * bool(others)
            said.append(f"{self._full(agent)}, and {verdict}.{self._moved(agent)}")
        if self.situation.aim.options.get("break_ties"):
            said.append(f"Ties were put in order by a lottery (seed {self.situation.aim.seed}).")
        indifferent = self.situation.is_indifferent
        is_tie = any(self.situation.rank(v, edge) and not indifferent[v] for v, _ in refusals)
        return " ".join(["It is a tie."] * is_tie + said)

    def despite(self) -> str:
        """Say how a result can leave apart two who would both gain."""
        return self.situation.aim.goal.despite(self.situation.aim)

    def _ranking(self, agent: int, other: int, edge: int) -> str:
        rank, name = self.situation.rank(agent, edge), self.name(agent)
        if rank == 0:
            return f"{name} did not list {self.name(other)}"
        if self.situation.is_indifferent[agent]:
            return f"{name} accepts {self.name(other)}"
        return f"{name} ranked {self.name(other)} {ordinal(rank)}"

    def _written_full(self, agent: int) -> str:
        name, lot = self.name(agent), self.situation.lot(agent)
        worst = self.choice(agent, lot.partners[-1])
        if len(lot.partners) == 1:
            return f"{name} is with {worst}"
        if lot.capacity == 1:
            how = "half paired" if set(lot.shares) == {0.5} else "partly paired"
            return f"{name} is {how} with {listing([self.choice(agent, p) for p in lot.partners])}"
        full = f"{name} is full ({counted(lot.capacity, 'place')})"
        if self._takes_places[agent]:
            full = f"{name} already has {counted(lot.capacity, 'place')}"
        if self.situation.is_indifferent[agent] and lot.partners[-1].rank:
            return full
        return f"{full}, down to {worst}"

    def _part(self, who: int, other: int, edge: int) -> str:
        share = part(float(self.situation.share[edge]))
        said = f"{self.name(who)} and {self.name(other)} are only {share}."
        rest = [p for p in self.situation.lot(other).partners if p.edge != edge]
        if not rest:
            return said
        others = listing([self.choice(other, partner) for partner in rest], 3)
        ranking = self._ranking(other, who, edge)
        return f"{said} {ranking}, and is also with {others}."

    def _small_gain(self, who: int, other: int, edge: int) -> str:
        graph = self.situation.graph
        assert graph.thresholds is not None
        a, b = (self.name(int(end[0])) for end in graph.ends(np.array([edge])))
        gamma_a, gamma_b, delta_a, delta_b = (float(values[edge]) for values in graph.thresholds)
        needs = [
            f"{_at_least(at_a)} for {a} and {_at_least(at_b)} for {b}"
            for at_a, at_b in dict.fromkeys([(gamma_a, delta_b), (delta_a, gamma_b)])
            if max(at_a, at_b) < math.inf
        ]
        said = f"{self._gain(who, edge)} and {self._gain(other, edge)}"
        if not needs:
            return f"{said}, but the thresholds say that no gain from this pairing counts."
        return f"{said}, which is below the threshold: a change needs {', or '.join(needs)}."

    def _gain(self, agent: int, edge: int) -> str:
        held = float(self.situation.standing[agent])
        if held == -math.inf:
            return f"{self.name(agent)} would gain a partner"
        gain = Decimal(repr(self.situation.score(agent, edge))) - Decimal(repr(held))
        return f"{self.name(agent)} would gain {number(float(gain))}"

    def _moved(self, agent: int) -> str:
        given = int(self.situation.market.graph.capacity[agent])
        now = int(self.situation.graph.capacity[agent])
        if now == given:
            return ""
        way = "raised" if now > given else "lowered"
        return f" The capacity was {way} from {given:,} to {now:,} because of the couples."

    def _cycle(self, agent: int) -> str:
        cycle = self.situation.cycles.get(agent)
        if cycle is None:
            return ""
        return (
            f" This is an odd cycle: a ring of {len(cycle):,}, each half paired with both "
            "neighbours. An odd number cannot all be put in whole pairs with each other."
        )


def written_name(market: MarketData, agent: int) -> str:
    """Say which side is meant, if any name stands on both."""
    names, side = market.names, market.graph.side
    if side is not None and names.shared_by_sides:
        return f"{'b' if side[agent] else 'a'}:{printable(names[agent])}"
    return printable(names[agent])


def part(share: float) -> str:
    """Say how much of a pairing is in use, unless all of it is."""
    share = round(share, 9)
    if share == 1:
        return ""
    return "half paired" if share == 0.5 else f"paired with a share of {number(share)}"


def _at_least(threshold: float) -> str:
    return f"a gain of {number(threshold)}" if threshold else "any gain"
