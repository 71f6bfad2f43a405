"""A time limit or Ctrl-C leaves every goal with a checked result, no worse than its start."""

import itertools
import random
import subprocess
import sys
from dataclasses import replace

import pytest
from all_rules_oracle import Job, arrangement_of

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.engine import progress
from pairwell.goals.solving import solve
from pairwell.goals.table import EVERY_GOAL, GOALS

PEOPLE, PLACES = [f"s{number}" for number in range(12)], list("pqrst")
OPTIONS = {
    "stable": {"exact": True, "favour": "a", "ranks": "total"},
    "ranks": {"favour": "a"},
    "popular": {"break_ties": True},
    "groups": {"size": 3},
    "slots": {"slots": 2},
}


def job_for(goal, has_rules):
    chance = random.Random(1)
    if goal == "groups":
        lists = {who: chance.sample([p for p in PEOPLE if p != who], 2) for who in PEOPLE}
        rules = {"apart": [("s0", lists["s0"][0])]} if has_rules else {}
        return Job("groups", lists, rules=rules, size=3)
    lists = {who: chance.sample(PLACES, 3) for who in PEOPLE}
    orders = {place: chance.sample(PEOPLE, len(PEOPLE)) for place in PLACES}
    ties = {place: [order[:5], order[5:]] for place, order in orders.items()}
    rules = {"without": ["s11"]} if has_rules else {}
    if has_rules and searches(goal):
        rules |= {"minimum": dict.fromkeys(PLACES, 3), "may_close": True}
    return Job("places", lists, ties, dict.fromkeys(PLACES, 3), rules, 2 if goal == "slots" else 1)


def searches(goal):
    return "time_limit" in EVERY_GOAL[goal].options


def checked_value(job, goal, **stopping):
    """Solve, check, and return the objective's values."""
    market, options = unwrap(job.market), OPTIONS.get(goal, {}) | stopping
    if goal in GOALS:
        result = pw.Matching(solve(market, goal, **options), job.market)
    else:
        plan = EVERY_GOAL[goal].solve(market, **options)
        result = (pw.Schedule if goal == "slots" else pw.Grouping)(plan, job.market)
    arrangement = arrangement_of(result)
    assert job.allows(arrangement)
    if goal not in ("stable", "ranks"):  # the oracle judges how near those come
        notion = GOALS[goal].notions[0] if goal in GOALS else "stable"
        assert pw.check(job.market, result, notion).ok
    return replace(job, rules=job.rules | {"columns": {"Skill": {}}}).objective(arrangement, goal)


def ctrl_c_at(call, otherwise=lambda *_: None):
    calls = itertools.count(1)

    def interrupt(*args):
        if next(calls) == call:
            raise KeyboardInterrupt
        return otherwise(*args)

    return interrupt


@pytest.mark.parametrize("has_rules", [False, True])
@pytest.mark.parametrize("goal", EVERY_GOAL)
def test_a_stopped_search_gives_a_checked_result_no_worse_than_its_start(
    monkeypatch, goal, has_rules
):
    job = job_for(goal, has_rules)
    start = checked_value(job, goal, **({"time_limit": 0} if searches(goal) else {}))
    try:
        for call in 1, 2, 4, 8:
            assert checked_value(job, goal, progress=ctrl_c_at(call)) <= start
        for call in 1, 2:  # and while an exact solver is at work
            with monkeypatch.context() as patch:
                patch.setattr(progress, "is_done_soon", ctrl_c_at(call, progress.is_done_soon))
                assert checked_value(job, goal) <= start
    except KeyboardInterrupt as error:
        raise AssertionError("Ctrl-C lost the result") from error


def test_a_search_in_another_thread_is_stopped_when_the_program_ends():
    program = """
import atexit, threading
begun, stopped = threading.Event(), threading.Event()
atexit.register(lambda: print(stopped.is_set()))
from pairwell.goals.engine.progress import Watch
search = stopped.wait, stopped.set, begun.set
threading.Thread(target=Watch().wait_for, args=search, daemon=True).start()
begun.wait()
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120)
    assert (ended.stdout.strip(), ended.stderr) == (b"True", b"")
