"""The strongest rival to a fractional matching M, under each of the paper's notions."""

import numpy as np

from pairwell.checks.contest import Contest, maximum_weight
from pairwell.checks.linear import Program
from pairwell.checks.pairings import (
    NOBODY,
    Holdings,
    Meetings,
    Pairing,
    add_sensible_pairing,
    holdings,
    meetings,
)
from pairwell.checks.stability import SHARE_TOLERANCE
from pairwell.model.graph import Floats, Graph, Ints, Shares


def mixed_rival(graph: Graph, m: Shares, contest: Contest) -> Shares:
    """The mixed pairing is fixed, so the best rival is a heaviest matching."""
    held, offers = holdings(graph, m), _offers(graph, contest)
    met = meetings(held, offers)
    # An edge is worth the votes for it, less those for being left out instead.
    worth = held.amount[met.first] * (1.0 * (held.edge[met.first] != NOBODY) - met.lead)
    edge = offers.edge[met.second]
    weight = np.bincount(edge[edge != NOBODY], worth[edge != NOBODY], graph.m).astype(np.float64)
    if not contest.critical.any() and (2 * weight % 1 == 0).all():
        return maximum_weight(graph, np.where(weight > 0, 2 * weight, -1).astype(np.int64)).shares
    program = Program()
    share = _add_rival(program, graph, contest, weight)
    return _rival_from(graph, program.maximise()[share])


def paired_rival(graph: Graph, m: Shares, contest: Contest, *, feasible: bool) -> Shares:
    """Choose the rival and its pairing together: a sensible one, or else a feasible one.

    Axiom 4 is left out: the mean of the rival and M meets it, with half the margin.
    """
    held, offers = holdings(graph, m), _offers(graph, contest)
    met, program = meetings(held, offers), Program()
    share = _add_rival(program, graph, contest, np.zeros(graph.m))
    pairing = add_sensible_pairing(program, held, offers, met)
    real = offers.edge != NOBODY
    program.add(pairing.second_rows[real], share[offers.edge[real]], -1.0)
    if feasible:
        _pair_only_differences(program, held, met, pairing)
    return _rival_from(graph, program.maximise()[share])


def _pair_only_differences(
    program: Program, held: Holdings, met: Meetings, pairing: Pairing
) -> None:
    """In a feasible pairing nothing is both given up and gained: a binary for each says which."""
    count, amount = len(held.amount), np.minimum(held.amount, 1)
    partial = amount < 1 - SHARE_TOLERANCE
    grows = program.variables(np.zeros(count), partial, whole=partial)
    given_up, gained = program.rows(count, -np.inf, amount), program.rows(count, -np.inf, 0)
    program.add(given_up, grows, amount)
    program.add(gained, grows, amount - 1)
    moves = ~pairing.stays
    program.add(given_up[met.first[moves]], pairing.phi[moves])
    already_held = np.full(len(pairing.second_rows), -1)
    already_held[met.second[pairing.stays]] = met.first[pairing.stays]
    moves &= already_held[met.second] >= 0
    program.add(gained[already_held[met.second[moves]]], pairing.phi[moves])


def _offers(graph: Graph, contest: Contest) -> Holdings:
    """Return whatever a rival might give each agent, in an amount of 0."""
    edges, room = np.flatnonzero(contest.allowed), np.where(contest.critical, 0.0, 1.0)
    return holdings(graph, Shares(edges, np.zeros(len(edges))), room)


def _add_rival(program: Program, graph: Graph, contest: Contest, gain: Floats) -> Ints:
    """Add the rival's share of each edge, as variables that make it a candidate."""
    share = program.variables(gain, contest.allowed)
    load = program.rows(graph.n, contest.critical, 1)
    program.add(load[graph.a], share)
    program.add(load[graph.b], share)
    return share


def _rival_from(graph: Graph, share: Floats) -> Shares:
    """Take a share for every edge, without the noise of the solver that found them."""
    edges = np.flatnonzero(share > SHARE_TOLERANCE)
    load = np.maximum(Shares(edges, share[edges]).load(graph), 1)
    excess = np.maximum(load[graph.a[edges]], load[graph.b[edges]])
    return Shares(edges, (share[edges] / excess).round(12))
