"""What a check finds."""

from dataclasses import dataclass, field

from pairwell.model.result import Match, Pair
from pairwell.model.words import counted, number, party, printable

_MOST_SHOWN = 20


@dataclass(frozen=True)
class Verdict:
    """Whether a matching meets a goal, and the evidence if it does not.

    `problems` says why it is no matching of this market (or not a critical or maximum-weight one).
    `blocking` lists the blocking pairs. `rival` wins the vote against it, by `margin`.
    A goal with no vote may give a better matching as `rival`, and word that in `finding` and
    `details`, which are then printed in place of the usual lines.
    """

    ok: bool
    goal: str
    problems: list[str] = field(default_factory=list)
    blocking: list[Pair] = field(default_factory=list)
    rival: list[Match] | None = None
    margin: float = 0.0
    notes: list[str] = field(default_factory=list)
    finding: str = ""
    details: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        if self.finding:
            head, details = self.finding, self.details
        elif self.ok:
            head, details = f"The matching is {self.goal}.", []
        elif self.problems:
            head, details = "The matching does not qualify:", self.problems
        elif self.rival is not None:
            head = f"Not {self.goal}: this rival wins by {counted(round(self.margin, 9), 'vote')}."
            details = [_written(match) for match in self.rival]
        else:
            pairs = counted(len(self.blocking), "pair")
            head = f"Not {self.goal}: {pairs} would rather be together."
            details = [f"{party(a)} and {party(b)}" for a, b in self.blocking]
        lines = [head, *(f"  {line}" for line in details[:_MOST_SHOWN])]
        if len(details) > _MOST_SHOWN:
            lines.append(f"  ... and {len(details) - _MOST_SHOWN:,} more")
        return "\n".join(map(printable, lines + self.notes))


def _written(match: Match) -> str:
    share = "" if match.share == 1 else f" (share {number(round(match.share, 9))})"
    return f"{match.a} and {match.b}{share}"
