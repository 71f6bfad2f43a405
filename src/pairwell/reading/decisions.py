"""Taking the best of several candidates, or leaving a doubt if another is about as good."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from pairwell.reading.questions import Doubt, Way

T = TypeVar("T")

# Evidence by name, in points for (+) and against (-). A point is about a doubling of the odds.
Terms = dict[str, float]

CLOSE = 1.0  # a rival within so many points is asked about


def total(terms: Terms) -> float:
    return sum(terms.values())


class Candidate(NamedTuple, Generic[T]):
    value: T
    way: Way  # the options that select it
    terms: Terms

    @property
    def score(self) -> float:
        return total(self.terms)


class Decision(NamedTuple):
    """What was weighed about one table, the best candidate first."""

    file: str
    matter: str
    candidates: Sequence[Candidate[Any]]


@dataclass
class Judge:
    """Makes decisions, and keeps them with the doubts that they leave."""

    decisions: list[Decision] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def choose(
        self,
        matter: str,
        question: Doubt,
        candidates: Iterable[Candidate[T]],
        margin: float = CLOSE,
        is_rival: Callable[[Candidate[T]], bool] | None = None,
    ) -> T:
        """Return the best. The question is asked if a rival gives another market that works."""
        best, *others = ranked = sorted(candidates, key=lambda each: -each.score)
        self.decisions.append(Decision(question.file or "", matter, ranked))
        close = is_rival or (lambda other: best.score - other.score < margin)
        if rivals := [other for other in others if close(other)]:
            ways = [each.way for each in (best, *rivals)]
            self.doubts.append(question.offering(ways, slight=True))
        return best.value

    def record(self, matter: str, question: Doubt, candidates: Sequence[Candidate[Any]]) -> None:
        """Leave a matter to the user, whatever the scores."""
        self.decisions.append(Decision(question.file or "", matter, candidates))
        self.doubts.append(question)

    def adopt(self, other: "Judge") -> None:
        self.decisions += other.decisions
        self.doubts += other.doubts
