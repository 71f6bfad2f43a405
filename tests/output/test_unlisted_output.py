"""With `unlisted="last"`, no output needs the pairs that nobody listed."""

import pytest

import pairwell as pw
from pairwell.api import unwrap
from pairwell.reading.results import read_result

LISTS = {"Ann": ["Bo"], "Bo": ["Cy"], "Cy": ["Bo"], "Di": [], "Ed": ["Bo"], "Flo": [], "Gus": []}
PUPILS = {"Ann": ["Clay"], "Bo": ["Clay", "Film"], "Cy": ["Clay"], "Di": ["Clay"]}


@pytest.mark.parametrize(
    "given",
    [(LISTS, None, None), (PUPILS, ["Clay", "Film", "Drums"], {"Clay": 2, "Film": 2})],
    ids=["one pool", "two sides"],
)
@pytest.mark.parametrize("whole", [False, True])
def test_nothing_writes_out_every_pair(given, whole, tmp_path):
    first, second, capacities = given
    market = pw.Market.from_rankings(first, second, capacities=capacities, unlisted="last")
    result = pw.stable(market, whole=whole)
    assert "Ann" in str(result)
    for suffix in "json", "csv", "xlsx", "html":
        result.save(path := tmp_path / f"result.{suffix}")
        assert suffix == "html" or pw.check(market, read_result(path).matching(unwrap(market))[0])
    for who in market.agents:
        assert who in str(pw.explain(market, result, who))
        assert who == "Di" or "together" in str(pw.explain(market, result, who, "Di"))
    assert "arrays" not in vars(unwrap(market).graph.pairs)


def test_one_whom_all_avoid_is_not_told_that_both_must_list_each_other():
    lists, avoid = {"Ann": ["Cy"], "Bo": [], "Cy": []}, [("Ann", "Cy"), ("Cy", "Bo")]
    market = pw.Market.from_rankings(lists, avoid=avoid, unlisted="last")
    said = pw.explain(market, pw.stable(market), "Cy").reasons
    assert said == ("Every pairing for Cy was ruled out before the matching began.",)
