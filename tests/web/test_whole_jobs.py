"""Ordinary jobs from start to finish, each repeated by the command from the saved file."""

import json
from collections import defaultdict

import made_up_exports as made_up
import pytest
from page_server import serving
from page_steps import (
    change,
    downloaded,
    heading,
    method,
    open_person,
    press,
    rooms,
    solve_again,
    upload,
    use,
    use_the_recommended,
)
from playwright.sync_api import expect
from typer.testing import CliRunner

from pairwell.cli.app import app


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
            found = defaultdict(set)
            for number, group in enumerate(slot.get("groups", ()), 1):
                found[f"Group {number}"] = set(group)
            for match in slot.get("matches", ()):
                found[match["b"]].add(match["a"])
            assert in_use(found) == in_use(rooms(page, at))
        return saved

    return check


def in_use(found):
    return {title: members for title, members in found.items() if members}


def seated(found):
    return sorted(name for members in found.values() for name in members)


def room_of(found, name):
    return next(title for title, members in found.items() if name in members)


def settle_names(page):
    for typed, meant in made_up.SLIPS.items():
        box = page.get_by_label(f"“{typed}”")
        expect(box).to_have_value(" ")
        box.select_option(label=meant or "Ignore")
    press(page, "Use these answers")
    expect(page.locator("#check .lead")).to_have_text("61 students, of whom 3 did not answer.")


def test_rooms_of_two_and_then_late_changes(page, repeated, tmp_path):
    upload(page, made_up.roommates())
    expect(heading(page)).to_have_text("6 names to check")
    page.get_by_label("Add a class list").set_input_files(made_up.class_list())
    expect(heading(page)).to_have_text("4 names to check")
    expect(page.get_by_role("button", name="Yes, continue")).to_have_count(0)
    expect(page.get_by_label("“Ben”")).to_contain_text("Benedict Shaw or Benjamin Alder?")
    settle_names(page)
    use_the_recommended(page)
    before = rooms(page)
    assert seated(before) == sorted(made_up.STUDENTS)
    assert sorted(map(len, before.values())) == [2] * 29 + [3]
    repeated()

    pairs = [sorted(members) for members in before.values() if len(members) == 2]
    (one, _), (other, _), parted, (leaver, _) = pairs[:4]
    change(page, one, "Keep together", other)
    change(page, parted[0], "Keep apart", parted[1])
    change(page, leaver, "Leave out")
    expect(page.locator("#pending")).to_have_text("3 changes to make")
    solve_again(page)
    after = rooms(page)
    assert room_of(after, one) == room_of(after, other)
    assert room_of(after, parted[0]) != room_of(after, parted[1])
    assert seated(after) == sorted({*made_up.STUDENTS} - {leaver})
    # The trio must give up its third, as 60 pair off.
    must = {room_of(before, pair[0]) for pair in pairs[:4]}
    must |= {title for title, members in before.items() if len(members) == 3}
    assert {title for title in before if before[title] != after[title]} == must
    expect(page.locator(".room.changed")).to_have_count(5)
    moved = [name for name in seated(after) if room_of(before, name) != room_of(after, name)]
    assert sorted(page.locator(".moves tbody th").all_inner_texts()) == moved
    expect(page.locator("#difference")).to_contain_text(f"No longer here: {leaver}.")
    repeated()
    handout = downloaded(page, "Download the hand-out", tmp_path).read_text("utf-8")
    assert (one in handout, leaver in handout, "1st" in handout) == (True, False, False)

    press(page, "Undo")
    expect(heading(page)).to_contain_text("61 ")
    assert rooms(page) == before


