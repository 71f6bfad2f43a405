"""The words for the reasons that concern couples."""

from pairwell.model.couples import NOWHERE
from pairwell.model.words import counted, printable
from pairwell.output.explaining.couple_reasons import (
    CoupleFacts,
    JointKind,
    JointReason,
    TiedToPartner,
)
from pairwell.output.explaining.sentences import Sentences

_MOST_OPTIONS = 2


class CoupleSentences:
    def __init__(self, words: Sentences, facts: CoupleFacts) -> None:
        self.words, self.facts = words, facts

    def introduction(self, couple: int) -> str:
        both = self._both(couple)
        if self.facts.couples.own_lists[couple]:
            return f"{both} applied as a couple, to be placed both or neither."
        return f"{both} applied as a couple, with one list of pairs of places."

    def option(self, reason: JointReason) -> str:
        return " and ".join(
            f"{self.words.name(member)} {self._at(edge)}"
            for member, edge in zip(self.facts.members(reason.couple), reason.option, strict=True)
        )

    def answer(self, reason: JointReason) -> str:
        if reason.kind is JointKind.BARRED:
            return f"A rule stands in the way: {printable(reason.rule)}."
        if reason.refusal:
            return self.words.answer(reason.refusal)
        if reason.kind is JointKind.BLOCKS:
            return f"The couple would rather have that, and would be taken. {self.words.despite()}"
        place = self.facts.place(reason.option[0])
        if self.words.situation.lot(place).capacity == 1:
            return f"{self.words.name(place)} has only one place."
        return (
            f"To take both, {self.words.name(place)} would have to give up someone ranked at "
            "least as high as the one who would replace them."
        )

    def tied_to_partner(self, reason: TiedToPartner) -> str:
        couple = int(self.facts.couple_of[reason.member])
        member, place = self.words.name(reason.member), self.words.name(reason.place)
        said = [f"{place} would take {member}, but {self._both(couple)} are placed as a couple."]
        if not reason.options:
            said.append(
                f"They listed no better pair of places with {member} there, "
                "other than any that a place does not accept."
            )
        shown = reason.options[:_MOST_OPTIONS]
        if shown and shown[0].kind is JointKind.BLOCKS:
            said = []
        said += [f"For {self.option(option)}: {self.answer(option)}" for option in shown]
        if rest := len(reason.options) - len(shown):
            said.append(f"{counted(rest, 'other such pair')} of places would be refused too.")
        return " ".join(said)

    def _both(self, couple: int) -> str:
        return " and ".join(map(self.words.name, self.facts.members(couple)))

    def _at(self, edge: int) -> str:
        return "unplaced" if edge == NOWHERE else f"at {self.words.name(self.facts.place(edge))}"
