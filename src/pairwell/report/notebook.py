"""A result as a table in Jupyter."""

import numpy as np

from pairwell.matching import Matching
from pairwell.report.sentences import part
from pairwell.report.templating import environment
from pairwell.report.text import guarantees, headline
from pairwell.words import listing, ordinal

_MOST_ROWS = 30


def notebook_table(result: Matching) -> str:
    """Return the outcome and the first matches. The notebook's own style applies."""
    market, (edges, share) = result.market, result._shares
    rank_a, rank_b = (
        [ordinal(rank) if rank else "not listed" for rank in ranks[:_MOST_ROWS].tolist()]
        for ranks in result._match_ranks
    )
    shares = map(part, share[:_MOST_ROWS].tolist())
    changes = [f"{name} {change:+}" for name, change in result.capacity_changes.items()]
    return (
        environment()
        .get_template("notebook.html")
        .render(
            headline=headline(result),
            guarantees=guarantees(result),
            rows=zip(*result.market._ends(edges[:_MOST_ROWS]), rank_a, rank_b, shares, strict=True),
            has_halves=np.any(share[:_MOST_ROWS] < 1),
            more=max(0, len(edges) - _MOST_ROWS),
            unmatched=listing(market._names.take(result._unmatched), _MOST_ROWS),
            changes=listing(changes, _MOST_ROWS),
        )
    )
