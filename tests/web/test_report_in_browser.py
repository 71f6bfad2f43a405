"""The report, the hand-out and the notebook table in headless Chromium."""

import pytest
from playwright.sync_api import expect

import pairwell as pw

SCRIPT = "<script>alert(1)</script>"
IMAGE = '"><img src=x onerror=alert(2)>'


def opened(page, result, folder, **options):
    result.save(folder / "result.html", **options)
    page.goto((folder / "result.html").as_uri())


def with_markup(pairs):
    """A ring of three with markup for names, after this many ordinary pairs."""
    lists = {SCRIPT: [IMAGE, "Zoë"], IMAGE: ["Zoë", SCRIPT], "Zoë": [SCRIPT, IMAGE]}
    lists |= {i: [i ^ 1] for i in range(2 * pairs)}
    return pw.stable(pw.Market.from_rankings(lists))


@pytest.mark.parametrize("handout", [False, True], ids=["report", "hand-out"])
@pytest.mark.parametrize("pairs", [2, 600], ids=["short", "packed"])
def test_a_search_finds_anyone_and_names_stay_text(page, tmp_path, pairs, handout):
    opened(page, with_markup(pairs), tmp_path, handout=handout)
    names = page.locator(".people tbody th")
    page.get_by_label("Find a name").fill("ZOE")
    room = f"Room {pairs + 1}" * handout
    expect(names).to_have_text([name + room for name in ("Zoë", IMAGE, SCRIPT)])
    expect(page.locator("main").locator("script, img")).to_have_count(0)
    page.get_by_label("Find a name").fill("nobody at all")
    expect(page.locator(".search")).to_contain_text("Nobody has that name")


def test_a_long_table_shows_more_on_request_and_a_hand_out_prints_whole(page, tmp_path):
    rows = page.locator(".people tbody tr")
    opened(page, with_markup(600), tmp_path)
    expect(page.locator(".search")).to_contain_text("Showing 1,000 of 1,203")
    page.locator(".people button").click()
    expect(rows).to_have_count(1203)

    opened(page, with_markup(600), tmp_path, handout=True)
    expect(page.locator("#search")).to_be_enabled()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(rows).to_have_count(1203)


def test_the_report_can_be_read_without_scripts(browser, tmp_path):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        opened(page, with_markup(2), tmp_path)
        assert f"Why not wholly with {SCRIPT}" in page.inner_text(".people")


def test_names_stay_text_in_a_notebook(page):
    page.set_content(with_markup(1)._repr_html_())
    expect(page.get_by_role("cell", name=SCRIPT)).to_have_count(2)
    expect(page.locator("script, img")).to_have_count(0)
