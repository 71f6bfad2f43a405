"""Groups under every kind of limit, as a rule or a wish: the proof and the search, each alone."""

import pytest
from all_rules_oracle import arrangement_of, random_job

import pairwell as pw
from pairwell.goals.groups import best, feasibility
from pairwell.kernels.runtime import forced


def solved_as_enumerated(job, goal):
    if (expected := job.best(goal)) is None:
        with pytest.raises(pw.InfeasibleError) as caught:
            job.solve(goal)
        assert "may be" not in str(caught.value)
        return None
    found = job.solve(goal)
    arrangement = arrangement_of(found)
    assert job.allows(arrangement)
    assert job.objective(arrangement, goal) == expected
    assert bool(found.unmet) == bool(job.shortfall(arrangement))
    return found


@pytest.mark.parametrize("batch", range(4))
def test_the_proof_alone_finds_the_best(monkeypatch, batch):
    for module in best, feasibility:
        monkeypatch.setattr(module, "search", lambda problem, begun, *rest: begun)
    for seed in range(40 * batch, 40 * batch + 40):
        found = solved_as_enumerated(random_job(seed, "groups"), "groups")
        assert found is None or found.optimal


@pytest.mark.parametrize("batch", range(4))
def test_the_search_alone_finds_the_best(monkeypatch, batch):
    for module in best, feasibility:
        monkeypatch.setattr(module, "is_small", lambda pool: False)
    with forced(compiled=True):
        for seed in range(40 * batch, 40 * batch + 40):
            solved_as_enumerated(random_job(seed, "groups"), "groups")


def test_rules_and_wishes_hold_in_each_slot():
    with forced(compiled=True):
        for seed in range(30):
            solved_as_enumerated(random_job(seed, "groups", slots=2), "slots")
