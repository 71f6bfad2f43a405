"""Messy, made-up exports from start to finish, each repeated by the command from the saved file."""

import csv
import json
from collections import Counter, defaultdict
from pathlib import Path

import openpyxl
import pytest
from page_steps import (
    add_rule,
    chip,
    downloaded,
    drag,
    heading,
    hold_over,
    press,
    room_heading,
    room_of,
    rooms,
    select,
    settle,
    solve_again,
    upload,
    use_the_recommended,
)
from playwright.sync_api import expect
from typer.testing import CliRunner

from pairwell.cli.app import app

JOBS = Path(__file__).parent / "jobs"


@pytest.fixture
def page(page, url):
    page.goto(url)
    return page


@pytest.fixture
def repeated(page, tmp_path):
    """Save the job, and see that the command makes of it what the page shows."""

    def check():
        saved = downloaded(page, "Save the job", tmp_path)
        run = CliRunner().invoke(app, ["solve", str(saved), "--json"], catch_exceptions=False)
        result = json.loads(run.stdout)
        for at, slot in enumerate(result.get("slots", [result])):
            shown = rooms(page, at)
            shown.pop("Not placed", None)
            if "groups" in slot:
                assert [set(group) for group in slot["groups"] if group] == list(shown.values())
                continue
            found = defaultdict(set)
            for match in slot["matches"]:
                found[match["b"]].add(match["a"])
            assert found == shown
        return saved

    return check


def rows_of(name):
    if name.endswith(".csv"):
        return list(csv.reader((JOBS / name).read_text("utf-8-sig").splitlines()))[1:]
    return list(openpyxl.load_workbook(JOBS / name).active.values)[1:]


def bring(page, *names):
    """Upload the files, and take the first suggestion for each name in doubt."""
    upload(page, *(JOBS / name for name in names))
    settle_names(page)


def settle_names(page):
    doubts = page.locator(".attention .doubt select")
    for box in doubts.all():
        box.select_option(index=1)
    if doubts.count():
        press(page, "Use these answers")


def seated(found):
    return sorted(name for title in found if title != "Not placed" for name in found[title])


def kinds_in(found, kind_of):
    return [Counter(kind_of[name.casefold()] for name in members) for members in found.values()]


def test_rooms_of_two_and_then_one_leaves_and_one_arrives(page, repeated, tmp_path):
    pupils = {f"{row[1]} {row[0]}": row[2] for row in rows_of("rooms.class.xlsx")}
    gender = {name.casefold(): kind for name, kind in pupils.items()} | {"noah late": "M"}

    def check_rooms(everyone):
        found = rooms(page)
        assert seated(found) == sorted(everyone)
        kinds = kinds_in(found, gender)
        assert {len(kind) for kind in kinds} == {1}
        totals = sum(kinds, Counter())
        trios = sorted(next(iter(kind)) for kind in kinds if kind.total() != 2)
        assert trios == sorted(kind for kind, count in totals.items() if count % 2)
        repeated()
        return found

    bring(page, "rooms.xlsx", "rooms.class.xlsx")
    press(page, "Yes, continue")
    press(page, "Same “Gender”")
    use_the_recommended(page)
    first = check_rooms(pupils)

    select(page, "Mia Roberts")
    press(page, "Leave out")
    solve_again(page)
    second = check_rooms(pupils.keys() - {"Mia Roberts"})
    assert sum(first[title] != second.get(title) for title in first) == 2

    press(page, "Add someone")
    page.get_by_label("Their name").fill("Noah Late")
    press(page, "Add them")
    expect(page.get_by_role("dialog").get_by_label("Gender")).to_be_focused()
    page.get_by_role("dialog").get_by_label("Gender").select_option("M")
    press(page, "Add them")
    assert rooms(page)["Not placed"] == {"Noah Late"}
    solve_again(page)
    third = check_rooms({*pupils, "Noah Late"} - {"Mia Roberts"})

    title = room_of(third, "Noah Late")
    room_heading(page, title).click()
    page.get_by_label("Its name").fill("Seaview")
    press(page, "Rename")
    page.get_by_label("Title").fill("Paris trip")
    assert rooms(page)["Seaview"] == third[title]
    handout = downloaded(page, "Hand-out", tmp_path).read_text("utf-8")
    assert [word in handout for word in ("Paris trip", "Seaview", "Noah Late")] == [True] * 3
    assert [word in handout for word in ("Mia Roberts", "1st", "10B")] == [False] * 3


