"""The page in headless Chromium, from upload to download."""

import re
import threading

import openpyxl
import pytest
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


def upload(page, *texts):
    page.get_by_label("Choose files").set_input_files(as_files(*texts))


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def heading(page):
    return page.get_by_role("heading", level=1)


def pair_them(page):
    press(page, "Yes, continue")
    press(page, "Pair them")
    expect(page.locator("#result")).to_be_visible()


def downloaded(page, name, folder):
    with page.expect_download() as download:
        press(page, f"Download the {name}")
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def pairs_in(path):
    rows = openpyxl.load_workbook(path)["Pairs"].iter_rows(min_row=2, values_only=True)
    return {frozenset(row[:2]) for row in rows}


def test_a_survey_export_from_upload_to_download(page, tmp_path):
    upload(page, SURVEY)
    expect(page.locator("#check .lead")).to_contain_text("4 people")
    expect(page.get_by_role("columnheader", name="What is your name?")).to_contain_text("Name")
    press(page, "Yes, continue")
    expect(page.get_by_label("Yes, whole pairs")).to_be_checked()
    expect(page.locator(".estimate")).to_contain_text(["2 of 4 people", "4 of 4 people"])
    press(page, "Pair them")
    expect(heading(page)).to_contain_text("2 of 4 people are paired")

    page.get_by_label("Who is asking?").fill("ana ruiz")
    page.get_by_label("About whom?").fill("John Smith")
    press(page, "Explain")
    expect(page.locator("#answer")).to_contain_text("John Smith is with Chloé Roy (1st choice)")
    page.get_by_label("About whom?").fill("Jon Smith")
    press(page, "Explain")
    expect(page.locator("#answer")).to_contain_text('Did you mean "John Smith"?')

    assert pairs_in(downloaded(page, "spreadsheet", tmp_path)) == {
        frozenset(["John Smith", "Chloé Roy"])
    }
    assert "1st choice" in downloaded(page, "report", tmp_path).read_text("utf-8")
    handout = downloaded(page, "hand-out", tmp_path).read_text("utf-8")
    assert ("Chloé Roy" in handout, "1st" in handout) == (True, False)


def test_other_answers_give_other_results(page):
    upload(page, SURVEY)
    press(page, "Yes, continue")
    page.get_by_label("Popular").check()
    press(page, "Pair them")
    expect(page.locator("#result")).to_contain_text("Popular: no other arrangement")
    page.go_back()
    page.get_by_label("Stable").check()
    page.get_by_label("Yes, as a last resort").check()
    press(page, "Pair them")
    expect(heading(page)).to_contain_text("4 of 4 people are paired")
    expect(page.locator("#result")).to_contain_text("Stable: no two")


def test_two_sides_with_capacities(page, tmp_path):
    upload(page, STUDENTS, PLACES)
    expect(page.locator("#check .lead")).to_contain_text("Two sides, of 3 and 2")
    pair_them(page)
    expect(page.get_by_role("row", name="Lab 2 of 2 places")).to_contain_text("Uma")
    expected = {frozenset(pair) for pair in [("Sam", "Farm"), ("Tia", "Lab"), ("Uma", "Lab")]}
    assert pairs_in(downloaded(page, "spreadsheet", tmp_path)) == expected


def test_a_file_of_capacities_can_be_added_later(page):
    upload(page, STUDENTS, "Place,Choice 1,Choice 2,Choice 3\nLab,Uma,Tia,Sam\nFarm,Sam,,\n")
    page.get_by_text("Add or change files").click()
    seats = {"name": "seats.csv", "mimeType": "text/csv", "buffer": b"name,capacity\nLab,3\n"}
    page.get_by_label("Add a file").set_input_files(seats)
    expect(page.get_by_label("seats.csv holds")).to_have_value("capacities")
    pair_them(page)
    expect(page.get_by_role("row", name="Lab 3 of 3 places")).to_be_visible()


def test_a_misspelt_name_is_shown_at_its_row_and_put_right(page, tmp_path):
    upload(page, SURVEY.replace("Chloé Roy,John Smith", "Chloé Roy,Jon Smith"))
    expect(page.locator("tr:has(+ .problem) th")).to_have_text("4")
    expect(page.locator(".marked")).to_have_text("Jon Smith")
    expect(page.get_by_role("button", name="Yes, continue")).to_have_count(0)
    expect(page.get_by_label("“Jon Smith” means")).to_have_value("John Smith")
    press(page, "Apply and read again")
    pair_them(page)
    assert frozenset(["John Smith", "Chloé Roy"]) in pairs_in(
        downloaded(page, "spreadsheet", tmp_path)
    )
    assert "Jon Smith" in downloaded(page, "report", tmp_path).read_text("utf-8")


def test_a_scale_of_words_is_put_in_order(page, tmp_path):
    upload(page, "Name,Ann,Bo,Cy\nAnn,,Maybe,Yes\nBo,Yes,,No\nCy,Yes,Maybe,\n")
    page.get_by_label("Words of the scale").fill("Yes > Maybe")
    press(page, "Apply and read again")
    pair_them(page)
    assert frozenset(["Ann", "Cy"]) in pairs_in(downloaded(page, "spreadsheet", tmp_path))


