"""The HTML report of 50,000 people: how its cost grows, its size, and its search in Chromium."""

import sys
import tempfile
from pathlib import Path

from measure import report, seconds

import pairwell as pw

PEOPLE = 50_000


def written(people, path):
    result = pw.stable(pw.generate(people, 10, grades=4), rounds=0)
    assert result.upper_bound  # worked out on first use, which is not the report's cost
    return seconds(lambda: result.save(path))


def in_browser(path):
    from playwright.sync_api import sync_playwright

    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from chromium_launch import chromium_path, launch

    if chromium_path() is None:
        print("Skipped: there is no Chromium on PATH.")
        return
    with sync_playwright() as playwright:
        page = launch(playwright).new_page()

        def open_report():
            page.goto(path.as_uri())
            page.wait_for_selector("#search:enabled")

        report("Report: opened and searchable", seconds(open_report), unit=" s")
        # From the keystroke to the end of the layout, for a narrow search and for wide ones.
        search = """(name) => {
            const began = performance.now(), input = document.querySelector("#search");
            input.value = name;
            input.dispatchEvent(new Event("input"));
            document.body.offsetHeight;
            return performance.now() - began;
        }"""
        times = [page.evaluate(search, str(PEOPLE - 1)[:digits]) for digits in range(1, 6)]
        report("Report: a keystroke in the search", times, unit=" ms")


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.html")
        written(100, path)
        runs = [(written(PEOPLE // 10, path), written(PEOPLE, path)) for _ in range(5)]
        growth = [large / small for small, large in runs]
        report("Report: time for 10 times the people", growth, at_most=15)
        report(f"Report: time to write, {PEOPLE:,} people", [t for _, t in runs], unit=" s")
        report("Report: size", path.stat().st_size / 1e6, unit=" MB")
        in_browser(path)


if __name__ == "__main__":
    main()
