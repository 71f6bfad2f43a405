"""Make the guide's screenshots from the page's made-up examples: python docs/screenshots.py

It needs the development dependencies and Chromium, as the browser tests do.
"""

import sys
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from chromium_launch import launch
from page_server import serving
from page_steps import chip, hold_over, press, room_heading, rooms, select, use_the_recommended

IMAGES = Path(__file__).parent / "guide" / "images"
WIDTH = 1180


def shoot(page: Page, name: str, height: int) -> None:
    unfinished = page.locator(".stale, .running").or_(page.get_by_text("Working out"))
    expect(unfinished.filter(visible=True)).to_have_count(0)
    clip = {"x": 0, "y": 0, "width": WIDTH, "height": height}
    page.screenshot(path=IMAGES / f"{name}.png", clip=clip)


def classes(page: Page) -> None:
    press(page, "Classes")
    shoot(page, "columns", 545)
    press(page, "Yes, continue")
    page.get_by_label("A number of groups").check()
    press(page, "Balance by “Gender”")
    shoot(page, "rules", 620)
    use_the_recommended(page)
    select(page, min(rooms(page)["Group 1"]))
    shoot(page, "board", 640)


def workshops(page: Page) -> None:
    press(page, "Workshops")
    press(page, "Yes, continue")
    use_the_recommended(page)
    (_, members), (title, _), *_ = rooms(page).items()
    hold_over(page, chip(page, min(members)), room_heading(page, title))
    page.evaluate("scrollTo(0, 0)")
    room_heading(page, title).hover()
    expect(page.locator("#preview li").first).to_be_visible()
    shoot(page, "moving", 700)


def main() -> None:
    IMAGES.mkdir(parents=True, exist_ok=True)
    expect.set_options(timeout=60_000)
    with serving() as url, sync_playwright() as playwright:
        browser = launch(playwright)
        for job in classes, workshops:
            page = browser.new_page(viewport={"width": WIDTH, "height": 700})
            page.goto(url)
            job(page)


if __name__ == "__main__":
    main()