def test_workshops_of_ten_with_at_least_five(page, repeated):
    upload(page, made_up.workshops())
    expect(page.locator("#check .lead")).to_have_text("120 pupils and 14 workshops.")
    press(page, "Yes, continue")
    asked = page.get_by_role("group", name="How many pupils does each workshop take?")
    expect(asked.get_by_label("At most")).to_have_value("9")
    asked.get_by_label("At most").fill("10")
    asked.get_by_label("At least").fill("5")
    for title in "Best choices overall", "Most first choices", "Fewest low choices":
        expect(method(page, title)).to_contain_text("120 of 120 pupils are placed; 20 places")
        expect(method(page, title).get_by_role("row", name="1st choice")).to_be_visible()
    use(page, "Best choices overall")
    before = rooms(page)
    assert (len(before), seated(before)) == (14, sorted(made_up.people(120)))
    assert {len(members) for members in before.values()} <= set(range(5, 11))
    repeated()

    mover = min(before["Weaving"])
    change(page, mover, "Move", "Chess")
    press(page, "Add someone")
    page.get_by_label("Their name").fill("Zoe Late")
    page.get_by_label("Choice 1").fill("baking")
    press(page, "Add them")
    solve_again(page)
    after = rooms(page)
    assert (room_of(after, mover), len(seated(after))) == ("Chess", 121)
    assert page.locator(".moves tbody tr").count() <= 3
    repeated()


def test_mentors_and_mentees_in_two_files(page, repeated):
    upload(page, *made_up.mentoring())
    expect(page.locator("#check .lead")).to_have_text("22 mentees and 8 mentors.")
    press(page, "Yes, continue")
    page.get_by_text("Set each mentor separately").click()
    page.get_by_label("Dr Abbott: most").fill("1")
    use(page, "Easiest to defend")
    expect(heading(page)).to_have_text("22 of 22 mentees are placed; every place is filled.")
    assert sorted(map(len, rooms(page).values())) == [1] + [3] * 7
    assert len(rooms(page)["Dr Abbott"]) == 1
    repeated()


def test_saving_restarting_and_resuming(page, repeated):
    with serving() as url:
        page.goto(url)
        press(page, "Workshops")
        press(page, "Yes, continue")
        page.get_by_label("At most").fill("8")
        use(page, "Most first choices")
        change(page, min(rooms(page)["Chess"]), "Move", "Clay")
        solve_again(page)
        before, saved = rooms(page), repeated()
        page.reload()
        expect(page.locator("#result")).to_be_visible()
        assert rooms(page) == before
    with serving(int(url.rpartition(":")[2])):
        page.reload()
        expect(page.locator("#error")).to_contain_text("forgotten")
        upload(page, saved)
        expect(page.locator("#result")).to_contain_text("and Clay together")
        assert rooms(page) == before
        expect(page.locator("#result > .notice")).to_have_count(0)
        repeated()
        press(page, "Change the job")
        expect(page.get_by_label("At most")).to_have_value("8")
        expect(page.get_by_label("Move as few as possible")).to_be_checked()


def test_rooms_of_four(page, repeated):
    upload(page, made_up.class_list(), made_up.roommates())
    settle_names(page)
    press(page, "Yes, continue")
    page.get_by_text("Match or mix by Class").click()
    page.get_by_label("Class", exact=True).select_option("Must be the same")
    page.get_by_label("Larger rooms").check()
    expect(page.get_by_label("Groups of")).to_have_value("4")
    use(page, "Most with someone they named")
    found = rooms(page)
    assert seated(found) == sorted(made_up.STUDENTS)
    assert sorted(map(len, found.values())) == [3] * 3 + [4] * 13
    class_a, class_b = made_up.STUDENTS[:31], made_up.STUDENTS[31:58]
    assert not any(members & {*class_a} and members & {*class_b} for members in found.values())
    expect(open_person(page, "Aiko Abbott")).to_contain_text(room_of(found, "Aiko Abbott"))
    press(page, "Close")
    repeated()


def test_three_workshop_periods(page, repeated):
    upload(page, made_up.workshops())
    press(page, "Yes, continue")
    page.get_by_label("At most").fill("10")
    page.get_by_label("Several rounds").check()
    expect(page.get_by_label("Number of slots")).to_have_value("3")
    use(page, "Something new each time")
    slots = [rooms(page, slot) for slot in range(3)]
    assert max(len(members) for slot in slots for members in slot.values()) == 10
    for pupil in made_up.people(120):
        assert len({room_of(slot, pupil) for slot in slots} - {"Not placed"}) == 3
    repeated()
