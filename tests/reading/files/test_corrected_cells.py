import pytest

from pairwell.jobs.files import HeldFile
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError

FILES = {
    "source": HeldFile("a.csv", b"Pupil,First choice,Second choice\nSam,Lab,Zoo\nTia,Zoo,Lab\n"),
    "capacities": HeldFile("b.csv", b"Place,Capacity\nLab,2 or 3\nZoo,1\n"),
}


def read(*cells):
    return Job(FILES, {"per_table": {"capacities": {"cells": list(cells)}}}).read()


def test_a_cell_is_corrected_only_while_it_says_what_it_said():
    market = read(
        {"row": 2, "column": "B", "was": "2 or 3", "now": "3"},
        {"row": 3, "column": "B", "was": "one", "now": "5"},
    )
    assert [market.capacity_of(market.names.index(name)) for name in ("Lab", "Zoo")] == [3, 1]
    assert 'In b.csv, cell B2 was corrected from "2 or 3" to "3".' in market.notes
    assert 'Cell B3 no longer says "one", so it was not corrected to "5".' in market.notes


def test_a_malformed_correction_is_refused():
    with pytest.raises(InputError, match="Use a list like"):
        read({"row": "2"})
