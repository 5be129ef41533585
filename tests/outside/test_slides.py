"""Proofs, rules and sequence charts in LaTeX, and what the walker does to a picture."""

import unicodedata

import pytest
from test_figures import typeset
from test_pages import browser, visit  # noqa: F401

ORANGE = "rgb(217, 72, 15)"
ACTIONS = "act a, b, c; comm a | b = c"
LONG = "very_" * 30 + "long"
PROOFS = [
    ("normalize a || b", "proof", ["CM1", "a·b+b·a+c"]),
    ("prove My_1: (a + a) . tau = a . tau by A3 = a by B1", "proof", ["(My_1)", "(a+a)·τ", "B1"]),
    ("prove hide({a}, a * b) = tau . b + b", "proof", ["Clusters", "CFAR", "X0:=a∗b"]),
    ("why encap({a, b}, a . b || b) --c--> encap({a, b}, b)", "proof", ["∂{a,b}", "√", "communication"]),
    ("use abp; step ABP({0}); 1; why 1", "proof", ["Sender", "FrameChannel", "abstraction"]),
    ("use textbook", "priority", ["priority(Order,x)", "√"]),
    ("", '"||"', ["γ(a,b)=c"]),
    # Each of these is wider or taller than a page.
    ("normalize a . b || b . a || c", "proof", ["CM1", "CM2"]),
    (f"act {LONG}; normalize {LONG} + delta", "proof", [LONG]),
    (f"act {LONG}; step {LONG} . a; why 1", "proof", [LONG]),
    ("normalize encap({c(n) for n in 1..60}, a)", "proof", ["where", "c(60)"]),
    ("P(n) = if n == 0 then a else hide({b}, P(n - 1) + c); step P(12); why a", "proof", ["D3", "√"]),
]


def squeezed(text):
    return "".join(unicodedata.normalize("NFC", text).split())


@pytest.mark.parametrize("statements, subject, words", PROOFS, ids=range(len(PROOFS)))
def test_latex_keeps_proofs_and_rules_on_the_page(acplab, run, tmp_path, statements, subject, words):
    acplab("-e", f'{ACTIONS}\n{statements}\nexport {subject} to "f.tex"')
    text = squeezed(typeset(run))
    assert all(word in text for word in words), text
    assert "Overfull" not in (tmp_path / "f.log").read_text()


def test_a_proof_can_be_pasted_into_a_beamer_frame(acplab, run, tmp_path):
    exports = 'normalize a || b; export proof to "0.tikz"; step a . b; why a; export proof to "1.tikz"'
    acplab("-e", f'{ACTIONS}; {exports}; use textbook; export priority to "2.tikz"')
    frames = [f"\\begin{{frame}}\n{(tmp_path / f'{n}.tikz').read_text()}\\end{{frame}}\n" for n in range(3)]
    (tmp_path / "f.tex").write_text(f"\\documentclass{{beamer}}\\begin{{document}}\n{''.join(frames)}\\end{{document}}")
    slides = typeset(run).split("\f")
    assert all(word in slide for word, slide in zip(["CM1", "sequence", "priority"], slides)), slides
    assert "Overfull" not in (tmp_path / "f.log").read_text()


def test_a_quoted_action_stays_text_in_a_proof(acplab, run, label):
    quoted = '"' + label.replace('"', '""') + '"'
    for statements in [f"normalize {quoted} + delta", f"step {quoted}; why 1"]:
        acplab("-e", f'{statements}; export proof to "f.tex"')
        assert squeezed(quoted) in squeezed(typeset(run))


def test_a_proof_has_letters_beyond_ascii(acplab, run):
    statements = "act café, straße, győz, Γλ, ч; prove Süß: café . straße . győz . Γλ . ч . tau"
    done = acplab("-e", f'{statements} = café . straße . győz . Γλ . ч by B1; export proof to "f.tex"')
    assert "cannot set `ч`" in done.stderr
    text = squeezed(typeset(run))
    assert "(Süß)café·straße·győz·Γλ·U+0447·τ" in text, text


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
