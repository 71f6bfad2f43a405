"""A search or a proof that is stopped gives its best so far, and a time limit is used."""

import pytest
from groups_oracle import naming

import pairwell as pw
from pairwell.api import unwrap
from pairwell.checks.groups import tally
from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.groups import annealer, best, exact
from pairwell.goals.groups.solver import plan_pool
from pairwell.kernels.grouping import LONELY


def interrupt(*arguments):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("owner", "step"), [(exact, "candidates"), (exact._Partition, "_price"), (CpSat, "minimise")]
)
def test_ctrl_c_in_the_proof_gives_the_best_so_far(monkeypatch, owner, step):
    starts, prove = [], best.prove

    def noting_the_start(rooming, order, begun, *rest):
        starts.append(begun)
        return prove(rooming, order, begun, *rest)

    monkeypatch.setattr(best, "prove", noting_the_start)
    monkeypatch.setattr(owner, step, interrupt)
    market = naming(60, 0)
    found = pw.groups(market, 3 if owner is CpSat else 4)
    assert tally(unwrap(found)).content >= 60 - starts[0].values[LONELY] > 30
    assert pw.check(market, found).ok
    assert not found.optimal
    assert "interrupted" in found.notes[-1]


def test_ctrl_c_in_the_search_gives_the_best_so_far(monkeypatch):
    seen, run = [], annealer.Annealer.run

    def run_for_a_while(*arguments):
        if len(seen) == 20:
            raise KeyboardInterrupt
        seen.append(run(*arguments))
        return seen[-1]

    monkeypatch.setattr(annealer.Annealer, "run", run_for_a_while)
    found = pw.groups(naming(120, 0), 4)
    assert tally(unwrap(found)).content == 120 - seen[-1].values[LONELY]
    assert "interrupted" in found.notes[-1]


def test_an_unproved_search_goes_on_while_it_has_time(monkeypatch):
    steps, search = [], best.search

    def counting(*arguments):
        steps.append(arguments[5])
        return search(*arguments)

    def progress(_):
        if len(steps) == 5:
            raise StopIteration

    monkeypatch.setattr(best, "search", counting)
    monkeypatch.setattr(best, "steps_for", lambda rooming: 2_400)
    market = unwrap(naming(120, 0))
    plain = plan_pool(market, "groups", 1, 4, None, None, 0)
    steps.clear()
    longer = plan_pool(market, "groups", 1, 4, None, 3_600, 0, progress=progress)
    assert steps[1:] == [2_400, 4_800, 9_600, 19_200]
    assert tally(longer).content > tally(plain).content


def test_a_proved_result_does_not_wait_for_its_time_limit():
    found = pw.groups(naming(10, 0), 3, time_limit=3_600)
    assert found.optimal
    assert not found.notes or "time limit" not in found.notes[-1]
