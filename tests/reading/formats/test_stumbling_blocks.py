"""Input that users of other solvers trip over."""

import numpy as np
import pytest
from formats_support import read

import pairwell as pw

from_rankings = pw.Market.from_rankings


def complete_lists(count, seed):
    return np.random.default_rng(seed).random((count, count)).argsort()


def test_complete_lists_of_400():
    sides = [complete_lists(400, seed) for seed in (0, 1)]
    lines = [" ".join(map(str, [v, *row])) for side in sides for v, row in enumerate(side.tolist())]
    from_file = pw.stable(read("400 400\n" + "\n".join(lines)))
    from_arrays = pw.stable(from_rankings(*(dict(enumerate(side)) for side in sides)))
    assert from_file.size == 400
    assert {(int(a), int(b)) for a, b in from_file.pairs} == set(from_arrays.pairs)


@pytest.mark.parametrize(
    "text", ["2\n2\n1\n", '{"1": [2], "2": [1]}', "a,b,rank_a,rank_b\n1,2,1,1"]
)
def test_two_people_only(text):
    assert pw.stable(read(text)).pairs == [("1", "2")]


def test_an_odd_number_of_people():
    result = pw.stable(read("3\n2 3\n1 3\n1 2\n"))
    assert (result.pairs, result.unmatched) == ([("1", "2")], ["3"])


def test_short_lists():
    result = pw.stable(read("5\n2\n1 3\n2 4\n3\n\n"))
    assert (result.pairs, result.unmatched) == ([("1", "2"), ("3", "4")], ["5"])


def test_entries_that_are_not_returned():
    market = read("3\n3 2\n1\n2\n")
    assert market.rankings() == {"1": ["2"], "2": ["1"], "3": []}
    assert "2 one-way choices were set aside" in market.notes[-1]


@pytest.mark.parametrize("header", ["3 2", "0\n3\n2"])
def test_hospitals_that_rank_non_applicants(header):
    market = read(f"{header}\n1 1\n2 1\n3 2\n1 2 3 2 1\n2 1 1 2 3\n")
    assert sorted(pw.stable(market).pairs) == [("1", "1"), ("2", "1"), ("3", "2")]
    assert "3 one-way choices were set aside" in market.notes[-1]


def test_numpy_arrays_as_lists():
    market = from_rankings({"x": np.array(["z", "y"]), "y": np.array(["x"]), "z": np.array(["x"])})
    assert market.rankings() == {"x": ["z", "y"], "y": ["x"], "z": ["x"]}


def test_both_sides_numbered_from_0():
    markets = [
        read("2 2\n0 1\n1 0 1\n0 1\n1 0 1\n"),
        read('{"a": {"0": [1], "1": [0, 1]}, "b": {"0": [1], "1": [0, 1]}}'),
        read("a,b,rank_a,rank_b\n0,1,1,1\n1,0,1,1\n1,1,2,2\n", two_sided=True),
    ]
    for market in markets:
        assert sorted(pw.stable(market).pairs) == [("0", "1"), ("1", "0")]
    with pytest.raises(pw.InputError, match="--two-sided"):
        read("a,b,rank_a,rank_b\n0,1,1,1\n1,1,2,2\n")


def test_scores_with_one_column_per_agent():
    scores = np.array([[0, 0.1, 0.2], [0.9, 0, 0.3], [0.5, 0.4, 0]])
    market = pw.Market.from_matrix(scores, transposed=True)
    assert market.rankings() == {0: [1, 2], 1: [2, 0], 2: [1, 0]}


def test_lists_with_one_column_per_agent():
    lists = np.array([[2, 1, 4, 3], [3, 3, 1, 1], [4, 4, 2, 2]])
    with pytest.raises(pw.InputError, match=r"from_lists\(matrix\.T - 1\)"):
        pw.Market.from_matrix(lists)
    with pytest.raises(pw.InputError, match="one column per agent"):
        pw.Market.from_lists(lists)
    assert pw.stable(pw.Market.from_lists(lists.T - 1)).pairs == [(0, 1), (2, 3)]
