"""Sentences and figures that an organiser acts on, where they are easy to get wrong."""

import io

import openpyxl
import pytest

import pairwell as pw

RING = {"Ann": ["Bo", "Cy"], "Bo": ["Cy", "Ann"], "Cy": ["Ann", "Bo"]}
PUPILS = {f"Pupil {i}": ["Clay", "Drums"] for i in range(9)}


def sheets(result, tmp_path, **options):
    result.save(tmp_path / "out.xlsx", **options)
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "out.xlsx").read_bytes()))
    return book.active.title, {sheet.title: list(sheet.values) for sheet in book}


def test_the_bound_of_whole_pairs_is_about_whole_pairs():
    text = str(pw.stable(pw.Market.from_rankings(RING), whole=True))
    assert "Placed 2; no arrangement in whole pairs places more." in text


def test_someone_in_a_pair_and_in_a_ring_counts_as_paired():
    lists = {"Ann": ["Bo", "Cy"], "Bo": ["Cy", "Ann"], "Cy": ["Di", "Ann", "Bo"], "Di": ["Cy"]}
    text = str(pw.stable(pw.Market.from_rankings(lists, capacities={"Cy": 2})))
    assert text.startswith(
        "2 of 4 people are paired (1 pair) and 3 are in an odd cycle (1 of them paired too)."
    )


def test_a_member_of_a_couple_has_the_rank_of_the_best_pair_with_that_place():
    hospitals = {"A": ["Sam", "Ada"], "B": ["Ben"], "C": ["Ben"], "D": ["Ada"]}
    joint = {("Ada", "Ben"): [("A", "B"), ("A", "C"), ("D", "B"), ("D", "C")]}
    market = pw.Market.from_rankings({"Sam": ["A"]}, hospitals, couples=joint)
    result = pw.stable(market)
    assert {m["a"]: m["rank_a"] for m in result.to_dict()["matches"]} == {
        "Sam": 1,
        "Ada": 3,
        "Ben": 1,
    }
    assert pw.explain(market, result, "Ada").summary == "Ada is with D (3rd choice)."


def test_a_vast_capacity_is_told_as_it_was_given(tmp_path):
    market = pw.Market.from_rankings({"Ann": ["Hall"]}, ["Hall"], {"Hall": 10**12})
    result = pw.stable(market)
    result.save(tmp_path / "report.html")
    for text in str(result), str(pw.explain(market, result, "Hall")):
        assert "1 of 1,000,000,000,000 places filled" in text
    assert "100,000,00" not in (tmp_path / "report.html").read_text("utf-8")


def test_a_name_too_long_for_a_cell_is_refused_and_not_cut(tmp_path):
    long = "x" * 32_768
    with pytest.raises(pw.InputError, match=r"32,768 characters.*save as \.csv"):
        pw.stable(pw.Market.from_rankings({long: ["Bo"], "Bo": [long]})).save(tmp_path / "o.xlsx")
    assert list(tmp_path.iterdir()) == []


def test_places_are_not_counted_as_people_and_the_remedy_is_true():
    market = pw.Market.from_rankings(PUPILS, ["Clay", "Drums"])
    text = str(pw.stable(market))
    assert text.startswith("2 of 9 applicants are placed; every place is filled.")
    assert "--capacity 5 would make room for all." in text
    roomy = pw.stable(market.with_rules(capacity=5))
    assert roomy.size == 9
    assert "--capacity" not in str(roomy)


def test_unlisted_last_places_as_many_as_the_result_says():
    lists = {name: ["Ann"] for name in ["Bo", "Cy", "Di", "Ed", "Flo", "Gus"]} | {"Ann": ["Bo"]}
    assert "--unlisted last would place 6," in str(pw.stable(pw.Market.from_rankings(lists)))
    assert pw.stable(pw.Market.from_rankings(lists, unlisted="last"), whole=True).size == 3


def test_not_being_listed_is_no_tie():
    lists = {"Ann": ["Cy"], "Bo": ["Cy"], "Cy": []}
    market = pw.Market.from_rankings(lists, unlisted="last")
    why = str(pw.explain(market, [("Bo", "Cy")], "Ann"))
    assert "did not list Ann either" in why
    assert "tie" not in why


