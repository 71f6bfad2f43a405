"""Messages that must name the right thing."""

import io
import json

import pytest

import pairwell as pw
from pairwell.cli import main


def test_a_bad_minimum_in_a_grid_is_called_a_minimum():
    grid = b"Rank,Lab,Farm\nAnn,1,2\nBo,2,1\nMinimum,1.5,\nCapacity,2,2"
    with pytest.raises(pw.InputError, match="is not a minimum"):
        pw.read(io.BytesIO(grid))


def test_a_blocking_pair_within_the_trio_is_marked(tmp_path, capsys):
    ring = {"Ann": ["Bo", "Cy"], "Bo": ["Cy", "Ann"], "Cy": ["Ann", "Bo"]}
    (tmp_path / "ring.json").write_text(json.dumps(ring))
    assert main(["solve", str(tmp_path / "ring.json"), "--trio"]) == 0
    assert "(both are in the trio)" in capsys.readouterr().out


def test_a_name_that_two_share_in_the_second_file_lists_both():
    first = b"Name,First choice\nAnn Roe,Ben Lee\nCy Fox,Di Orr\nEd Poe,Flo Ash\n"
    second = b"Name,Email,First choice\nBen Lee,b1@x.org,d@x.org\nBen Lee,b2@x.org,f@x.org\n"
    second += b"Di Orr,d@x.org,b1@x.org\nFlo Ash,f@x.org,b2@x.org\n"
    with pytest.raises(pw.InputError, match=r"b1@x\.org.*b2@x\.org"):
        pw.read(io.BytesIO(first), io.BytesIO(second), two_sided=False)
