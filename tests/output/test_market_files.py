import math

import numpy as np
import pytest
from output_samples import (
    AWKWARD_NAMES,
    PLACES,
    PROJECTS,
    ROOMMATES,
    STUDENTS,
    needs_another_seat,
    paired_in_turn,
)

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.names import loose
from pairwell.output.files import write_market
from pairwell.output.files.write_market import edge_csv, save_market


@pytest.fixture(params=["plain", "polars", "parquet"])
def path(request, tmp_path, monkeypatch):
    if request.param == "polars":
        monkeypatch.setattr(write_market, "_POLARS_FROM", 0)
        monkeypatch.setattr(write_market, "_ROWS_AT_ONCE", 2)
    return tmp_path / ("edges.parquet" if request.param == "parquet" else "edges.csv")


def test_one_row_per_possible_pairing():
    assert b"".join(edge_csv(unwrap(pw.Market.from_rankings(ROOMMATES)))).decode() == (
        "\ufeffa,b,score_a,score_b\nAnn,Bo,2,1\nAnn,Cy,1,2\nBo,Cy,2,1\nDi,Émile,1,2\n"
    )


def test_numbers_read_back_exactly(path):
    market = pw.Market.from_edges(
        ["x", "y", "x"],
        ["y", "z", "y"],
        [0.1, -1e-7, 1e300],
        [1, -2, 3],
        weight=[0.25, 0, -1],
        gamma_a=[0, 1.5, math.inf],
        delta_b=2,
    )
    assert save_market(unwrap(market), path) == []
    before, after = unwrap(market).graph, unwrap(pw.read(path)).graph
    for column in "a", "b", "score_a", "score_b", "weight", "thresholds":
        np.testing.assert_array_equal(getattr(after, column), getattr(before, column))


def test_awkward_names_and_ids_read_back(path, tmp_path):
    save_market(unwrap(paired_in_turn(AWKWARD_NAMES)), path)
    assert {*map(loose, pw.read(path).agents)} == {*map(loose, AWKWARD_NAMES)}
    (tmp_path / "ids.csv").write_text('a,b,score_a,score_b,id\nx,y,1,1,"=p,q"\nx,y,2,2,007\n')
    save_market(unwrap(pw.read(tmp_path / "ids.csv")), path)
    assert unwrap(pw.read(path)).edge_ids == ("=p,q", "007")


@pytest.mark.parametrize(
    ("a", "b", "two_sided", "stated"),
    [
        (["1", "2"], ["2", "1"], True, True),
        (["x", "y"], ["X", "z"], True, True),
        (["x", "y"], ["p", "q"], True, False),
        (["x", "y"], ["p", "q"], False, True),
        (["x", "y"], ["y", "z"], False, False),
    ],
)
def test_sides_are_stated_only_when_needed(path, a, b, two_sided, stated):
    market = pw.Market.from_edges(a, b, 1, 1, two_sided=two_sided)
    assert (b"sides" in next(edge_csv(unwrap(market)))) == stated
    save_market(unwrap(market), path)
    assert pw.read(path).sides == market.sides


def test_capacities_go_to_a_second_file(path):
    left_out, capacities = save_market(
        unwrap(pw.Market.from_rankings(STUDENTS, PROJECTS, PLACES)), path
    )
    companion = path.with_name("edges-capacities.csv")
    assert left_out.endswith("leaves out Sea.")
    assert str(companion) in capacities
    assert companion.read_text() == "name,capacity\nLab,2\nZoo,3\n"


def test_capacities_of_shared_and_awkward_names_read_back(path):
    market = pw.Market.from_edges(
        ["1", "=2"], ["1", "1"], 1, 1, capacities={"a:1": 3, "b:1": 2, "=2": 0}, two_sided=True
    )
    save_market(unwrap(market), path)
    again = pw.read(path, capacities=path.with_name("edges-capacities.csv"))
    assert unwrap(again).graph.capacity.tolist() == [3, 0, 2]


def test_rankings_say_what_they_lose(tmp_path):
    market = pw.Market.from_edges(["x"], ["y"], 1, 1, weight=2, gamma_a=1)
    [note] = save_market(unwrap(market), tmp_path / "lists.json")
    assert note.startswith("Rankings cannot hold the weights and thresholds.")


def test_couples_are_noted_or_kept(tmp_path):
    notes = save_market(unwrap(needs_another_seat()), tmp_path / "edges.csv")
    assert any("cannot hold couples" in note for note in notes)
    assert save_market(unwrap(needs_another_seat()), tmp_path / "lists.json") == []
    assert pw.stable(pw.read(tmp_path / "lists.json")).capacity_changes == {"A": 1}
