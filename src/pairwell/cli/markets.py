"""`pairwell convert` and `pairwell generate`: commands that write a market."""

from typing import Annotated

from pairwell.cli import terminal
from pairwell.cli.flags import Flags, option, switch
from pairwell.cli.jobs import asked_for, read_market
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.words import counted, printable
from pairwell.output.files.replacing import require_output

CONVERT_EXAMPLES = ["pairwell convert responses.xlsx -o edges.csv"]
GENERATE_EXAMPLES = [
    "pairwell generate --agents 100000 --list-length 20 --grades 3 -o market.csv",
    "pairwell generate --agents 30 | pairwell solve -",
]

_FORMATS = "An edge table (.csv, .parquet) or rankings (.json)."


def convert(
    flags: Flags,
    output: Annotated[
        str, option(f"{_FORMATS} - for CSV on standard output.", "--output", "-o", value="FILE")
    ],
) -> None:
    """Write the choices as an edge table: one row per possible pairing."""
    job = asked_for(flags).job
    _require_output(output, [flags.files["source"], *job.paths])
    _write(read_market(job), output)


def generate(
    agents: Annotated[int, option("How many people in all. Default: 100.", value="N")] = 100,
    list_length: Annotated[
        float, option("How many each one lists, on average. Default: 10.", value="L")
    ] = 10,
    grades: Annotated[
        int | None,
        option("Draw scores from 1 to this, which makes ties. Default: no ties.", value="N"),
    ] = None,
    two_sided: Annotated[bool, switch("Two equal sides, not one pool.", "--two-sided")] = False,
    seed: Annotated[int, option("The same seed gives the same market. Default: 0.", value="N")] = 0,
    output: Annotated[
        str, option(f"{_FORMATS} Default: CSV on standard output.", "--output", "-o", value="FILE")
    ] = "-",
) -> None:
    """Make a random market, to try things out or to measure."""
    from pairwell.model.building.generate import generate as generate_market

    _require_output(output, [])
    with terminal.working("Generating"):
        market = generate_market(agents, list_length, grades=grades, two_sided=two_sided, seed=seed)
    _write(market, output)


def _require_output(path: str, inputs: list[str]) -> None:
    from pairwell.output.files.write_market import MARKET_SUFFIXES

    if path != "-":
        require_output(path, MARKET_SUFFIXES, inputs)


def _write(market: MarketData, path: str) -> None:
    from pairwell.output.files.write_market import edge_csv, lost_in_edges, save_market

    if path == "-":
        if market.graph.has_capacities:
            raise InputError("The capacities need a second file. Name one, like -o edges.csv.")
        terminal.tell_notes(lost_in_edges(market))
        terminal.show_bytes(edge_csv(market))
        return
    with terminal.working("Writing"):
        notes = save_market(market, path)
    terminal.tell_notes(notes)
    terminal.tell(f"Saved {counted(market.n_edges, 'possible pairing')} in {printable(path)}.")
