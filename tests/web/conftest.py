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

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def page(browser):
    """A tab that must run into no script error, open no dialog and ask nothing of the network."""
    faults = []
    own = ("http://127.0.0.1:", "file:", "blob:")
    with browser.new_context() as context:
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        context.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        context.on(
            "console", lambda said: "Security Policy" in said.text and faults.append(said.text)
        )
        yield context.new_page()
    assert faults == []
