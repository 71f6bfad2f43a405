"""The thresholds γ and δ, and the score for being unmatched, validated."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Floats, Graph, Thresholds
from pairwell.model.words import number

_MOST_REPORTED = 100

# Makes the problem of one edge from its index, its column and the cause.
Locate = Callable[[int, str, str], Problem]


def edge_thresholds(columns: Mapping[str, Floats], m: int, locate: Locate) -> Thresholds | None:
    """Read gamma_a, gamma_b, delta_a and delta_b. γ alone means δ = γ; δ alone, any gain for γ."""
    if not any(name in columns for name in Thresholds._fields):
        return None
    filled: dict[str, Floats] = {}
    problems = []
    for end in "ab":
        gamma = columns.get(f"gamma_{end}", np.broadcast_to(0.0, m))
        delta = columns.get(f"delta_{end}", gamma)
        filled |= {f"gamma_{end}": gamma, f"delta_{end}": delta}
        for edge in np.flatnonzero((gamma < 0) | (gamma > delta))[:_MOST_REPORTED].tolist():
            problems.append(locate(edge, f"gamma_{end}", _fault(gamma[edge], delta[edge])))
    if problems:
        raise InputError(*problems)
    return Thresholds(**filled)


def with_thresholds(
    graph: Graph, gamma: float | None, delta: float | None, unmatched_score: float | None
) -> Graph:
    """Apply thresholds given for all edges at once."""
    for name, value in ("gamma", gamma), ("delta", delta), ("unmatched_score", unmatched_score):
        if value is not None and (not isinstance(value, Real) or math.isnan(value)):
            raise InputError(f"{name} is {value!r}. Give a number.")
    if gamma is not None or delta is not None:
        if graph.thresholds is not None:
            raise InputError(
                "The market has thresholds of its own (gamma_a, ...). "
                "Leave out gamma and delta, or remove those columns."
            )
        low = float(gamma or 0)
        high = low if delta is None else float(delta)
        if low < 0 or low > high:
            raise InputError(_fault(low, high))
        graph = replace(graph, thresholds=_for_all(low, high, graph.m))
    if unmatched_score is not None:
        lowest = min(graph.score_a.min(initial=math.inf), graph.score_b.min(initial=math.inf))
        if unmatched_score > lowest or unmatched_score == math.inf:
            raise InputError(
                f"The score for being unmatched is {number(unmatched_score)}, above a pairing's "
                f"score of {number(lowest)}. Lower it, or remove the pairings that are worse."
            )
        graph = replace(graph, unmatched_score=float(unmatched_score))
        if graph.thresholds is None and unmatched_score == lowest:
            # An edge no better than nothing never blocks, which ties alone cannot express.
            graph = replace(graph, thresholds=_for_all(0.0, 0.0, graph.m))
    return graph


def stored_thresholds(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of `with_thresholds` from a result's options."""
    values = {name: options.get(name) for name in ("gamma", "delta", "unmatched_score")}
    return {name: float(v) if v in ("inf", "-inf") else v for name, v in values.items()}


def _for_all(gamma: float, delta: float, m: int) -> Thresholds:
    return Thresholds(*(np.broadcast_to(value, m) for value in (gamma, gamma, delta, delta)))


def _fault(gamma: float, delta: float) -> str:
    if min(gamma, delta) < 0:
        lowest = number(min(gamma, delta))
        return f"A threshold (gamma or delta) is {lowest}. Give a gain of 0 or more."
    return f"gamma ({number(gamma)}) is above delta ({number(delta)}). Swap them, or raise delta."
