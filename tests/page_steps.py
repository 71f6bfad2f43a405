"""What an organiser does on the page, by the words that they see."""

from playwright.sync_api import expect


def upload(page, *files):
    page.get_by_label("Choose files").set_input_files(files)


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def heading(page):
    return page.get_by_role("heading", level=1)


def method(page, title):
    return page.get_by_role("region", name=title)


def use(page, title):
    method(page, title).get_by_role("button", name="Use this").click()
    expect(page.locator("#result")).to_be_visible()


def use_the_recommended(page):
    press(page, "Yes, continue")
    press(page, "Use this")
    expect(page.locator("#result")).to_be_visible()


def open_person(page, name):
    page.locator(".board").get_by_role("button", name=name).first.click()
    return page.get_by_role("dialog", name=name)


def change(page, name, button, other=None):
    panel = open_person(page, name)
    if button == "Move":
        option = panel.get_by_role("option", name=other)
        panel.get_by_label("Move to").select_option(option.first.get_attribute("value"))
    elif other:
        panel.get_by_label("Another name").fill(other)
    panel.get_by_role("button", name=button).click()
    expect(panel).to_be_hidden()


def solve_again(page, how="Solve again, moving the fewest"):
    press(page, how)
    expect(page.locator("#difference")).to_be_visible()


def rooms(page, slot=0):
    """Return who is in each room or place, as the page shows it."""
    script = """rooms => rooms.map(room => [
        (room.querySelector("h3 bdi") ?? room.querySelector("h3").firstChild).textContent.trim(),
        [...room.querySelectorAll(":scope > :not(h3) bdi")].map(name => name.textContent),
    ])"""
    found = page.locator(".board").nth(slot).locator(".room").evaluate_all(script)
    return {title: set(members) for title, members in found}


def downloaded(page, button, folder):
    with page.expect_download() as download:
        press(page, button)
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path
