"""A brace from first try to approval, in Chromium and by keyboard alone."""

import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.keys import bearer, new_key
from tests.support.needs import need_program

expect.set_options(timeout=15_000)


@pytest.fixture(scope="module")
def browser():
    program = need_program("chromium")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program) as browser:
        yield browser


def tab_to(page, target):
    """Fails if the keyboard cannot reach it."""
    element = target.element_handle()
    for _ in range(150):
        if element.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab never reaches {target}")


def enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"{page.url} is too wide"


def use(page, role, name):
    tab_to(page, page.get_by_role(role, name=name).first)
    enter(page)


def send(page, name, text):
    tab_to(page, page.locator(f'[name="{name}"]'))
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(text)
    enter(page)


@pytest.mark.parametrize(("width", "script"), [(1280, True), (380, False)])
def test_a_failing_brace_is_mended_and_approved(browser, new_stack, width, script):
    stack = new_stack()
    designer, checker = new_key(stack, "submitter", name="designer"), new_key(stack, "reviewer", name="checker")
    stack.start()
    page = browser.new_page(viewport={"width": width, "height": 800}, locale="en", java_script_enabled=script)
    complaints = []
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("console", lambda line: "Content Security Policy" in line.text and complaints.append(line.text))
    stack.http.headers.update(bearer(designer))

    def verdict():
        stack.ended(page.url.rpartition("/")[2])
        if not script:
            page.reload()
        return page.locator("#verdict .lead")

    page.goto(stack.url)
    send(page, "key", designer)
    use(page, "link", "New check")
    send(page, "bolts.diameter_mm", "M16")
    expect(page.locator('[name="bolts.diameter_mm"]')).to_have_accessible_description(re.compile("must be a number"))
    expect(page.get_by_role("alert")).to_be_focused()
    send(page, "bolts.diameter_mm", "８")
    expect(verdict()).to_contain_text("fail", ignore_case=True)
    expect(page.get_by_role("row").filter(has_text="timber_brb.bolt_shear")).to_contain_text("fail", ignore_case=True)

    use(page, "link", "Edit and check again")
    expect(page.locator('[name="bolts.diameter_mm"]')).to_have_value("8")
    send(page, "bolts.diameter_mm", "16")
    expect(verdict()).to_contain_text("pass", ignore_case=True)
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)
    mended = page.url

    use(page, "button", "Sign out")
    page.goto(mended)
    send(page, "key", checker)
    use(page, "button", "Approve")
    (review,) = stack.http.get(f"/v1/jobs/{mended.rpartition('/')[2]}/reviews").json()["items"]
    assert (review["reviewed_by"], review["decision"]) == ("checker", "approve")
    expect(page.locator(".verdict.approve").first).to_be_visible()
    assert not complaints
    page.close()
