"""The report, the hand-out and the notebook table, as text."""

import hashlib
import re

import pairwell as pw
from pairwell.api import unwrap
from pairwell.output.outcomes import render
from pairwell.output.report.figures import charts
from pairwell.output.rooms import in_order
from pairwell.output.view import View

rankings = pw.Market.from_rankings
TRIANGLE = {"Ann": ["Bo", "Cy"], "Bo": ["Cy", "Ann"], "Cy": ["Ann", "Bo"], "Di": ["Ann"]}


def render_report(result, **shown):
    return render(result, ".html", **shown).decode()


def test_the_report_has_what_repeats_the_run(tmp_path):
    file = tmp_path / "edges.csv"
    file.write_text("a,b,score_a,score_b\nAnn,Bo,1,1\n")
    html = render_report(unwrap(pw.stable(pw.read(file), rounds=3, seed=41)))
    assert hashlib.sha256(file.read_bytes()).hexdigest() in html
    assert all(part in html for part in ["rounds=3", ">41<", f"pairwell {pw.__version__}"])
    assert "reveals people’s preferences" in html


def test_a_market_from_no_file_is_hashed_by_its_content():
    def digest(lists):
        return re.search(r"SHA-256 (\w+)", render_report(unwrap(pw.stable(rankings(lists)))))[1]

    assert digest(TRIANGLE) == digest(dict(TRIANGLE)) != digest(TRIANGLE | {"Ann": ["Cy", "Bo"]})


def test_cycles_blocking_pairs_and_capacity_changes_have_sections():
    market = rankings(TRIANGLE)
    halves, whole = (
        render_report(unwrap(pw.stable(market))),
        render_report(unwrap(pw.stable(market, whole=True))),
    )
    assert ("Odd cycles (1)" in halves, halves.count("<circle")) == (True, 3)
    assert ("Unmatched (1)" in halves, "Blocking pairs" in halves) == (True, False)
    assert ("Blocking pairs (1)" in whole, "Odd cycles" in whole) == (True, False)
    couple = rankings({"s": ["A"]}, {"A": ["u", "s", "v"]}, {"A": 2}, {("u", "v"): [("A", "A")]})
    assert "from 2 to 3 places" in render_report(unwrap(pw.stable(couple)))


def test_the_chart_counts_everyone_once():
    result = pw.stable(pw.generate(300, 60, seed=1))
    (chart,) = charts(View(unwrap(result)))
    assert sum(bar.amount for bar in chart.bars) == 300
    ranks = [
        (m[end], m["share"]) for m in result.to_dict()["matches"] for end in ("rank_a", "rank_b")
    ]
    amounts = {bar.label: bar.amount for bar in chart.bars}
    assert amounts["1st choice"] == sum(share for rank, share in ranks if rank == 1)
    assert amounts["6th to 10th"] == sum(share for rank, share in ranks if 6 <= rank <= 10)


def test_the_hand_out_is_the_same_whatever_the_preferences_were():
    first = rankings(
        {"s": ["Lab", "Farm"], "t": ["Lab"], "u": ["Farm"], "v": ["Lab"]},
        {"Lab": ["s", "t", "v"], "Farm": ["s", "u"]},
        {"Lab": 2},
    )
    second = rankings(
        {"v": [], "u": ["Lab", "Farm"], "t": ["Farm", "Lab", "Lab"], "s": ["Lab"]},
        {"Farm": ["u"], "Lab": ["t", "s"]},
        {"Lab": 2},
        avoid=[("v", "Lab")],
    )
    results = pw.stable(first), pw.popular(second, seed=5)
    (html,) = {render_report(unwrap(result), handout=True) for result in results}
    assert "Farm" in html


def test_nothing_is_loaded_from_elsewhere():
    for handout in False, True:
        html = render_report(unwrap(pw.stable(rankings(TRIANGLE))), handout=handout)
        assert not re.search(r"https?:|\b(src|href)=|url\(|@import", html)


def test_a_market_with_no_pairing_has_a_report():
    result = pw.stable(rankings({"Ann": []}))
    assert "Unmatched (1)" in render_report(unwrap(result))
    assert "Unmatched: Ann" in result._repr_html_()


def test_names_sort_as_a_reader_expects():
    names = ["Zoe", "room 10", "Émile", "room 9", "emma"]
    assert sorted(names, key=in_order) == ["Émile", "emma", "room 9", "room 10", "Zoe"]


def test_the_notebook_table_is_cut_short():
    result = pw.stable(pw.generate(200, 5, two_sided=True))
    html = result._repr_html_()
    assert html.count("<tr>") == 31
    assert f"and {len(result.matches) - 30} more" in html
