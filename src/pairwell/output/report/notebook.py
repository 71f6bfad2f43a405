"""A result as a table in Jupyter."""

import numpy as np

from pairwell.model.result import Result
from pairwell.model.words import listing, ordinal
from pairwell.output.explaining.sentences import part
from pairwell.output.report.templating import environment
from pairwell.output.summary import first_lines, headline, proofs
from pairwell.output.view import View

_MOST_ROWS = 30


def notebook_table(result: Result) -> str:
    """Return the outcome and the first matches. The notebook's own style applies."""
    view, market, (edges, share) = View(result), result.market, result.shares
    rank_a, rank_b = (
        [ordinal(rank) if rank else "not listed" for rank in ranks[:_MOST_ROWS].tolist()]
        for ranks in result.match_ranks
    )
    shares = map(part, share[:_MOST_ROWS].tolist())
    changes = [f"{name} {change:+}" for name, change in result.named_changes.items()]
    return (
        environment()
        .get_template("notebook.html")
        .render(
            headline=headline(view),
            guarantees=[*first_lines(view), *proofs(view)],
            rows=zip(
                *result.market.named_ends(edges[:_MOST_ROWS]), rank_a, rank_b, shares, strict=True
            ),
            has_halves=np.any(share[:_MOST_ROWS] < 1),
            more=max(0, len(edges) - _MOST_ROWS),
            unmatched=listing(market.names.take(result.unmatched), _MOST_ROWS),
            changes=listing(changes, _MOST_ROWS),
        )
    )
