"""Which choices people got, and what is proved about that."""

import numpy as np

from pairwell.goals.table import GOALS
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result
from pairwell.model.sides import choosers
from pairwell.model.words import counted, listing, number, ordinal
from pairwell.output.roster import side_noun
from pairwell.output.view import View
from pairwell.rules.in_force import has_wishes

_RANKS_SHOWN = 5

# For each order, what a better arrangement would give.
_BETTER = {
    "total": "better choices overall",
    "first": "more 1st choices, or as many and more 2nd",
    "worst": "fewer of the lowest choices",
    "score": "a higher total of scores",
}


def rank_lines(view: View) -> list[str]:
    """Groups have none, as their claims count the choices met."""
    if view.has_groups or not (profile := _profile(view)):
        return []
    if isinstance(view.outcome, Result) and view.outcome.is_solved:
        return [f"Choices met: {profile}.", _proof(view.outcome)]
    return [f"Choices met: {profile}."] if view.made_choices.any() else []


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


def _profile(view: View) -> str:
    """Write "1st 83, 2nd 46, 3rd 15, lower 6"."""
    agents, ranks, shares = view.seats
    own = choosers(view.market)[agents]
    unlisted, *counts = np.bincount(ranks[own], shares[own], 1).tolist()
    parts = [(ordinal(rank), count) for rank, count in enumerate(counts, 1)]
    if len(parts) > _RANKS_SHOWN + 1:
        parts[_RANKS_SHOWN:] = [("lower", sum(counts[_RANKS_SHOWN:]))]
    parts.append(("not listed", unlisted))
    return ", ".join(f"{label} {number(count)}" for label, count in parts if count)


def _proof(result: Result) -> str:
    proof, market = rank_proof(result), result.market
    whom = ""
    if proof.favour != "both" and market.silent_side != int(proof.favour == "a"):
        whom = f"the {side_noun(market, proof.favour == 'b').many} "
    better = f"gives {whom}{_BETTER[proof.order]}"
    if proof.optimal:
        return f"No {_rivals(result, proof)} {better} (proved)."
    said = f"It is not proved that no other arrangement {better}."
    if result.ranks is None:
        said = "This method does not look for the best choices overall."
    return f"{said} {_gap(proof.order, proof.gap)}." if proof.gap else said


def _rivals(result: Result, proof: RankProof) -> str:
    """Name the arrangements that the proof is about: those as good in all that comes first."""
    market = result.market
    if result.ranks is None or not result.ranks.optimal:  # everyone has a 1st choice
        return "arrangement that places as many"
    rivals = GOALS[result.goal].rivals(result) or "arrangement"
    same = ["places as many"]
    if not result.proved:
        same.append("has as few blocking pairs")
    if "not_again" in market.rules.given:
        same.append("repeats as few")
    if "keep" in result.options:
        same.append("moves as few")
    counts_one_side = proof.favour != "both" and market.silent_side is None
    if market.unlisted_score is not None and (proof.order != "total" or counts_one_side):
        same.append("goes outside the lists as little")
    if has_wishes(market):
        same.append("meets the wishes as well")
    return f"{rivals} that {listing(same)}"


def _gap(order: str, gap: float) -> str:
    return {
        "total": f"At most {counted(gap, 'step')} up the lists could be gained in all",
        "first": f"At most {number(gap)} more could get their 1st",
        "worst": f"At most {number(gap)} fewer could get the lowest choice",
        "score": f"The scores could total at most {number(gap)} more",
    }[order]
