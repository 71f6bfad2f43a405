from pathlib import Path

import pytest

import pairwell as pw
from pairwell.reading.couples_table import read_couples
from pairwell.reading.files.documents import load

EXAMPLES = Path(__file__).parents[3] / "examples"
KNOWN = ["Ada", "Ben", "Cleo", "Dara", "City", "Valley", "Resident 1", "Resident 2"]
OWN = {("Ada", "Ben"): None, ("Cleo", "Dara"): None}
JOINT = {("Ada", "Ben"): [[("City", "Valley")], [("City", None)]]}


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "couples.csv").write_text(text)
        return read_couples(load(tmp_path / "couples.csv").tables[0], KNOWN)

    return read


@pytest.mark.parametrize("header", ["", "Member 1,Member 2\n", "a,b\n", "Wer,Mit wem\n"])
def test_two_columns_mean_own_lists(read, header):
    assert read(f"{header}Ada,Ben\nCleo,Dara\n") == OWN


def test_names_that_look_like_headings_are_kept(read):
    assert read("Resident 1,Resident 2\n") == {("Resident 1", "Resident 2"): None}


@pytest.mark.parametrize(
    "text",
    [
        "Ada,Ben,City,Valley\nAda,Ben,City,\n",
        "Ada,Ben,City,Valley\n,,City,-\n",
        "Ada,Ben,City,Valley\nben,ada,none,City\n",
        "Ada,Ben,City,,2\nAda,Ben,City,Valley,1\n",
        "Wer 1,Wer 2,Ort 1,Ort 2,Rang\nAda,Ben,City,,2\nAda,Ben,City,Valley,1\n",
        "Id,Rank,Name 1,Place 1,Name 2,Place 2\n7,2,Ada,City,Ben,\n7,1,Ada,City,Ben,Valley\n",
        "Member 1,Member 2,Place 1,Place 2,Score\nAda,Ben,City,,2\nAda,Ben,City,Valley,9\n",
    ],
)
def test_joint_lists(read, text):
    assert read(text) == JOINT


def test_equal_ranks_tie_and_kinds_mix(read):
    assert read("Cleo,Dara\nAda,Ben,City,City,1\nAda,Ben,Valley,Valley,1\n") == {
        ("Cleo", "Dara"): None,
        ("Ada", "Ben"): [[("City", "City"), ("Valley", "Valley")]],
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Member 1,Member 2\n", "no couples"),
        ("Ada\nBen\n", "has 1 column"),
        ("Ada,Ben\nCleo,\n", "row 2.*a member is missing"),
        ("Adda,Benn\nCleo,Dara\n", 'row 1.*nobody is called "Adda". Did you mean "Ada"'),
        ("Ada,Ben,City,Valley\nAda,Ben,City,Vally\n", 'row 2.*Did you mean "Valley"'),
        ("Ada,Ben,City,Valley,1\nAda,Ben,City,,top\n", 'row 2.*"top" is not a number'),
    ],
)
def test_faults_are_placed(read, text, message):
    with pytest.raises(pw.InputError, match=message):
        read(text)


@pytest.mark.parametrize(("table", "changes"), [("couples", {"City": 1}), ("joint-lists", {})])
def test_the_examples(table, changes):
    files = EXAMPLES / "residents.csv", EXAMPLES / "residents-hospitals.csv"
    result = pw.stable(pw.read(*files, couples=EXAMPLES / f"residents-{table}.csv"))
    assert (result.size, result.capacity_changes) == (8, changes)
