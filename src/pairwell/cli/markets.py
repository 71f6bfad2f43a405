"""`pairwell convert` and `pairwell generate`: commands that write a market."""

from typing import Annotated

import pairwell as pw
from pairwell.cli import terminal
from pairwell.cli.inputs import Inputs, option, switch
from pairwell.io.output_files import require_output
from pairwell.words import counted, printable

CONVERT_EXAMPLES = ["pairwell convert responses.xlsx -o edges.csv"]
GENERATE_EXAMPLES = [
    "pairwell generate --agents 100000 --list-length 20 --grades 3 -o market.csv",
    "pairwell generate --agents 30 | pairwell solve -",
]

_FORMATS = "An edge table (.csv, .parquet) or rankings (.json)."


def convert(
    inputs: Inputs, output: Annotated[str, option(_FORMATS, "--output", "-o", value="FILE")]
) -> None:
    """Write the choices as an edge table: one row per possible pairing."""
    from pairwell.io.write_market import MARKET_SUFFIXES

    require_output(output, MARKET_SUFFIXES, inputs.files)
    _save(inputs.read(), output)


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
    from pairwell.io.write_market import MARKET_SUFFIXES, edge_csv, lost_in_edges

    if output != "-":
        require_output(output, MARKET_SUFFIXES, [])
    with terminal.working("Generating"):
        market = pw.generate(agents, list_length, grades=grades, two_sided=two_sided, seed=seed)
    if output != "-":
        _save(market, output)
    else:
        terminal.tell_notes(lost_in_edges(market))
        terminal.show_bytes(edge_csv(market))


def _save(market: pw.Market, path: str) -> None:
    from pairwell.io.write_market import save_market

    with terminal.working("Writing"):
        notes = save_market(market, path)
    terminal.tell_notes(notes)
    terminal.tell(f"Saved {counted(market.n_edges, 'possible pairing')} in {printable(path)}.")