def test_the_profile_counts_applicants_or_a_side():
    places = {"Clay": ["Bo", "Ann", "Cy"], "Drums": ["Cy"]}
    lists = {"Ann": ["Clay"], "Bo": ["Clay"], "Cy": ["Clay", "Drums"]}
    result = pw.stable(pw.Market.from_rankings(lists, places, {"Clay": 2}))
    assert (result.profile(), result.profile("b"), result.profile("both")) == (
        [2, 1],
        [2, 1],
        [4, 2],
    )
    assert (result.to_dict()["profile"], result.ranks_optimal) == ([2, 1], True)
    assert "Choices met: 1st 2, 2nd 1.\n" in str(result)
    assert "gives the applicants better choices overall (proved)." in str(result)
    with pytest.raises(pw.InputError, match="side is 'c'"):
        result.profile("c")


def test_a_workbook_opens_on_the_sheet_to_print_and_a_handout_calls_no_place_unmatched(tmp_path):
    market = pw.Market.from_rankings({"Ann": ["Clay"], "Bo": []}, ["Clay", "Drums"], {"Clay": 2})
    result = pw.stable(market)
    active, book = sheets(result, tmp_path, handout=True)
    assert active == "To print"
    assert book["Places"][1:] == [("Clay", "Ann"), ("Drums", "(nobody)"), ("Unmatched", "Bo")]
    assert book["Unmatched"][1:] == [("Bo", "a")]
    result.save(tmp_path / "out.html", handout=True)
    assert (tmp_path / "out.html").read_text("utf-8").count("<em>Unmatched</em>") == 1


def test_a_handout_numbers_the_rooms_by_name(tmp_path):
    lists = {"Zed": ["Cy"], "Cy": ["Zed"], "Di": ["Ann"], "Ann": ["Di"]}
    result = pw.stable(pw.Market.from_rankings(lists))
    rooms = [("Room 1", "Ann"), ("Room 1", "Di"), ("Room 2", "Cy"), ("Room 2", "Zed")]
    assert sheets(result, tmp_path, handout=True)[1]["Rooms"][1:] == rooms
    result.save(tmp_path / "out.html", handout=True)
    assert "Zed</bdi><br><small>Room 2</small>" in (tmp_path / "out.html").read_text("utf-8")


def test_explain_names_the_rule_that_stood_in_the_way():
    market = pw.Market.from_rankings(RING).with_rules(apart=[("Ann", "Bo")], without=["Cy"])
    result = pw.stable(market)
    why = str(pw.explain(market, result, "Ann"))
    assert "Why not Bo (1st choice)? By the rules, Ann and Bo must be apart." in why
    assert str(pw.explain(market, result, "Cy")) == "By the rules, Cy takes no part."
    assert (result.unmatched, str(result)[:13]) == (["Ann", "Bo"], "0 of 2 people")


def test_the_remedy_does_not_deny_a_capacity_that_was_given():
    market = pw.Market.from_rankings(PUPILS, ["Clay", "Drums"])
    said = "There are only 4 places for 9. --capacity 5 would"
    assert said in str(pw.stable(market.with_rules(capacity=2)))
    assert "--capacity 7 would" in str(pw.stable(market.with_rules(capacity={"Clay": 2})))
    assert "There is only 1 place for 9," in str(pw.stable(market.with_rules(without=["Clay"])))


def test_places_that_rank_nobody_are_not_said_to_have_ranked():
    lists = {"Ann": ["Clay"], "Bo": []}
    market = pw.Market.from_rankings(lists, ["Clay"], {"Clay": 2}, unlisted="last")
    assert " here" not in str(pw.stable(market))


def test_popularity_is_claimed_only_under_the_rules():
    text = str(pw.popular(pw.Market.from_rankings(RING).with_rules(apart=[("Ann", "Bo")])))
    assert "no other arrangement under the rules would win" in text
    assert "that is popular under the rules places more" in text


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ({"without": ["Bo"]}, "Ann is with North (1st choice)."),
        ({"without": ["South"]}, "A rule stands in the way: South is left out."),
        ({"apart": [("Bo", "South")]}, "A rule stands in the way: Bo and South must be apart."),
        ({"not_again": [[("Bo", "South")]]}, "Bo and South were together before."),
    ],
)
def test_a_couple_is_not_said_to_block_with_places_that_a_rule_bars(rules, said):
    hospitals = {"North": ["Ann", "Cy"], "South": ["Bo", "Cy"]}
    joint = {("Ann", "Bo"): [("North", "South")]}
    market = pw.Market.from_rankings({"Cy": ["North", "South"]}, hospitals, couples=joint)
    market = market.with_rules(**rules)
    result = pw.stable(market)
    for given in result, result.to_dict():
        assert said in str(pw.explain(market, given, "Ann"))
        assert not any("blocking" in str(pw.explain(market, given, v)) for v in market.agents)
