"""Which choices people got, and what is proved about that."""

import numpy as np

from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result
from pairwell.model.sides import choosers
from pairwell.model.words import number, ordinal
from pairwell.output.roster import side_noun

_RANKS_SHOWN = 5

# For each order: what is proved of the best, and how far a rival might go beyond another result.
_BETTER = {
    "total": ("the total of ranks is the least", "The total of ranks could be lower by at most {}"),
    "first": ("1st choices, then 2nd, are the most", "At most {} more could get their 1st"),
    "worst": ("the lowest choices are the fewest", "At most {} fewer could get the lowest choice"),
    "score": ("the total of scores is the most", "The scores could total at most {} more"),
}


def rank_lines(result: Result) -> list[str]:
    if not len(result.shares.edges):
        return []
    return [f"Choices met: {profile_words(result)}.", _proof(result)]


def profile_words(result: Result) -> str:
    """Write "1st 83, 2nd 46, 3rd 15, lower 6"."""
    unlisted, *counts = result.rank_counts(choosers(result.market)).tolist()
    parts = [(ordinal(rank), count) for rank, count in enumerate(counts, 1)]
    if len(parts) > _RANKS_SHOWN + 1:
        parts[_RANKS_SHOWN:] = [("lower", sum(counts[_RANKS_SHOWN:]))]
    parts.append(("not listed", unlisted))
    return ", ".join(f"{label} {number(count)}" for label, count in parts if count)


def rank_proof(result: Result) -> RankProof:
    """Return the solver's proof, or else what follows from nobody doing better than a 1st."""
    proof = result.ranks or RankProof("total", Objective.of(result.market).favour)
    if result.ranks_optimal:
        return proof._replace(optimal=True, gap=0.0)
    if proof.gap is not None or proof.order == "score":
        return proof
    unlisted, *counts = result.rank_counts(choosers(result.market, proof.favour)).tolist()
    if unlisted or not counts:
        return proof
    gaps = {
        "total": float(np.arange(len(counts)) @ counts),
        "first": sum(counts[1:]),
        "worst": counts[-1] * (len(counts) > 1),
    }
    return proof._replace(gap=gaps[proof.order])


def _proof(result: Result) -> str:
    proof, market = rank_proof(result), result.market
    better, at_most = _BETTER[proof.order]
    whose = ""
    if proof.favour != "both":
        whose = f" for the {side_noun(market, proof.favour == 'b').many}"
    if proof.optimal:
        return f"Ranks proved the best{whose}: given the above, {better}."
    said = f"Ranks not proved the best{whose}."
    if result.ranks is None:
        said = f"The best ranks{whose} were not sought."
    return f"{said} {at_most.format(number(proof.gap))}." if proof.gap else said
