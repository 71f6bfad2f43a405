"""The page in headless Chromium: reading files, the keyboard, phones, and long runs."""

import threading

import openpyxl
import pytest
from page_steps import (
    chip,
    downloaded,
    heading,
    method,
    press,
    room_heading,
    room_of,
    rooms,
    select,
    set_role,
    settle,
    solve_again,
    upload,
    use,
    use_the_recommended,
)
from playwright.sync_api import expect

import pairwell as pw
from pairwell.goals.stable import solver
from pairwell.web.samples import SAMPLES

SCRIPT = "<script>alert(1)</script>"
SURVEY = """\
Timestamp,What is your name?,First choice,Second choice,Anything else?
9/1/2026 9:00,Ana Ruiz,John Smith,Chloé Roy,
9/1/2026 9:05,John Smith,Chloé Roy,Ana Ruiz,no thanks
9/1/2026 9:10,Chloé Roy,John Smith,Dev Patel,
9/1/2026 9:15,Dev Patel,Chloé Roy,Ana Ruiz,
"""
STUDENTS = "Student,First choice,Second choice\nSam,Lab,Farm\nTia,Lab,Farm\nUma,Lab,Farm\n"
PLACES = "Place,Capacity,Choice 1,Choice 2,Choice 3\nLab,2,Uma,Tia,Sam\nFarm,1,Sam,Tia,Uma\n"


@pytest.fixture
def page(page, url):
    page.goto(url)
    return page


