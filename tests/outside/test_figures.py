"""SVG, DOT and TikZ, read by an XML parser, Graphviz and LaTeX."""

import unicodedata
from xml.etree import ElementTree

import pytest

SCHEDULER = """act start, finish
net Figure {
  init {(1, idle), (2, idle), (1, sch)}
  {(i, idle), (i, sch)} --start(i)--> {(i, busy), (i % 2 + 1, sch)} for i in 1..2
  {(i, busy)} --finish(i)--> {(i, idle)} for i in 1..2
}"""
FIGURES = [
    ("act inc, dec; C(n) = inc . C(n + 1) + when n > 0: dec . C(n - 1); Figure = C(0)", ["inc", "dec", "C(1)"]),
    ("act go, stop; Figure = go * (tau . stop + go . delta)", ["go", "stop"]),
    (SCHEDULER, ["start(1)", "finish(2)"]),
]


def texts(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def typeset(run):
    run("pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "f.tex")
    return run("pdftotext", "f.pdf", "-").stdout


@pytest.mark.parametrize("definitions, words", FIGURES)
def test_graphviz_draws_our_dot(acplab, run, definitions, words):
    acplab("-e", f'{definitions}\nexport Figure to "f.dot"')
    drawn = run("dot", "-Tsvg", "f.dot")
    assert drawn.stderr == ""
    assert set(words) <= set(texts(drawn.stdout))


@pytest.mark.parametrize("definitions, words", FIGURES)
def test_latex_typesets_our_tikz(acplab, run, definitions, words):
    acplab("-e", f'{definitions}\nexport Figure to "f.tex"')
    text = typeset(run)
    assert all(word in text for word in words), text


def test_a_label_stays_text(acplab, run, tmp_path, label):
    for extension in ["svg", "dot", "tex"]:
        acplab("-e", f'export import("label.aut") to "f.{extension}"')
    assert label in texts((tmp_path / "f.svg").read_text())
    assert label in texts(run("dot", "-Tsvg", "f.dot").stdout)
    text = typeset(run)
    assert label in text.replace(" ", "") or label in text


def test_pdflatex_sets_accents_and_greek(acplab, run):
    acplab("-e", 'act čaj, győz, Γλ; export čaj . győz . Γλ to "f.tex"')
    text = unicodedata.normalize("NFC", typeset(run))
    assert all(word in text for word in ["čaj", "győz", "Γλ"]), text
