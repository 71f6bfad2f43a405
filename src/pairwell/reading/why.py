"""For developers: `python -m pairwell.reading.why FILE [FILE] [OPTION=JSON]...` shows how a file is
read, with the best few candidates of each decision, term by term.
"""

import json
import sys
from collections.abc import Iterator, Sequence

from pairwell.model.errors import InputError
from pairwell.model.messages import as_flags
from pairwell.model.words import printable
from pairwell.reading.decisions import Decision
from pairwell.reading.pipeline import market_from, request_for

_MOST_SHOWN = 4


def lines_of(decision: Decision) -> Iterator[str]:
    yield f"{decision.file}: {decision.matter}"
    for candidate in decision.candidates[:_MOST_SHOWN]:
        yield f"  {candidate.score:+6.1f}  {as_flags(candidate.way)}"
        for term, points in sorted(candidate.terms.items(), key=lambda item: -abs(item[1])):
            if abs(points) >= 0.05:
                yield f"      {points:+6.1f}  {term}"


def main(arguments: Sequence[str]) -> None:
    options = {}
    for name, _, value in (each.partition("=") for each in arguments if "=" in each):
        try:
            options[name] = json.loads(value)
        except ValueError:
            options[name] = value
    first, second, *_ = [each for each in arguments if "=" not in each] + ["", ""]
    try:
        request = request_for(first, second or None, rule_columns=(), **options)
    except InputError as error:
        sys.exit(f"{error}\n{__doc__}")
    try:
        outcome = "\n".join(market_from(request).notes)
    except InputError as error:
        outcome = str(error)
    for decision in request.judge.decisions:
        print(*map(printable, lines_of(decision)), "", sep="\n")
    print(outcome)


if __name__ == "__main__":
    main(sys.argv[1:])