def as_files(*texts):
    return [
        {"name": f"file-{i}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        for i, text in enumerate(texts, 1)
    ]


def bring(page, *texts):
    upload(page, *as_files(*texts))


def pair_as_listed(page):
    press(page, "Yes, continue")
    page.get_by_label("No, only as they listed").check()
    expect(method(page, "Most with someone")).to_have_count(0)
    use(page, "Easiest to defend")


def pairs_in(path):
    rows = openpyxl.load_workbook(path)["Pairs"].iter_rows(min_row=2, values_only=True)
    return {frozenset(row[:2]) for row in rows}


def test_a_survey_export_from_upload_to_download(page, tmp_path):
    bring(page, SURVEY)
    expect(page.locator("#check .lead")).to_contain_text(
        "Ana Ruiz chose John Smith first, then Chloé"
    )
    expect(page.get_by_label("What is your name? holds")).to_have_value("name")
    pair_as_listed(page)
    expect(heading(page)).to_contain_text("2 of 4 people are paired")
    assert rooms(page)["Not placed"] == {"Ana Ruiz", "Dev Patel"}

    page.get_by_label("Find someone").fill("ana ruiz")
    page.keyboard.press("Enter")
    page.get_by_label("Another name").fill("John Smith")
    press(page, "Why not?")
    expect(page.locator("#answer")).to_contain_text("John Smith is with Chloé Roy (1st choice)")
    page.get_by_label("Another name").fill("Jon Smith")
    press(page, "Keep apart")
    expect(page.locator("#error")).to_contain_text('Did you mean "John Smith"?')
    press(page, "Close")

    assert pairs_in(downloaded(page, "Spreadsheet", tmp_path)) == {
        frozenset(["John Smith", "Chloé Roy"])
    }
    assert "1st choice" in downloaded(page, "Report", tmp_path).read_text("utf-8")
    handout = downloaded(page, "Hand-out", tmp_path).read_text("utf-8")
    assert ("Chloé Roy" in handout, "1st" in handout) == (True, False)


def test_other_answers_give_other_results(page):
    bring(page, SURVEY)
    press(page, "Yes, continue")
    page.get_by_label("No, only as they listed").check()
    expect(page.locator(".estimate")).to_contain_text(["2 of 4 people", "4 of 4 people"])
    page.get_by_text("More choices").click()
    page.get_by_label("Compare other methods").check()
    use(page, "Would win a vote")
    expect(page.locator("#proof")).to_contain_text("Popular")
    page.go_back()
    expect(page.get_by_label("No, only as they listed")).to_be_checked()
    page.get_by_label("Yes, place everyone").check()
    use(page, "Easiest to defend")
    expect(heading(page)).to_contain_text("4 of 4 people are paired")
    expect(page.locator("#proof")).to_contain_text("Stable")


def test_a_file_of_capacities_can_be_added_later(page):
    bring(page, STUDENTS, "Place,Choice 1,Choice 2,Choice 3\nLab,Uma,Tia,Sam\nFarm,Sam,,\n")
    page.get_by_text("Add or change files").click()
    seats = {"name": "seats.csv", "mimeType": "text/csv", "buffer": b"name,capacity\nLab,3\n"}
    page.get_by_label("Add a file").set_input_files(seats)
    expect(page.get_by_label("seats.csv holds")).to_have_value("capacities")
    use_the_recommended(page)
    assert rooms(page) == {"Lab": {"Sam", "Tia", "Uma"}}


def test_a_supervisor_limits_several_places_and_a_conflict_is_explained(page):
    bring(page, STUDENTS)
    press(page, "Yes, continue")
    page.get_by_text("or add supervisors").click()
    for place in "Lab", "Farm":
        page.get_by_label(f"{place}: supervisor").fill("Vale")
    page.get_by_label("Farm: limit").fill("2")
    expect(method(page, "Best choices")).to_contain_text("2 of 3 students are placed")
    page.get_by_role("textbox", name="At least").fill("2")
    expect(method(page, "Best choices").locator(".failed")).to_be_visible()
    assert "--" not in page.inner_text("#choose")
    page.get_by_label("One with too few may close").check()
    use(page, "Best choices")
    assert (len(rooms(page)["Lab"]), "Farm" in rooms(page)) == (2, False)
    press(page, "Change the rules")
    expect(page.get_by_label("Lab: limit")).to_have_value("2")


def test_a_stranger_is_asked_about_though_no_name_is_like_theirs(page):
    bring(page, SURVEY.replace("Chloé Roy,Ana Ruiz,\n", "Chloé Roy,Kate Hall,\n"))
    page.get_by_label("“Kate Hall”").select_option("A real person who did not answer")
    press(page, "Use these answers")
    expect(page.locator("#check .lead")).to_contain_text("5 people")
    page.get_by_text("Names that you have settled").click()
    page.get_by_label("“Kate Hall”").select_option("Ignore")
    press(page, "Read again")
    expect(page.locator("#check .lead")).to_contain_text("4 people")


def test_a_scale_of_words_is_put_in_order(page):
    bring(page, "Name,Ann,Bo,Cy\nAnn,,Gold,Tin\nBo,Tin,,Lead\nCy,Tin,Gold,\n")
    page.get_by_label("Words of the scale").fill("Tin > Gold")
    page.keyboard.press("Enter")
    pair_as_listed(page)
    assert rooms(page)["Room 1"] == {"Ann", "Cy"}


def test_columns_and_cells_can_be_corrected_and_that_undone(page):
    lead = page.locator("#check .lead")
    bring(page, SURVEY)
    set_role(page, "Second choice", "1st choice")
    expect(lead).to_contain_text("Ana Ruiz chose Chloé Roy first, then John Smith.")
    expect(page.get_by_label("First choice holds")).to_have_value("2")
    page.get_by_role("cell", name="Chloé Roy").first.fill("Dev Patel")
    page.keyboard.press("Enter")
    expect(page.locator("#notes")).to_contain_text(
        'D2 was corrected from "Chloé Roy" to "Dev Patel"'
    )
    page.get_by_label("Use row 5").uncheck()
    expect(page.get_by_label("“Dev Patel”")).to_be_visible()
    page.get_by_text("Other ways to read").click()
    press(page, "Undo all corrections")
    expect(lead).to_contain_text("Ana Ruiz chose John Smith first, then Chloé Roy.")


def test_a_plain_list_makes_a_rota_that_does_not_repeat(page, tmp_path):
    bring(page, "Name\nAna Ruiz\nJohn Smith\nChloé Roy\nDev Patel\n")
    press(page, "It is only a list of names")
    use_the_recommended(page)
    first, saved = rooms(page), downloaded(page, "Save the job", tmp_path)
    press(page, "Change the rules")
    press(page, "Back to the columns")
    page.get_by_text("Add or change files").click()
    page.get_by_label("Add an earlier result").set_input_files(saved)
    expect(page.get_by_label("job.pairwell.json holds")).to_have_value("not_again")
    use_the_recommended(page)
    assert [pair for pair in rooms(page).values() if pair in first.values()] == []


def test_a_newer_export_moves_as_few_as_possible(page):
    bring(page, STUDENTS)
    use_the_recommended(page)
    before = rooms(page)
    dropped = page.evaluate_handle(
        "t => { const d = new DataTransfer(); d.items.add(new File([t], 'newer.csv')); return d }",
        STUDENTS + "Vic,Lab,Farm\n",
    )
    page.dispatch_event("#slots", "drop", {"dataTransfer": dropped})
    expect(page.locator("#check .lead")).to_contain_text("4 students")
    use_the_recommended(page)
    expect(page.locator("#difference")).to_contain_text("Nobody moved")
    assert rooms(page) == before | {"Farm": before["Farm"] | {"Vic"}}


def test_by_keyboard_alone(page, tmp_path):
    def tab_to(locator):
        expect(locator).to_be_attached()
        for _ in range(80):
            page.keyboard.press("Tab")
            if locator.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"{locator} cannot be reached with Tab")

    def activate(name):
        tab_to(page.get_by_role("button", name=name).first)
        page.keyboard.press("Enter")

    with page.expect_file_chooser() as chooser:
        tab_to(page.get_by_label("Choose files"))
        page.keyboard.press("Space")
    chooser.value.set_files(as_files(SURVEY))
    expect(page.locator("#check h1")).to_be_focused()
    activate("Yes, continue")
    expect(page.locator("#choose h1")).to_be_focused()
    activate("Go to the board")
    expect(page.locator("#result h1")).to_be_focused()
    before = rooms(page)
    tab_to(room_heading(page, "Group 1"))
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#person-title")).to_be_focused()
    page.keyboard.press("Escape")
    expect(chip(page, "Ana Ruiz")).to_be_focused()
    for key in "Space", "ArrowRight", "Escape", "Space", "ArrowLeft", "Space":
        page.keyboard.press(key)
    expect(page.locator("#effect")).to_contain_text("and Ana Ruiz swap")
    assert room_of(rooms(page), "Ana Ruiz") == "Group 2"
    page.keyboard.press("Control+z")
    settle(page)
    assert rooms(page) == before
    with page.expect_download() as download:
        activate("Save the job")
    assert download.value.suggested_filename == "job.pairwell"


