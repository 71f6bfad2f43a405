"""The system's Chromium, for the browser tests and the report's benchmark."""

import shutil

_NAMES = "chromium", "chromium-browser", "google-chrome"
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


def chromium_path():
    return next(filter(None, map(shutil.which, _NAMES)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)