def test_workshops_for_certain_years_with_a_drag_a_swap_and_an_undo(page, repeated):
    year = {" ".join(row[2].split()).casefold(): row[3] for row in rows_of("workshops.csv")}
    open_to = {row[0]: row[5] for row in rows_of("workshops.places.xlsx")}

    def misplaced():
        found = rooms(page)
        return [
            v for title in found for v in found[title] if year[v.casefold()] not in open_to[title]
        ]

    bring(page, "workshops.csv", "workshops.places.xlsx")
    press(page, "Only for those who match")
    press(page, "Yes, continue")
    expect(page.locator("#demand")).to_contain_text("for 15 seats")
    press(page, "Remove: ")
    press(page, "Only where")
    use_the_recommended(page)
    solved = rooms(page)
    assert (len(seated(solved)), misplaced()) == (len(year), [])

    young = min(name for name in solved["Pottery"] if year[name.casefold()] == "Year 7")
    hold_over(page, chip(page, young), room_heading(page, "Rock Climbing"))
    expect(page.locator("#preview .broken").last).to_contain_text(young)
    page.mouse.up()
    expect(page.locator("#faults")).to_contain_text(f"{young} and Rock Climbing")
    expect(page.locator("#effect")).to_contain_text(f"{young}: from ")
    expect(page.locator("#proof")).not_to_contain_text("proved)")
    assert misplaced() == [young]
    repeated()
    press(page, "Undo")
    assert rooms(page) == solved
    expect(page.locator("#faults")).to_have_count(0)

    one = min(solved["Chess"])
    chip(page, one).focus()
    page.keyboard.press("Space")
    page.keyboard.press("ArrowRight")
    other = page.locator(".person:focus bdi").inner_text()
    page.keyboard.press("Space")
    settle(page)
    swapped = rooms(page)
    assert (room_of(swapped, one), room_of(swapped, other)) == (room_of(solved, other), "Chess")
    expect(chip(page, one)).to_be_focused()

    mover = min(solved["Robotics"])
    drag(page, chip(page, mover), room_heading(page, "Pottery"))
    solve_again(page)
    after = rooms(page)
    assert [room_of(after, v) for v in (mover, other)] == ["Pottery", "Chess"]
    assert (max(map(len, after.values())), misplaced()) == (15, [])
    assert page.locator(".moves tbody tr").count() <= 1
    repeated()


def test_three_periods_with_one_workshop_not_running(page, repeated):
    bring(page, "workshops.csv", "workshops.periods.xlsx")
    press(page, "Yes, continue")
    expect(page.get_by_label("Several periods")).to_be_checked()
    expect(page.locator("#rules")).to_contain_text("Cooking")
    use_the_recommended(page)
    slots = [rooms(page, slot) for slot in range(3)]
    assert ["Cooking" in slot for slot in slots] == [False, True, True]
    assert max(len(members) for slot in slots for members in slot.values()) == 15
    for pupil in seated(slots[0]):
        assert len({room_of(slot, pupil) for slot in slots} - {"Not placed"}) == 3
    repeated()


def test_mentors_have_their_own_limits(page, repeated):
    limits = {row[2]: int(row[4][-1]) for row in rows_of("mentors.csv")}
    bring(page, "mentees.csv", "mentors.csv")
    press(page, "No rule for now: “Department”")
    press(page, "Correct the cell")
    page.keyboard.type("3")
    page.keyboard.press("Enter")
    settle(page)
    settle_names(page)
    use_the_recommended(page)
    found = rooms(page)
    assert len(seated(found)) == min(
        sum(limits.values()), int(heading(page).inner_text().split()[2])
    )
    assert [name for name in limits if len(found.get(name, ())) > limits[name]] == []
    expect(room_heading(page, "Seán Williams")).to_contain_text("of 3")
    repeated()


def test_cabins_of_five_or_six(page, repeated):
    cabin = {" ".join(row[3].split()).casefold(): row[4] for row in rows_of("cabins.csv")}
    bring(page, "cabins.csv")
    press(page, "Yes, continue")
    page.get_by_label("Groups of a size").check()
    page.get_by_role("textbox", name="Groups of").fill("5")
    page.get_by_role("textbox", name="up to").fill("6")
    press(page, "Same “Boys or girls")
    use_the_recommended(page)
    found = rooms(page)
    assert (len(seated(found)), {len(v) for v in found.values()}) == (58, {5, 6})
    assert {len(kind) for kind in kinds_in(found, cabin)} == {1}
    expect(page.locator(".board .unlisted")).to_have_count(0)

    select(page, "Chloé Patel")
    expect(page.locator(".board [data-chosen]")).to_have_count(3)
    expect(chip(page, "Evie Evans")).to_have_attribute("data-chosen", "1st")
    repeated()


def test_three_balanced_classes(page, repeated):
    pupils = rows_of("classes.class.csv")
    bring(page, "classes.csv", "classes.class.csv")
    press(page, "Yes, continue")
    page.get_by_label("A number of groups").check()
    press(page, "Balance by “Gender”")
    add_rule(page, "Balance by", "Attainment")
    use_the_recommended(page)
    found = rooms(page)
    assert [len(members) for members in found.values()] == [30] * 3
    for column, title in (1, "Gender"), (2, "Attainment"):
        kinds = kinds_in(found, {row[0].casefold(): row[column] for row in pupils})
        page.get_by_label("Colour by").select_option(title)
        for value in sum(kinds, Counter()):
            counts = [kind[value] for kind in kinds]
            assert max(counts) - min(counts) <= 1
            shown = page.locator(".make-up:has(svg)")
            expect(shown).to_contain_text([f"{value}: {count}" for count in counts])
    repeated()


def test_project_teams_of_four_with_a_friend_if_possible(page, repeated):
    bring(page, "projects.csv")
    press(page, "A friend, if possible")
    settle_names(page)
    press(page, "Yes, continue")
    page.get_by_role("textbox", name="At most").fill("4")
    page.get_by_role("textbox", name="At least").fill("4")
    page.get_by_label("One with too few may close").check()
    use_the_recommended(page)
    found = rooms(page)
    assert (len(seated(found)), {len(v) for v in found.values()}) == (60, {4})
    project, rows = (
        {name: title for title in found for name in found[title]},
        rows_of("projects.csv"),
    )
    assert [row[2] for row in rows if project[row[2]] not in row[3:7]] == []
    assert sum(project[row[2]] == project[row[7]] for row in rows) == 50
    repeated()