def test_a_finger_moves_someone_after_resting_on_the_name(page):
    def touch(kind, *places):
        boxes = [place.bounding_box() for place in places]
        points = [{"x": box["x"] + 20, "y": box["y"] + 10} for box in boxes]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    bring(page, STUDENTS)
    use_the_recommended(page)
    mover, screen = min(rooms(page)["Lab"]), page.context.new_cdp_session(page)
    touch("touchStart", chip(page, mover))
    expect(page.locator("#ghost")).to_have_text(mover)
    touch("touchMove", room_heading(page, "Farm"))
    touch("touchEnd")
    expect(page.locator("#effect")).to_contain_text(f"{mover} to Farm")
    assert mover in rooms(page)["Farm"]


def test_names_titles_and_columns_that_look_like_markup_stay_text(page, tmp_path):
    image, bold = 'x"><img src=x onerror=alert(2)>', "<b Lab"  # ">" would part two choices
    inn, column, value = "<img src=y Inn", "<b>Year", '7"><b>'
    rows = [["Name", "First choice <b>", "Second choice <b>", column]]
    rows += [[SCRIPT, bold, inn, value], [image, bold, inn, value], ["Bo", inn, bold, "8"]]

    def expect_text(screen, text):
        expect(page.locator(screen)).to_contain_text(text)
        expect(page.locator("main, dialog").locator("script, img, b")).to_have_count(0)

    page.get_by_label("Or paste cells").fill("\n".join(map("\t".join, rows)))
    press(page, "Use these cells")
    expect_text("#check", SCRIPT)
    press(page, "Yes, continue")
    expect_text("#demand", bold)
    press(page, "At least or at most")
    expect_text("#panel", value)
    press(page, "Add the rule")
    page.locator("#rules").get_by_label("How firm").select_option("If possible")
    expect_text("#rules", column)
    press(page, "Use this")
    expect_text("#slots", image)
    select(page, SCRIPT)
    expect_text("#person", inn)
    page.get_by_label("Another name").fill(image)
    press(page, "Keep apart")
    expect_text("#faults", image)
    solve_again(page)
    expect_text("#difference", bold)
    page.get_by_label("Title").fill(image)
    handout = downloaded(page, "Hand-out", tmp_path)
    page.reload()
    expect(page.get_by_label("Title")).to_have_value(image)
    expect_text("#in-force", SCRIPT)
    assert "<img" not in handout.read_text("utf-8")


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=list(SAMPLES))
def test_each_example_runs_and_fits_a_phone(page, sample):
    page.set_viewport_size({"width": 340, "height": 700})
    for button, screen in (sample.title, "check"), ("Yes, con", "choose"), ("Use this", "result"):
        press(page, button)
        expect(page.locator(f"#{screen}")).to_be_visible()
        expect(page.locator("html")).to_have_js_property("scrollWidth", 340)
        text = page.locator(f"#{screen}").text_content()
        assert [word for word in ("--", "side a", "indifferent") if word in text] == []
    press(page, "Download or save")
    expect(page.get_by_role("button", name="Hand-out")).to_be_in_viewport()


