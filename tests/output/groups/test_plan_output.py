import io
import json

import pytest
from groups_oracle import ruled

import pairwell as pw
from pairwell.api import unwrap
from pairwell.checks.groups import check_plan, plan_of
from pairwell.output.explaining.explain import explain
from pairwell.output.outcomes import render
from pairwell.reading.files.documents import load
from pairwell.reading.plans import plan_in
from pairwell.reading.results import stored_settings

ODD = "=<b>Zoë</b>"
LISTS = {"Ann": ["Bo", "Di"], "Bo": ["Cy"], "Cy": ["Ann"], "Di": [ODD], ODD: [7], 7: ["Ann"]}
POOL = pw.Market.from_rankings(LISTS)
WISHES = {"Ann": ["Art", "Clay", "Film"], ODD: ["Art", "Clay"], "Cy": ["Art", "Clay", "Film"]}
PLACES = pw.Market.from_rankings(WISHES, ["Art", "Clay", "Film"], {"Film": 2})
TURNED = pw.Market.from_rankings(
    {"Art": ["Ann", "Bo"], "Clay": ["Bo"]}, {"Ann": ["Art"], "Bo": ["Clay", "Art"]}, {"Art": 2}
)
PLANS = {
    "groups": lambda: pw.groups(POOL, 3),
    "range": lambda: pw.groups(POOL, (2, 4), keep=[["Ann", "Bo"], ["Cy"], ["Di", 7]]),
    "partners": lambda: pw.schedule(ruled(POOL, without=(1,)), 5),
    "places": lambda: pw.schedule(PLACES, 2),
    "places first": lambda: pw.schedule(TURNED, 2),
}


@pytest.fixture(scope="module", params=PLANS)
def plan(request):
    return unwrap(PLANS[request.param]())


def read_back(content):
    document = load(io.BytesIO(content))
    return plan_in(document, stored_settings(document))


@pytest.mark.parametrize("handout", [False, True])
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_saved_plan_reads_back(plan, suffix, handout):
    content = render(plan, suffix, handout=handout)
    stored = json.loads(content) if suffix == ".json" else read_back(content)
    again = plan_of(plan.market, stored)
    assert [sorted(map(sorted, slot)) for slot in again.slots] == [
        sorted(map(sorted, slot)) for slot in plan.slots
    ]
    assert check_plan(plan.market, stored).ok
    assert handout or (stored["format"], again.goal, again.size) == (1, plan.goal, plan.size)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".html"])
def test_a_handout_depends_on_no_choice_and_no_rule(suffix):
    other = ruled(pw.Market.from_rankings({v: [] for v in LISTS}), apart=((0, 3),))
    plan = unwrap(pw.groups(POOL, 3))
    same = plan_of(unwrap(other), plan)
    assert render(plan, suffix, handout=True) == render(same, suffix, handout=True)
    assert render(plan, suffix) != render(same, suffix)


def test_names_stay_text(plan):
    assert b"<b>" not in render(plan, ".html")
    assert b",=" not in render(plan, ".csv")


def test_an_edited_table_is_judged_by_the_saved_size():
    edited = render(unwrap(pw.groups(POOL, 3)), ".csv").replace(b"1,Bo", b"2,Bo")
    assert "Group 1 has 2, but there should be 2 groups of 3" in str(
        check_plan(unwrap(POOL), read_back(edited))
    )
    with pytest.raises(pw.InputError, match='row 3, "group": "one" is not a number'):
        read_back(edited.replace(b"2,Bo", b"one,Bo"))
    assert read_back(b"name,partner,group\nAnn,Bo,1\n") is None


def test_explanations_name_the_rule_or_the_cost():
    found = unwrap(pw.groups(POOL, 3))
    assert str(explain(found.market, found, "Ann")).splitlines() == [
        "Ann is in Group 1, with Bo (1st) and Cy.",
        "Why not Di (2nd choice)? Di is in Group 2. "
        "The best way to join them, swapping Ann and 7, would leave 2 more with nobody they named.",
    ]
    barred = unwrap(pw.groups(ruled(POOL, apart=((0, 1),)), 3))
    assert "must be apart" in str(explain(barred.market, barred, "Ann", "Bo"))
    day = unwrap(pw.schedule(PLACES, 2))
    assert "is full in every slot" in str(explain(day.market, day, "Ann")) + str(
        explain(day.market, day, "Cy")
    )
