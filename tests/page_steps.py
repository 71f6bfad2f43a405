"""What an organiser does on the page, by the words that they see."""

from playwright.sync_api import expect


def upload(page, *files):
    page.get_by_label("Choose files").set_input_files(files)
    settle(page)


def settle(page):
    """Wait until the page has done all that it was asked."""
    expect(page.locator("main")).not_to_have_attribute("aria-busy", "true")


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def heading(page):
    return page.get_by_role("heading", level=1)


def method(page, title):
    return page.get_by_role("region", name=title)


def use(page, title):
    method(page, title).get_by_role("button", name="Use this").click()
    expect(page.locator("#result")).to_be_visible()


def use_the_recommended(page):
    if page.locator("#check").is_visible():
        press(page, "Yes, continue")
    press(page, "Use this")
    expect(page.locator("#result")).to_be_visible()


def set_role(page, column, role):
    page.get_by_label(f"{column} holds").select_option(label=role)
    settle(page)


def add_rule(page, title, which=None, strength=None):
    press(page, f"{title}…")
    dialog = page.get_by_role("dialog")
    if which:
        dialog.get_by_label("Which").select_option(label=which)
    if strength:
        dialog.get_by_label("How firm").select_option(label=strength)
    press(page, "Add the rule")


def chip(page, name, slot=0):
    board = page.locator(".board").nth(slot)
    return board.locator(".person", has=page.get_by_text(name, exact=True)).first


def room_heading(page, title, slot=0):
    board = page.locator(".board").nth(slot)
    return board.locator("h3 button", has=page.get_by_text(title, exact=True))


def select(page, name):
    chip(page, name).click()
    settle(page)
    return page.locator("#person")


def hold_over(page, source, target):
    """Pick someone up with the mouse, and hold them over a name or a heading."""
    source.hover()
    page.mouse.down()
    box = source.bounding_box()
    page.mouse.move(box["x"] + 2, box["y"] + 2)
    target.evaluate("element => element.scrollIntoView({block: 'center'})")
    target.hover()


def drag(page, source, target):
    hold_over(page, source, target)
    page.mouse.up()
    settle(page)


def solve_again(page, how="Solve the rest"):
    press(page, how)
    expect(page.locator("#difference")).to_be_visible()


def rooms(page, slot=0):
    """Return who is in each room or place that has anyone, as the page shows it."""
    script = """rooms => rooms.map(room => [...room.querySelectorAll("bdi")].map(
        name => name.textContent))"""
    found = page.locator(".board").nth(slot).locator(".room").evaluate_all(script)
    return {title: set(members) for title, *members in found if members}


def room_of(found, name):
    return next(title for title, members in found.items() if name in members)


def downloaded(page, button, folder):
    with page.expect_download() as download:
        press(page, button)
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path
