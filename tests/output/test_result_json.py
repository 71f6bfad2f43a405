import hashlib
import json
import math
from datetime import date
from unittest.mock import ANY

import numpy as np
import pytest
from output_samples import ROOMMATES, made_up, paired_in_turn, roommates

import pairwell as pw
from pairwell.api import unwrap
from pairwell.api.matching import Matching
from pairwell.output.outcomes import render


def strictly(result):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    stored = json.loads(render(unwrap(result), ".json"), parse_constant=refuse)
    assert stored == result.to_dict()
    return stored


def test_the_stored_format():
    stored = strictly(roommates())
    assert sorted(stored.pop("cycles")[0]) == ["Ann", "Bo", "Cy"]
    assert (len(stored.pop("notes")), stored.pop("unmet")) == (1, [])
    assert stored == {
        "format": 1,
        "version": pw.__version__,
        "goal": "stable",
        "seed": 0,
        "size": 2.5,
        "upper_bound": 2.5,
        "optimal": True,
        "proved": True,
        "whole_exists": None,
        "profile": [2.5, 2.5],
        "ranks_optimal": ANY,
        "ranks_gap": ANY,
        "matches": [
            {"a": "Ann", "b": "Bo", "share": 0.5, "edge": 0, "rank_a": 1, "rank_b": 2},
            {"a": "Ann", "b": "Cy", "share": 0.5, "edge": 1, "rank_a": 2, "rank_b": 1},
            {"a": "Bo", "b": "Cy", "share": 0.5, "edge": 2, "rank_a": 1, "rank_b": 2},
            {"a": "Di", "b": "Émile", "share": 1.0, "edge": 3, "rank_a": 2, "rank_b": 1},
        ],
        "unmatched": ["Flo"],
        "blocking": [],
        "capacity_changes": {},
        "options": {},
        "read_options": {},
        "sources": [],
    }


def test_names_of_any_kind_stay_strict_json_and_are_found_again():
    names = [1, "1", 2.5, math.inf, ("x", 1), (("x",), 2), date(2026, 1, 2), np.int64(7)]
    market = paired_in_turn([*names, "\udc80", frozenset([3])])
    stored = strictly(pw.stable(market))
    assert [(match["a"], match["b"]) for match in stored["matches"]][:3] == [
        (1, "1"),
        (2.5, "inf"),
        (["x", 1], "(('x',), 2)"),
    ]
    assert pw.check(market, stored).ok


def test_an_infinite_threshold_survives():
    market = pw.Market.from_rankings(ROOMMATES)
    stored = strictly(pw.stable(market, gamma=math.inf))
    assert pw.check(market, stored | {"matches": []}).ok


def test_sides_that_share_names_are_told_apart():
    market = pw.Market.from_rankings({1: [2], 2: [], 3: []}, {1: [], 2: [1]})
    stored = strictly(Matching(made_up(market, [0], 1.0, capacity_changes={4: 1}), market))
    assert (stored["unmatched_a"], stored["unmatched_b"]) == ([2, 3], [1])
    assert stored["capacity_changes"] == {"b:2": 1}
    assert unwrap(market).names.index("b:2") == 4


def test_a_run_can_be_repeated_from_its_json(tmp_path):
    path = tmp_path / "lists.json"
    path.write_text(json.dumps(ROOMMATES))
    stored = strictly(pw.stable(pw.read(path, unlisted="last"), rounds=2, gamma=1.5, seed=9))
    [source] = stored["sources"]
    assert source["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    market = pw.read(source["name"], **stored["read_options"])
    assert pw.stable(market, seed=stored["seed"], **stored["options"]).to_dict() == stored


def test_a_popular_result_keeps_its_certificate():
    market = pw.Market.from_rankings(ROOMMATES)
    stored = strictly(pw.popular(market))
    assert "potentials" in stored["certificate"]
    assert pw.check(market, stored, "popular").ok


@pytest.mark.parametrize("solve", [pw.stable, pw.popular])
def test_a_handout_holds_only_who_is_with_whom(solve):
    result = solve(pw.Market.from_rankings(ROOMMATES))
    stored = json.loads(render(unwrap(result), ".json", handout=True))
    assert stored.keys() == {"format", "matches", "unmatched"}
    assert stored["matches"][-1] == {"a": "Di", "b": "Émile", "share": 1.0}
