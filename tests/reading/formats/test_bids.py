"""PrefLib's bids: each category is a tie, and whatever is in none is a conflict."""

import pytest
from survey_files import read, refusal, wishes

HEADER = """\
# DATA TYPE: cat
# NUMBER ALTERNATIVES: 4
# CATEGORY NAME 1: Yes
# CATEGORY NAME 2: Maybe
# CATEGORY NAME 3: No
"""
BIDS = HEADER + "2: {1,2},{},3\n1: 4, {1, 3}, {2}\n"


def test_each_category_is_a_tie():
    assert wishes(read(BIDS), "a") == {"1": "1 = 2 > 3", "2": "1 = 2 > 3", "3": "4 > 1 = 3 > 2"}


def test_a_scale_keeps_some_categories():
    assert wishes(read(BIDS, scale="yes > Maybe"), "a") == {
        "1": "1 = 2",
        "2": "1 = 2",
        "3": "4 > 1 = 3",
    }
    assert '"Yes", "Maybe" or "No"' in refusal(BIDS, scale="Perhaps")


@pytest.mark.parametrize("line", ["1: {1},{2}", "1: {1,{2}},{},{}", "1: {1},{},{9}"])
def test_a_faulty_line_is_named(line):
    assert "line 6" in refusal(HEADER + line)