def test_columns_can_be_corrected_and_the_correction_undone(page):
    upload(page, SURVEY)
    page.get_by_text("Correct the columns").click()
    page.get_by_label("1st choice").select_option("Second choice")
    page.get_by_label("2nd choice").select_option("First choice")
    pair_them(page)
    expect(page.get_by_role("row", name=re.compile("^John Smith Ana Ruiz 1st"))).to_be_visible()
    press(page, "Change how they are paired")
    press(page, "Back")
    press(page, "Undo all corrections")
    expect(page.get_by_label("1st choice")).to_have_value("First choice")


def test_each_file_counts_its_own_choice_columns(page):
    upload(page, STUDENTS, PLACES)
    page.get_by_text("Correct the columns").click()
    expect(page.get_by_label("2nd choice in file-1.csv")).to_have_value("Second choice")
    expect(page.get_by_label("1st choice in file-2.csv")).to_have_value("Choice 1")


def test_by_keyboard_alone(page, tmp_path):
    def tab_to(locator):
        expect(locator).to_be_attached()
        for _ in range(40):
            page.keyboard.press("Tab")
            if locator.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"{locator} cannot be reached with Tab")

    def activate(name):
        tab_to(page.get_by_role("button", name=name))
        page.keyboard.press("Enter")

    with page.expect_file_chooser() as chooser:
        tab_to(page.get_by_label("Choose files"))
        page.keyboard.press("Space")
    chooser.value.set_files(as_files(SURVEY))
    expect(page.locator("#check h1")).to_be_focused()
    activate("Yes, continue")
    expect(page.locator("#choose h1")).to_be_focused()
    tab_to(page.get_by_label("Stable"))
    page.keyboard.press("ArrowDown")
    activate("Pair them")
    expect(page.locator("#result h1")).to_be_focused()
    with page.expect_download() as download:
        activate("Download the spreadsheet")
    download.value.save_as(tmp_path / "pairs.xlsx")
    assert len(pairs_in(tmp_path / "pairs.xlsx")) == 2
    tab_to(page.get_by_label("Who is asking?"))
    page.keyboard.type("John Smith\n")
    expect(page.locator("#answer")).to_contain_text("would both rather be together")


def test_pasted_names_that_look_like_markup_stay_text(page):
    image = '"><img src=x onerror=alert(2)>'
    rows = [["Name", "<b>First</b> choice"], [SCRIPT, f"x{image}"], [f"x{image}", SCRIPT]]
    page.get_by_label("Or paste cells").fill("\n".join(map("\t".join, rows)))
    press(page, "Use these cells")
    expect(page.get_by_role("cell", name=SCRIPT)).to_have_count(2)
    pair_them(page)
    page.get_by_label("Who is asking?").fill(SCRIPT)
    press(page, "Explain")
    expect(page.locator("#answer")).to_contain_text(f"{SCRIPT} is with x{image}")
    page.get_by_label("Find a name").fill("<script")
    expect(page.get_by_role("rowheader", name=SCRIPT)).to_be_visible()
    expect(page.locator("main").locator("script, img, th b")).to_have_count(0)


def test_a_dropped_file_is_read(page):
    dropped = page.evaluate_handle(
        "t => { const d = new DataTransfer(); d.items.add(new File([t], 'a.csv')); return d }",
        SURVEY,
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    expect(page.locator("#check .lead")).to_contain_text("4 people")


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=list(SAMPLES))
def test_each_example_runs_and_fits_a_phone(page, sample):
    page.set_viewport_size({"width": 340, "height": 700})
    for button, screen in [
        (sample.title, "check"),
        ("Yes, continue", "choose"),
        ("Pair them", "result"),
    ]:
        press(page, button)
        expect(page.locator(f"#{screen}")).to_be_visible()
        expect(page.locator("html")).to_have_js_property("scrollWidth", 340)


def test_an_empty_file_is_explained(page):
    upload(page, "")
    expect(page.locator(".faulty")).to_contain_text("file-1.csv: the file is empty")


def test_two_tabs_keep_their_own_files(page, url):
    other = page.context.new_page()
    other.goto(url)
    upload(page, SURVEY)
    upload(other, STUDENTS, PLACES)
    for tab, own, foreign in (page, "Ana Ruiz", "Uma"), (other, "Uma", "Ana Ruiz"):
        pair_them(tab)
        assert (own in tab.content(), foreign in tab.content()) == (True, False)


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
    ("button", "outcome"), [("Cancel", "How should they"), ("Stop and keep", "2 of 4 people")]
)
def test_a_long_run_shows_progress_and_can_be_ended(page, endless_search, button, outcome):
    upload(page, SURVEY)
    press(page, "Yes, continue")
    press(page, "Pair them")
    expect(page.locator("#so-far")).to_contain_text("Best so far: 1 pair, of at most 2")
    press(page, button)
    expect(heading(page)).to_contain_text(outcome)
    assert endless_search.wait(30)
    if button == "Cancel":
        press(page, "Pair them")
        expect(heading(page)).to_contain_text("2 of 4 people")


def test_a_question_that_the_file_leaves_open_is_asked_in_plain_words(page):
    upload(page, ",Ann,Bo,Cy\nAnn,,1,2\nBo,2,,1\nCy,1,2,\n")
    expect(page.locator(".faulty")).to_contain_text("“Low, as in ranks” or “High, as in scores”")
    assert "--" not in page.inner_text("#check")
    page.locator(".faulty").get_by_label("Which numbers are best?").select_option("low")
    press(page, "Apply and read again")
    expect(page.locator("#check .lead")).to_contain_text("3 people")
