"""Our HTML in headless Chromium, offline."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

MACHINE = "act coin, tea, kick, off; M = coin . (tea . M + kick . delta) + off"


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert program, "Chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page, which must raise no error and ask for no other file."""
    page, faults, requests = browser.new_page(offline=True), [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def visit(name):
        page.goto((tmp_path / name).as_uri())
        return page

    yield visit
    page.close()
    assert faults == [] and len(requests) == 1


def walk(page):
    return page.text_content(".path"), page.text_content(".status")


def test_the_mouse_walks_a_system(acplab, visit):
    acplab("-e", f'{MACHINE}; export M to "m.html"')
    page = visit("m.html")
    page.locator("svg text", has_text="coin").last.click(force=True)
    page.locator(".moves button", has_text="kick").click()
    assert walk(page) == ("coin · kick", "deadlock")
    page.click(".back")
    page.locator(".moves button", has_text="tea").click()
    assert (page.text_content(".state"), walk(page)) == ("M", ("coin · tea", ""))
    page.click(".restart")
    assert walk(page) == ("no steps yet", "")


def test_the_keyboard_walks_a_system(acplab, visit):
    acplab("-e", f'{MACHINE}; export M to "m.html"')
    page = visit("m.html")
    for key in ["Tab", "1", "1", "Backspace", "Backspace", "Backspace", "2"]:
        page.keyboard.press(key)
    assert walk(page) == ("off", "terminated")


def test_a_net_plays_the_token_game(acplab, visit):
    acplab("-e", 'act make; net N { init {p}; {p} --make--> {p, q} }; export N to "n.html"')
    page = visit("n.html")
    for _ in range(3):
        page.click(".moves button")
    assert page.text_content(".state") == "{p, 3 × q}"


def test_a_notebook_becomes_one_page(acplab, visit, tmp_path):
    cell = f"```acp\n{MACHINE}\ncheck M ~ coin\ndraw M\n```\n"
    (tmp_path / "n.md").write_text(f"# Tea\n\n<script>throw 1</script>\n\n![far](far.png)\n\n{cell}")
    acplab("render", "n.md")
    page = visit("n.html")
    assert page.title() == "Tea"
    assert "<script>throw 1</script>" in page.inner_text("body")
    assert "draw M" in page.text_content(".input") and "false" in page.text_content(".output")
    page.locator(".moves button", has_text="coin").click()
    assert walk(page) == ("coin", "")


def test_a_label_stays_text(acplab, visit, label):
    acplab("-e", 'export import("label.aut") to "l.html"')
    page = visit("l.html")
    page.click(".moves button")
    assert walk(page) == (label, "deadlock")
    assert page.locator("b, img").count() == 0
