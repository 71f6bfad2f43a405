"""`pairwell enumerate`."""

from decimal import Decimal
from typing import Annotated

from pairwell.cli import terminal
from pairwell.cli.flags import Flags, option, switch
from pairwell.cli.jobs import asked_for, read_market
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.words import printable, separator

EXAMPLES = [
    "pairwell enumerate men.csv women.csv --limit 10",
    "pairwell enumerate pool.csv --count",
]


def enumerate_stable(
    flags: Flags,
    count: Annotated[bool, switch("Only count them, which is far quicker.", "--count")] = False,
    limit: Annotated[int | None, option("Stop after this many.", value="N")] = None,
    json: Annotated[bool, switch("Print one result of JSON per line.", "--json")] = False,
) -> None:
    """List every stable arrangement in whole pairs, or count them."""
    if count and limit is not None:
        raise InputError("--limit is for the list, and --count counts them all. Leave one out.")
    market = read_market(asked_for(flags).job)
    found = [0]
    try:
        _count(market, found) if count else _list(market, limit, json, found)
    except KeyboardInterrupt:
        terminal.tell(f"There are at least {_figure(found[0])}.")
        raise


def _count(market: MarketData, found: list[int]) -> None:
    from pairwell.goals.stable.enumeration.solver import count_stable

    def note(so_far: int) -> None:
        found[0] = so_far

    with terminal.working(lambda: f"Counting: at least {_figure(found[0])}"):
        total = count_stable(market, note)
    terminal.show(f"{Decimal(total):f}")


def _list(market: MarketData, limit: int | None, as_json: bool, found: list[int]) -> None:
    import json

    from pairwell.goals.stable.enumeration.solver import all_stable
    from pairwell.output.outcomes import to_dict

    results = all_stable(market, limit)
    while True:
        with terminal.working(f"Looking for number {found[0] + 1:,}"):
            result = next(results, None)
        if result is None:
            break
        found[0] += 1
        if as_json:
            line = json.dumps(to_dict(result))
        else:
            each = [f"{match.a} + {match.b}" for match in result.matches]
            pairs = separator(each).join(each)
            line = f"{found[0]}: {printable(pairs) or 'no pairs'}"
        if not terminal.show(line):
            return
    if not found[0] and limit != 0:
        terminal.tell("No stable arrangement exists in whole pairs.")


def _figure(count: int) -> str:
    # Python refuses to write an integer of thousands of digits.
    return f"{Decimal(count):,f}" if count < 10**30 else f"{Decimal(count):.3e}"
