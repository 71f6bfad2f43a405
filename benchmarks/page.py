"""The page's board with 1,000 people: from a drop, or a click, until the screen shows it."""

import random
import sys
from pathlib import Path

from measure import report

PLACES = 40


def survey(people):
    lot = random.Random(0)
    rows = [["Pupil", "Gender", "First choice", "Second choice", "Third choice"]]
    for number in range(people):
        choices = (f"Club {place}" for place in lot.sample(range(PLACES), 3))
        rows.append([f"Pupil {number}", lot.choice("FM"), *choices])
    content = "\n".join(map(",".join, rows)).encode()
    return {"name": "survey.csv", "mimeType": "text/csv", "buffer": content}


def timed(page, people):
    import page_steps as steps

    steps.upload(page, survey(people))
    steps.use_the_recommended(page)
    page.get_by_label("Colour by").select_option("Gender")
    steps.settle(page)
    # Timed inside the page, up to the frame that shows the answer.
    until_shown = """async (keys) => {
        const began = performance.now(), main = document.querySelector("main");
        for (const key of keys) {
            const event = new KeyboardEvent("keydown", {key, bubbles: true});
            document.activeElement.dispatchEvent(event);
        }
        if (!keys.length) document.activeElement.click();
        do await new Promise(requestAnimationFrame); while (main.ariaBusy === "true");
        await new Promise(setTimeout);
        return performance.now() - began;
    }"""

    def step(number, keys):
        steps.chip(page, f"Pupil {number}").focus()
        return page.evaluate(until_shown, keys)

    swaps = [step(number, [" ", "ArrowLeft", " "]) for number in range(7)]
    return swaps, [step(number, []) for number in range(7)]


def main():
    from playwright.sync_api import expect, sync_playwright

    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from chromium_launch import chromium_path, launch
    from page_server import serving

    if chromium_path() is None:
        print("Skipped: there is no Chromium on PATH.")
        return
    expect.set_options(timeout=120_000)
    with serving() as url, sync_playwright() as playwright:
        browser, found = launch(playwright), {}
        for people in 100, 1000:
            page = browser.new_page()
            page.goto(url)
            found[people] = timed(page, people)
    growth = [large / small for small, large in zip(found[100][0], found[1000][0], strict=True)]
    report("Board: a swap, time for 10 times the people", growth, at_most=10)
    report("Board: a swap among 1,000 people", found[1000][0], unit=" ms")
    report("Board: selecting one of 1,000 people", found[1000][1], unit=" ms")


if __name__ == "__main__":
    main()
