"""`stable` and `best_ranks` under quotas, priority and wishes, against enumeration."""

import random

import pytest
from all_rules_oracle import arrangement_of, random_job

import pairwell as pw
from pairwell.goals.rules import passes

MIXES = [
    ["quota"],
    ["quota", "minimum"],
    ["quota", "each", "apart"],
    ["minimum", "supervisors", "together"],
    ["same", "together", "priority"],
    ["balance", "friends"],
]


def job_of(seed, **given):
    return random_job(seed, "places", rules=MIXES[seed % len(MIXES)], **given)


def without_the_program(monkeypatch):
    monkeypatch.setattr(passes, "improve_exactly", lambda *_: None)


def test_all_stable_lists_what_the_definition_does():
    listed = 0
    for seed in range(60):
        job = job_of(seed, places_rank=True) if seed % 4 else random_job(seed, "pairs")
        try:
            found = [arrangement_of(result) for result in pw.all_stable(job.market)]
        except pw.InputError as error:
            assert "cannot honour" in str(error)  # noqa: PT017
            continue
        stable = {one for one in job.arrangements() if job.allows(one) and not job.blocking(one)}
        assert set(found) == stable, seed
        assert len(found) == len(stable)
        listed += bool(found)
    assert listed > 20


def test_check_weighs_the_wishes_before_the_ranks():
    for_the_wishes = 0
    for seed in range(48):
        job = job_of(seed, places_rank=False)
        allowed = [one for one in job.arrangements() if job.allows(one)]
        if not allowed or "priority" in job.rules:
            continue
        least = job.best("ranks")
        largest = [one for one in allowed if job.objective(one, "ranks")[:2] == least[:2]]
        one = random.Random(seed).choice(largest)
        verdict = pw.check(job.market, job.as_result(one), "ranks", favour="a")
        assert verdict.ok == (job.objective(one, "ranks") == least), seed
        for_the_wishes += "nearer to the wishes" in str(verdict)
    assert for_the_wishes > 3


@pytest.mark.parametrize("if_possible", [[], ["quota"]])
def test_nested_quotas_are_proved_by_the_flow_alone(monkeypatch, if_possible):
    without_the_program(monkeypatch)
    solved = 0
    for seed in range(30):
        job = random_job(seed, "places", rules=["each"], places_rank=False)
        job.rules["columns"]["Time"] = {"p": "am", "q": "am", "r": "pm"}
        quotas = [pw.Quota("Kind", "x", seed % 2, 1), pw.Quota("Time", maximum=1)]
        job.rules |= {"quota": quotas, "if_possible": if_possible}
        if (least := job.best("ranks")) is not None:
            result = job.solve("ranks")
            assert job.objective(arrangement_of(result), "ranks") == least
            assert result.ranks_optimal
            solved += 1
    assert solved > 15


def test_upper_quotas_with_strict_places_need_no_search(monkeypatch):
    without_the_program(monkeypatch)
    for seed in range(30):
        job = random_job(seed, "places", rules=["priority"], places_rank=False)
        job.rules["columns"]["Skill"] = {who: at * 7 % 5 for at, who in enumerate(job.lists)}
        job.rules["quota"] = [pw.Quota("Kind", maximum=1)]
        result = pw.stable(job.market)
        assert job.objective(arrangement_of(result), "stable") == job.best("stable")
        assert result.optimal
        assert result.ranks_optimal


def test_keeping_under_wishes_moves_the_fewest_that_stability_allows():
    for seed in range(12):
        job = random_job(seed, "places", rules=["balance", "friends"], places_rank=False)
        every = list(job.arrangements())
        (kept,) = random.Random(seed).choice(every[1:])

        def values(one, job=job, kept=kept):
            blocking, size, *others = job.objective(one, "stable")
            return blocking, size, len(kept - one[0]), *others

        result = pw.stable(job.market, keep=sorted(kept), exact=True)
        assert values(arrangement_of(result)) == min(map(values, every)), seed


def test_where_places_rank_the_stable_goal_names_the_goal_that_takes_the_wish():
    job = random_job(0, "places", rules=["friends"], places_rank=True)
    with pytest.raises(pw.InputError, match="cannot honour friends"):
        pw.stable(job.market)
    assert len(job.solve("ranks").unmet) == job.best("ranks")[2]


@pytest.mark.parametrize("break_ties", [False, True])
def test_priority_goes_first_and_the_lottery_last(break_ties):
    lists = dict.fromkeys(["Ann", "Bo", "Cy", "Di"], ("Clay", "Kites", "Drums"))
    market = pw.Market.from_rankings(lists, ["Clay", "Kites", "Drums"]).with_rules(
        columns={"Year": {"Ann": 1, "Bo": 2, "Cy": 3, "Di": 2}}, priority=["Year:high"]
    )
    results = [dict(pw.stable(market, break_ties=break_ties, seed=s).pairs) for s in range(12)]
    assert all(result["Cy"] == "Clay" and "Ann" not in result for result in results)
    assert {result["Bo"] for result in results} == {"Kites", "Drums"}


def test_a_stopped_stable_search_keeps_the_wishes_that_it_had_met(monkeypatch):
    lists = dict.fromkeys(["Ann", "Bo"], ("Clay", "Kites")) | {"Cy": ["Drums", "Kites", "Clay"]}
    market = pw.Market.from_rankings(lists, ["Clay", "Kites", "Drums"])
    market = market.with_rules(capacity=3, friends={"Cy": ["Ann"]})

    def stopped_with_all_at_kites(search, effort):
        at_kites = search.instance.graph.b == market.agents.index("Kites")
        if not search.is_stable:
            search.offer(at_kites.nonzero()[0])
        raise KeyboardInterrupt

    monkeypatch.setattr(passes, "improve_exactly", stopped_with_all_at_kites)
    result = pw.stable(market)
    assert dict(result.pairs) == {"Ann": "Kites", "Bo": "Clay", "Cy": "Kites"}
    assert not result.unmet
