"""Which questions to answer about one agent or two, and their answers."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from pairwell.model.assignment import Assignment
from pairwell.model.sides import can_pair, has_places, is_place
from pairwell.model.words import counted, printable
from pairwell.output.explaining.couple_reasons import CoupleFacts, TiedToPartner
from pairwell.output.explaining.couple_sentences import CoupleSentences
from pairwell.output.explaining.line import Line
from pairwell.output.explaining.obstacles import unmet_about
from pairwell.output.explaining.reasons import reason_for, reason_without_choice
from pairwell.output.explaining.sentences import Sentences
from pairwell.output.explaining.situation import NO_EDGE, Choice, Situation
from pairwell.rules.in_force import Findings, findings, has_wishes

if TYPE_CHECKING:
    from pairwell.checks.moves import Moves


class Explainer:
    def __init__(self, situation: Situation, trios: Sequence[tuple[int, ...]] = ()) -> None:
        """Each trio is whoever joined a pair, and then that pair."""
        self.situation, self.words = situation, Sentences(situation)
        self._trio_of = {member: trio for trio in trios for member in trio}
        aim, self._in_bulk = situation.aim, False
        self._reasons = aim.goal.reasons(situation.market, situation.shares, aim)
        couples = situation.market.couples
        couples = couples and couples.without(situation.market.rules.without)
        self._couples = (
            None
            if couples is None
            else CoupleSentences(self.words, CoupleFacts(situation, couples))
        )

    def lot(self, who: int) -> str:
        """Say what the agent has."""
        if who not in self._trio_of:
            return self.words.lot(who)
        joined = self._joined(who)
        return joined if who == self._trio_of[who][0] else f"{self.words.lot(who)} {joined}"

    def joined_with(self, who: int) -> list[int]:
        """Return those who are with the agent because one of them joined the other's pair."""
        joiner, *pair = self._trio_of.get(who, (who,))
        return pair if who == joiner else [joiner]

    def about(self, who: int, most: int | None = None) -> list[Line]:
        """Say why the agent did not get each higher choice, or the best `most` of them."""
        if who in self.situation.market.rules.without:
            return []
        self._in_bulk = most is not None
        couples, own = self._couples, self._reasons.of_lot(who)
        lines = [Line("", own)] if own else []
        couple = -1 if couples is None else int(couples.facts.couple_of[who])
        if couples is not None and couple >= 0:
            lines.append(Line("", couples.introduction(couple)))
        if couples is not None and couple >= 0 and not couples.facts.couples.own_lists[couple]:
            missed, count = self._joint_lines(couples, couple, who, most)
        else:
            choices, joined = self.situation.missed(who, most), self.joined_with(who)
            missed = [self._line(who, c) for c in choices if c.other not in joined]
            count = self.situation.count_missed(who) - len(choices) + len(missed)
        lines += missed
        if count > len(missed):
            rest = counted(count - len(missed), "more choice")
            lines.append(Line("", f"For {rest}, ask about this name on the page or with explain."))
        if couple < 0 and who not in self._trio_of and (closing := self._closing(who, count)):
            lines.append(Line("", closing))
        return lines + [Line("", sentence) for sentence in unmet_about(self._findings, who)]

    def between(self, who: int, other: int) -> tuple[str, list[Line]]:
        """Return whether the two are together, and a reason for each contract between them."""
        self._in_bulk = False
        words, choices = self.words, self.situation.between(who, other)
        both, market = f"{words.name(who)} and {words.name(other)}", self.situation.market
        if other in self.joined_with(who):
            return f"{both} are together.", [Line("", self._joined(who))]
        if has_places(market) and not can_pair(market, who, other) and not is_place(market)[who]:
            return self._between_people(who, other)
        lines = [
            Line(f"Under {title}:" if title else "", self._answer(who, choice))
            for choice in choices
            for title in [words.contract(choice.edge)]
        ] or [Line("", self._rule(who, other) or self._unchosen(who, other))]
        used = [c.edge for c in choices if c.edge != NO_EDGE and self.situation.share[c.edge]]
        if any(map(self.situation.is_whole, used)):
            state = "together"
        else:
            state = "partly together" if used else "not together"
        return f"{both} are {state}.", lines

    def _between_people(self, who: int, other: int) -> tuple[str, list[Line]]:
        """Two people are together if they share a place."""
        words = self.words
        mine, theirs = ({p.other for p in self.situation.lot(v).partners} for v in (who, other))
        state = "together" if mine & theirs else "not together"
        unmet = [x for x in unmet_about(self._findings, who) if words.name(other) in x]
        answers = [self._rule(who, other), words.lot(who), words.lot(other), *unmet]
        lines = [Line("", answer) for answer in answers if answer]
        return f"{words.name(who)} and {words.name(other)} are {state}.", lines

    def _joined(self, who: int) -> str:
        joiner, one, other = map(self.words.name, self._trio_of[who])
        return f"{joiner} was left over, and joins {one} and {other}."

    @cached_property
    def _findings(self) -> Findings:
        market = self.situation.market
        if not has_wishes(market):
            return Findings([], [], [])
        return findings([Assignment.of_shares(market, self.situation.shares)])

    @cached_property
    def _seating(self) -> "Moves":
        from pairwell.checks.moves import Moves

        return Moves(self.situation.market, self.situation.shares)

    def _rule(self, who: int, other: int) -> str:
        """Name the rule that binds the two or stands between them, if there is one."""
        if not self.situation.market.rules:
            return ""
        from pairwell.goals.rules.judging import obstacle

        return printable(obstacle(self._seating, who, other))

    def _unchosen(self, who: int, other: int) -> str:
        return self.words.answer(reason_without_choice(self.situation, who, other))

    def _line(self, who: int, choice: Choice) -> Line:
        partly = choice.edge != NO_EDGE and self.situation.share[choice.edge] > 0
        asked = self.words.choice(who, choice)
        return Line(f"Why not {'wholly with ' * bool(partly)}{asked}?", self._answer(who, choice))

    def _answer(self, who: int, choice: Choice) -> str:
        if rule := self._rule(who, choice.other):
            return rule
        is_open = choice.edge != NO_EDGE and not self.situation.is_whole(choice.edge)
        is_open &= not self._in_bulk or self._reasons.is_quick
        if is_open and (own := self._reasons.of_choice(who, choice.edge)):
            return own
        if self._couples is None:
            return self.words.answer(reason_for(self.situation, who, choice))
        reason = self._couples.facts.reason_for(who, choice)
        if isinstance(reason, TiedToPartner):
            return self._couples.tied_to_partner(reason)
        return self.words.answer(reason)

    def _joint_lines(
        self, couples: CoupleSentences, couple: int, who: int, most: int | None
    ) -> tuple[list[Line], int]:
        """Go down a joint list, and then the places that are only in pairs that were set aside."""
        options = couples.facts.missed(couple)
        reasons = [couples.facts.reason_for_option(couple, option) for option in options[:most]]
        lines = [Line(f"Why not {couples.option(r)}?", couples.answer(r)) for r in reasons]
        covered = {edge for option in options for edge in option} - {NO_EDGE}
        set_aside = [c for c in self.situation.missed(who) if c.edge not in covered]
        lines += [self._line(who, choice) for choice in set_aside[:most]]
        return lines[:most], len(options) + len(set_aside)

    def _closing(self, who: int, missed: int) -> str:
        """Say why a place stays empty, beyond the choices already explained."""
        situation, name = self.situation, self.words.name(who)
        lot = situation.lot(who)
        if not lot.free:
            return ""
        if situation.has_unlisted[who]:
            return f"Everyone else who could be with {name} has something that they like as much."
        if missed:
            return ""
        if lot.partners:
            return f"There is nobody else whom {name} could be paired with."
        if situation.market.unlisted_score is not None:
            return f"Every pairing for {name} was ruled out before the matching began."
        if situation.is_chosen[who]:
            return f"{name} listed nobody, and a pair needs both to list each other."
        return f"Nobody listed {name}, and {name} has no choices on record."