def test_an_empty_file_is_explained(page):
    bring(page, "")
    expect(page.locator(".faulty")).to_contain_text("file-1.csv: the file is empty")


def test_a_reload_keeps_the_work_and_starting_again_asks_first(page):
    bring(page, STUDENTS)
    press(page, "Yes, continue")
    page.get_by_role("textbox", name="At most").fill("3")
    expect(method(page, "Best choices")).to_contain_text("3 places are free")
    page.reload()
    expect(page.get_by_role("textbox", name="At most")).to_have_value("3")
    page.get_by_role("button", name="Start again").click()
    press(page, "No, keep it")
    use(page, "Best choices")
    page.get_by_role("button", name="Start again").click()
    press(page, "Yes, give it up")
    expect(page.locator("#start")).to_be_visible()
    assert "Sam" not in page.content()
    page.reload()
    expect(page.locator("#start")).to_be_visible()


def test_two_tabs_keep_their_own_files(page, url):
    other = page.context.new_page()
    other.goto(url)
    bring(page, SURVEY)
    bring(other, STUDENTS, PLACES)
    for tab, own, foreign in (page, "Ana Ruiz", "Uma"), (other, "Uma", "Ana Ruiz"):
        use_the_recommended(tab)
        assert (own in tab.content(), foreign in tab.content()) == (True, False)
    assert rooms(other) == {"Farm": {"Sam"}, "Lab": {"Tia", "Uma"}}
    other.close()


@pytest.fixture
def endless_search(monkeypatch):
    """Make `stable` report progress until it is told to stop. The event is set when it is."""
    stable, stopped = solver.solve, threading.Event()

    def searching(market, progress, **options):
        try:
            while not stopped.wait(0.02):
                progress(pw.Progress(1, 2, 0))
        except StopIteration:
            stopped.set()
        return stable(market, **options)

    monkeypatch.setattr(solver, "solve", searching)
    yield stopped
    stopped.set()


@pytest.mark.parametrize(
    ("button", "outcome"), [("Cancel", "What are the rules?"), ("Stop and keep", "3 of 3 students")]
)
def test_a_long_run_shows_progress_and_can_be_ended(page, endless_search, button, outcome):
    bring(page, STUDENTS, PLACES)
    press(page, "Yes, continue")
    press(page, "Use this")
    expect(page.locator("#so-far")).to_contain_text("Best so far: 1 pair, of at most 2")
    press(page, button)
    expect(heading(page)).to_contain_text(outcome)
    assert endless_search.wait(30)
    if button == "Cancel":
        press(page, "Use this")
        expect(heading(page)).to_contain_text("3 of 3 students")


def test_a_question_that_the_file_leaves_open_is_asked_in_plain_words(page):
    bring(page, ",Ann,Bo,Cy\nAnn,,1,2\nBo,2,,1\nCy,1,2,\n")
    expect(page.locator(".faulty .tile")).to_have_count(2)
    assert "--" not in page.inner_text("#check")
    page.locator(".faulty .tile").first.click()
    expect(page.locator("#check .lead")).to_contain_text("3 people")
