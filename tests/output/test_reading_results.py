import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from output_samples import AWKWARD_NAMES, ROOMMATES, needs_another_seat, paired_in_turn

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.escaping import tidy
from pairwell.reading.results import read_result

SUFFIXES = [".json", ".csv", ".xlsx"]
NAMES = st.text(st.characters(codec="utf-8"), min_size=1).filter(tidy)


def reopened(result, path, **options):
    result.save(path, **options)
    return read_result(path).matching(unwrap(result.market))[0]


def pairs_in(stored):
    return [(match["a"], match["b"]) for match in stored["matches"]]


def from_text(tmp_path, text, market=None):
    (tmp_path / "pairs.csv").write_text(text, encoding="utf-8")
    market = market or pw.Market.from_rankings(ROOMMATES)
    return read_result(tmp_path / "pairs.csv").matching(unwrap(market))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_awkward_names_read_back_unchanged(tmp_path, suffix):
    result = pw.stable(
        paired_in_turn([*AWKWARD_NAMES, "\0", "\ud800", 1, "1", "ann", "Ann", -5, "a  b"])
    )
    assert pairs_in(reopened(result, tmp_path / f"out{suffix}")) == result.pairs


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=40)
@given(names=st.lists(NAMES, min_size=4, max_size=4, unique=True))
def test_any_names_read_back_unchanged(tmp_path, suffix, names):
    result = pw.stable(paired_in_turn(names))
    assert pairs_in(reopened(result, tmp_path / f"out{suffix}")) == result.pairs


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_handout_can_be_checked_too(tmp_path, suffix):
    market = pw.Market.from_rankings(ROOMMATES | {"=x": ["'y"], "'y": ["=x"]})
    stored = reopened(pw.stable(market), tmp_path / f"out{suffix}", handout=True)
    assert pw.check(market, stored).ok


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_thresholds_survive(tmp_path, suffix):
    market = pw.Market.from_edges(list("ABC"), list("BCD"), [1, 2, 1], [1, 2, 1])
    stored = reopened(pw.stable(market, gamma=2), tmp_path / f"out{suffix}")
    assert pairs_in(stored) == [("A", "B"), ("C", "D")]
    assert pw.check(market, stored).ok
    assert not pw.check(market, pairs_in(stored)).ok


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_capacity_changes_survive(tmp_path, suffix):
    market = needs_another_seat()
    stored = reopened(pw.stable(market), tmp_path / f"out{suffix}")
    assert stored["capacity_changes"] == {"A": 1}
    assert pw.check(market, stored).ok


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_contracts_and_shared_names_survive(tmp_path, suffix):
    scores = [1, 2, 1]
    market = pw.Market.from_edges([1, 1, 2], [2, 2, 1], scores, scores, two_sided=True)
    stored = reopened(pw.stable(market), tmp_path / f"out{suffix}")
    assert [match["edge"] for match in stored["matches"]] == [1, 2]
    assert pw.check(market, stored).ok


@pytest.mark.parametrize(
    "text",
    [
        "Ann,Bo\nDi,Émile\n",
        "a,b\nAnn,Bo\nDi,Émile\nFlo,\n",
        "Ann;Bo\r\nBo;Ann\r\nDi;Émile\r\nÉmile;Di\r\n",
        "Room,Partner,Name\n1,Bo,Ann\n2,Émile,Di\n",
        "Flo\nAnn\tBo\nDi\tÉmile\n",
    ],
)
def test_plain_tables_of_pairs(tmp_path, text):
    stored, notes = from_text(tmp_path, text)
    assert (pairs_in(stored), notes) == ([("Ann", "Bo"), ("Di", "Émile")], [])


def test_unknown_headings_are_noted(tmp_path):
    stored, [note] = from_text(tmp_path, "Erste,Zweite\nAnn,Bo\n")
    assert pairs_in(stored) == [("Ann", "Bo")]
    assert note.startswith("Row 1 of")


def test_a_partner_typed_into_an_unmatched_row_is_noted(tmp_path):
    _, notes = from_text(tmp_path, "a,b,share\nDi,Émile,1\nAnn,Bo,0\nFlo,,0\n")
    assert notes == ["With a share of 0, these count as no pair: Ann + Bo."]


@pytest.mark.parametrize("text", ["a,b\nc,d\n", "a,b\na,b\nc,d\n"])
def test_people_called_a_and_b(tmp_path, text):
    stored, _ = from_text(tmp_path, text, paired_in_turn(list("abcd")))
    assert pairs_in(stored) == [("a", "b"), ("c", "d")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\nAnn,Bo\nDi,Emile\n", 'row 3, "b": nobody is called "Emile". Did you mean "Émile"'),
        ("a,b,share\nAnn,Bo,half\n", 'row 2, "share": "half" is not a number'),
        ("Ann,Bo,Cy\nDi,Flo,Émile\n", "two columns of names"),
        ('{"format": 1, "matches": [', "JSON is damaged"),
        ("{" + '"a":[' * 100_000, "JSON is damaged"),
        ('{"format": 2, "matches": []}', "Upgrade pairwell"),
        ('{"matches": [], "read_options": 3}', '"read_options" is damaged'),
        (json.dumps({"matches": [], "read_options": {"capacities": "x.csv"}}), "cannot be used"),
        ("a,b,settings\nAnn,Bo,[1]\n", "settings are damaged"),
        ("<!DOCTYPE html><p>", "a report cannot be read back"),
    ],
    ids=lambda text: text[:20],
)
def test_damaged_results_are_refused(tmp_path, text, message):
    with pytest.raises(pw.InputError, match=message):
        from_text(tmp_path, text)
