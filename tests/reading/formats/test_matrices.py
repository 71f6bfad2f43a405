"""Markets from matrices in memory."""

import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
from formats_support import as_sets, mutual_sides
from hypothesis import given
from hypothesis import strategies as st

import pairwell as pw

from_matrix = pw.Market.from_matrix
NAMES = ["Ann", "Bo", "Cy", "Di"]
RANKS = np.array([[0, 1, 2, 3], [1, 0, 3, 2], [1, 2, 0, 3], [1, 3, 2, 0]])
LISTS = {
    "Ann": ["Bo", "Cy", "Di"],
    "Bo": ["Ann", "Di", "Cy"],
    "Cy": ["Ann", "Bo", "Di"],
    "Di": ["Ann", "Cy", "Bo"],
}
FRAME = pd.DataFrame(RANKS, NAMES, NAMES)


@pytest.mark.parametrize(
    "matrix",
    [
        RANKS,
        RANKS.tolist(),
        RANKS.T,
        np.where(RANKS, RANKS, None).tolist(),
        np.ma.masked_equal(RANKS, 0),
        scipy.sparse.csr_array(RANKS),
        pd.DataFrame(RANKS),
        pl.DataFrame(RANKS),
    ],
)
def test_kinds_of_matrix(matrix):
    assert from_matrix(matrix, names=NAMES, best="low").rankings() == LISTS


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME[NAMES[::-1]].rename(columns=str.upper),
        FRAME.reset_index(),
        FRAME.reset_index(drop=True),
        FRAME.astype("Int64").replace(0, pd.NA),
        pl.DataFrame({"name": NAMES} | FRAME.to_dict("list")),
    ],
)
def test_frames_bring_their_names(frame):
    assert from_matrix(frame, best="low").rankings() == LISTS


def test_the_callers_matrix_is_left_alone():
    scores = np.full((3, 3), 0.5)
    assert from_matrix(scores).n_edges == 3
    assert (scores == 0.5).all()


def test_scores_that_cannot_be_ranks_need_no_option():
    market = from_matrix(
        [[9, 0.3, 0.1 + 0.2, 0.7], [0.5, 0, 0, 0], [0.5, 0, 0, -1], [0.5, 0, 1, 0]]
    )
    assert market.rankings() == {0: [3, [1, 2]], 1: [0], 2: [0], 3: [0]}
    assert from_matrix(-RANKS, names=NAMES).rankings() == LISTS


def test_one_oblong_matrix_has_a_side_that_ranks_nobody():
    market = from_matrix(
        [[1, 2], [2, 1], [1, 0]], best="low", second_names=["P", "Q"], capacities={"P": 2}
    )
    assert market.rankings("b") == {"P": [[0, 1, 2]], "Q": [[0, 1]]}
    assert sorted(pw.stable(market).pairs) == [(0, "P"), (1, "Q"), (2, "P")]


def test_someone_with_a_column_but_no_row():
    market = from_matrix(FRAME[:3], best="low", two_sided=False, unlisted="last")
    assert market.rankings()["Di"] == [["Ann", "Bo", "Cy"]]


def ranks_of(lists, others):
    places = [
        {x: at for at, tie in enumerate(ties, 1) for x in tie} for ties in as_sets(lists).values()
    ]
    return pd.DataFrame(places, list(lists), others, float)


@given(st.data(), st.booleans(), st.booleans(), st.integers(2, 3))
def test_two_sides_either_way_round(data, as_frames, second_turned, count):
    a, b = data.draw(mutual_sides(["x", "y", "z"], ["p", "q", "r"][:count]))
    first, second = ranks_of(a, list(b)), ranks_of(b, list(a))
    second = second.T if second_turned else second
    options = {"best": "low", "transposed": False}
    if as_frames:
        market = from_matrix(first, second.iloc[::-1, ::-1], **options)
    else:
        options["transposed"] = second_turned and count == 3 and "second"
        market = from_matrix(first.values, second.values, names=a, second_names=b, **options)
    assert as_sets(market.rankings()) == as_sets(a | b)


@pytest.mark.parametrize("turns", [(False, False), (False, True), (True, True), (True, False)])
def test_square_ranks_show_which_way_they_run(turns):
    ranks = np.array([[1, 2, 3], [1, 2, 3], [1, 3, 2]])
    market = from_matrix(*(ranks.T if turn else ranks for turn in turns), best="low")
    assert (
        market.rankings("a") == market.rankings("b") == {0: [0, 1, 2], 1: [0, 1, 2], 2: [0, 2, 1]}
    )


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ([RANKS], {}, 'best="low" or best="high"'),
        ([RANKS], {"best": "lowest"}, "best is 'lowest'"),
        ([RANKS], {"names": NAMES[:3]}, "3 names for 4 agents"),
        ([RANKS], {"names": ["x"] * 4}, 'Two agents are called "x"'),
        ([RANKS[:3]], {"two_sided": False}, "a square one"),
        ([RANKS, RANKS[:3]], {}, "must have 4 rows and 4 columns"),
        ([RANKS, RANKS], {"best": "low"}, "Add 1 if these are ranks from 0"),
        ([FRAME.rename(columns={"Ann": "Anne"})], {}, "two_sided=True or False"),
        ([FRAME, FRAME.rename(columns={"Ann": "Anne"})], {}, 'Did you mean "Ann"?'),
        ([[[1, 2], [1]]], {}, "equally long rows of numbers"),
        ([[["Bo"], ["Ann"]]], {}, "use Market.from_rankings"),
        ([[]], {}, "has shape (0,)"),
        ([[[0, np.inf], [1, 0]]], {}, 'infinite in row "0", column "1"'),
        ([scipy.sparse.csr_array((10**5, 10**5))], {}, "the limit is"),
    ],
)
def test_faults_are_named(arguments, options, message):
    with pytest.raises(pw.InputError, match=re.escape(message)):
        from_matrix(*arguments, **options)
