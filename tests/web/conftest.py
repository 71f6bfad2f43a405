import os

import pytest
from chromium_launch import chromium_path, launch
from page_server import serving


@pytest.fixture(scope="session")
def url():
    """The address of a page that is served for these tests only."""
    with serving() as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=120_000)  # a first search may have to be compiled
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="module")
def watched_tab(browser):
    """One tab for a module's tests, as a new one costs more than most of them, and its faults."""
    faults = []
    own = ("http://127.0.0.1:", "file:", "blob:")
    with browser.new_context() as context:
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        context.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        context.on(
            "console", lambda said: "Security Policy" in said.text and faults.append(said.text)
        )
        yield context.new_page(), faults


@pytest.fixture
def page(watched_tab):
    """A tab that must run into no script error, open no dialog and ask nothing of the network."""
    tab, faults = watched_tab
    faults.clear()
    tab.set_viewport_size({"width": 1000, "height": 700})
    yield tab
    if tab.url.startswith("http"):
        tab.evaluate("sessionStorage.clear()")
    assert faults == []
