"""Sequence charts in LaTeX, and what the walker does to a picture."""

from test_figures import typeset
from test_pages import browser, visit  # noqa: F401

ORANGE = "rgb(217, 72, 15)"


def test_latex_typesets_a_chart(acplab, run):
    acplab("-e", 'use abp; check divergence_free(ABP({0})); export path to "f.tex"')
    text = typeset(run)
    assert all(word in text for word in ["Sender", "Receiver", "loop"]), text


def test_the_walker_leaves_the_marked_difference(acplab, visit):  # noqa: F811
    acplab("-e", 'act a, b, c; export a . (b + c) ~ a . b + a . c to "d.html"')
    lines = visit("d.html").locator(".link.marked.enabled path:not(.target)")
    assert lines.evaluate_all("all => all.map((it) => getComputedStyle(it).stroke)") == [ORANGE] * 2


def test_the_walker_follows_the_current_state(acplab, visit):  # noqa: F811
    acplab("-e", 'use mutex; export Peterson to "p.html"')
    page = visit("p.html")
    assert page.locator(".zoom").inner_text() == "Show all"
    for _ in range(12):
        page.locator(".moves button").last.click()
        view, node = (page.locator(part).bounding_box() for part in [".canvas", ".node.here"])
        assert view["x"] <= node["x"] <= view["x"] + view["width"] - node["width"]
        assert view["y"] <= node["y"] <= view["y"] + view["height"] - node["height"]
