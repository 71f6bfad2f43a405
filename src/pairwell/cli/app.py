"""The list of commands."""

from collections.abc import Callable, Sequence
from typing import Annotated

from typer import Exit, Option, Typer

from pairwell.cli import markets, review, solve, terminal
from pairwell.cli.declaring import Command, with_flags
from pairwell.cli.enumerate import EXAMPLES as ENUMERATE_EXAMPLES
from pairwell.cli.enumerate import enumerate_stable
from pairwell.cli.flags import switch
from pairwell.model.option_table import FLAGGED
from pairwell.model.version import VERSION

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
    epilog="Start with: pairwell solve responses.xlsx\nOr, in a browser: pairwell serve",
)


def _version(wanted: bool) -> None:
    if wanted:
        terminal.show(f"pairwell {VERSION}")
        raise Exit


@app.callback()
def _pairwell(
    version: Annotated[
        bool,
        Option("--version", metavar="", help="Show the version.", callback=_version, is_eager=True),
    ] = False,
) -> None:
    """Pair people by their preferences: roommates, partners, students and projects."""


def serve(
    port: Annotated[
        int, Option(min=0, max=65535, metavar="N", help="The port; 0 picks a free one.")
    ] = 8765,
    browser: Annotated[bool, switch("Whether to open the page. Default: open it.")] = True,
) -> None:
    """Do all this on a page in your browser. Nothing leaves this computer."""
    from pairwell.web.server import serve as serve_page

    serve_page(port, browser)


def _add(name: str, command: Callable[..., None], examples: Sequence[str] = ()) -> None:
    epilog = "\n  ".join(["Examples:", *examples]) if examples else None
    app.command(name, cls=Command, epilog=epilog)(command)


_add("solve", with_flags(solve.solve, FLAGGED), solve.EXAMPLES)
_add("check", with_flags(review.check, review.CHECK_OPTIONS), review.CHECK_EXAMPLES)
_add("explain", with_flags(review.explain, ()), review.EXPLAIN_EXAMPLES)
_add("serve", serve)
_add("enumerate", with_flags(enumerate_stable, ()), ENUMERATE_EXAMPLES)
_add("convert", with_flags(markets.convert, ()), markets.CONVERT_EXAMPLES)
_add("generate", markets.generate, markets.GENERATE_EXAMPLES)
