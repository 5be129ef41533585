//! What is read of a student's file, and what the student is told of the rest.

use crate::course::{ROOT, archive, attempt, rows};
use crate::*;

const FORMULA: &str = "```acp given\nact a, b, coin\n```\n```acp answers\nF\n```\n\
    ```acp reference\nBad = a . a\n```\n```acp check\nassert CLAIM\n```\n";

fn formula_attempt(claim: &str, answer: &str) -> Ran {
    let folder = folder(&[("e.md", &FORMULA.replace("CLAIM", claim)), ("mine", answer)]);
    acplab(folder.path(), &["exercise", "e.md", "mine"])
}

/// The lines that the feedback names as left out.
fn left_out(ran: &Ran) -> Vec<&str> {
    ran.out.lines().filter_map(|line| Some(line.split_once(" left out")?.0)).collect()
}

#[test]
fn labels_are_taken_off_and_named() {
    let labels = [
        "(a) ",
        "a) ",
        "a. ",
        "(ii) ",
        "iv. ",
        "[B] ",
        "1. ",
        "1.",
        "1) ",
        "1a. ",
        "2.1 ",
        "3 - ",
        "Q2: ",
        "Q2 ",
        "Question 2: ",
        "Aufgabe 2b) ",
        "Part (a): ",
        "Ex. 2 (b) ",
        "Answer: ",
        "- ",
        "* ",
        "+ ",
        "• ",
        "**(a)** ",
        "- (a) ",
        "1.\n",
        "a)\n\n",
        "Question 2\n",
        "(a) acp> ",
    ];
    let answer = |label: &str| String::from_iter(ROOT.lines().map(|it| format!("{label}{it}\n")));
    let files =
        Vec::from_iter(labels.iter().zip(10..).map(|(it, at)| (format!("in/{at}"), answer(it))));
    let files = Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), text.as_str())));
    for (row, label) in rows(&files, &["4-root", "in"]).iter().zip(labels) {
        let label = label.trim_end_matches("acp> ").trim();
        let told = format!("Taken as labels of your answers: `{label}`.");
        assert!(row["points"] == 2 && row["feedback"] == told, "{label}: {row:#}");
    }
    attempt("4-root", "1. `P = tau . a`\n2. Q =\n  a; (c) R = b").ends(0, &["`1.`, `2.`, `(c)`"]);
}

#[test]
fn what_is_no_label_stays() {
    let valid = attempt(
        "4-root",
        "P = tau .\na\nQ = (a) + (\na. delta . b\n) . delta\nQ = a\nR =\n(b)\na. b",
    );
    assert!(!valid.ends(0, &["2 of 2 points"]).out.contains("label"), "{}", valid.out);
    for line in ["a.R = a", "Wrong: R = a", "let x1 R = a", "(a) + R = a", "R1(n) R"] {
        let ran = attempt("4-root", &format!("{ROOT}{line}"));
        assert_eq!(left_out(ran.ends(0, &["2 of 2 points"])), ["Line 4 was"], "{line}");
    }
}

#[test]
fn a_bad_line_takes_no_good_one_with_it() {
    let bad = [
        "X = (a . b",
        "X = a +",
        "X =",
        "act c,",
        "let H = {a,",
        "lts L {",
        "program Z {",
        "X = \"a",
        "I am not sure (sorry",
        "+ or so",
        ". . .",
        "| a | b |",
        "=====",
        "for this one I guessed",
        "prove a +",
        "prove a = a by",
        "comm a |",
        "check a ~",
        "(d) no idea",
        "(d) a . b",
        "X = a)",
    ];
    let answer =
        |bad: &str| format!("{bad}\nP = tau .\n  a\n{bad}\nQ = a\n{bad}\nR = (b\n  + b)\n{bad}\n");
    for line in bad {
        let ran = attempt("4-root", &answer(line));
        let expected = ["Line 1 was", "Line 4 was", "Line 6 was", "Line 9 was"];
        assert_eq!(left_out(ran.ends(0, &["2 of 2 points"])), expected, "{}", ran.out);
    }
    attempt("4-root", "Student A, group 2\nP = tau . a\nQ = a\nacp> R = b")
        .ends(0, &["Line 1 was"]);
    attempt("4-root", "P = tau . a\n~~~~~\nQ = a\nR = b").ends(0, &["2 of 2 points"]);
    attempt("2-handshake", "comm give |\ntake = pass\nlet H = {give, take}").ends(0, &["3 of 3"]);
}

#[test]
fn every_dropped_line_is_named_up_to_a_limit() {
    let prose = |count: usize| attempt("4-root", &("no idea\n".repeat(count) + ROOT));
    let expected = Vec::from_iter((1..=30).map(|line| format!("Line {line} was")));
    assert_eq!(
        left_out(prose(30).ends(0, &["Line 30 was left out: there is no command"])),
        expected
    );
    prose(120).ends(0, &["and 20 more notes", "2 of 2 points"]);
    prose(501).ends(2, &["the rest was not read"]);
}

#[test]
fn a_notebook_or_page_is_known_by_its_content() {
    let notebook = serde_json::json!({"cells": [
        {"cell_type": "markdown", "source": "<p>Mine\u{2028}</p>"},
        {"cell_type": "code", "source": ROOT},
    ]})
    .to_string();
    let jupyter = format!(
        "<!DOCTYPE html><p>My answer</p><div class=\"jp-InputPrompt\">In [1]:</div>\
         <div class=\"jp-Editor jp-InputArea-editor\">\n<div><pre><span>{ROOT}</span></pre></div></div>\
         <div class=\"jp-OutputArea\"><pre>R = a</pre></div>"
    );
    let course = folder(&[(
        "n.md",
        &format!("# Mine\n\nI say R = a.\n\n```acp\nact a, b\n{ROOT}check P ~ Q\ndraw P\n```\n"),
    )]);
    acplab(course.path(), &["render", "n.md"]).ends(0, &[]);
    let deep = format!("{}P = tau . a<br>Q = a<br>R = b", "<div><b>".repeat(20_000));
    let files = [
        ("in/a.ipynb.json", &notebook[..]),
        ("in/a.html", &notebook),
        ("in/b.ipynb", ROOT),
        ("in/b.html", &format!("# <p>no page</p>\n{ROOT}")),
        ("in/c.txt", "<body>P = tau\n. a<div>Q = a</div>R = b<!-- R = a --></body>"),
        ("in/d.acp", "P = tau . a<br>Q = a<br>R = b"),
        (
            "in/e.html",
            "<title>lts 2: A</title><h1>lts 2: A</h1><h2>Mine</h2><ol><li>P = tau . a<li>Q = a<li>R = b",
        ),
        ("in/f.html", &format!("<html><body><div>{ROOT}</div>")),
        (
            "in/g.txt",
            &format!(
                "<!-- mine -->\n<p>Mine</p>\n\n> ```acp\n> {}\n> ```",
                ROOT.trim().replace('\n', "; ")
            ),
        ),
        ("in/h.txt", &read(&course, "n.html")),
        ("in/i", &jupyter),
        ("in/j", &deep),
    ];
    for row in rows(&files, &["4-root", "in"]) {
        assert!(row["points"] == 2 && row["feedback"] == "", "{row:#}");
    }
    attempt("4-root", &jupyter).ends(0, &["2 of 2 points"]);
    attempt("4-root", &notebook[..40]).ends(2, &["no Jupyter notebook"]);
    let zip = archive(&[("a.doc", jupyter.as_bytes()), ("b.txt", notebook.as_bytes())]);
    std::fs::write(course.path().join("c.zip"), zip).unwrap();
    acplab(course.path(), &["grade", "4-root", "c.zip"]).ends(0, &["a.doc,passed", "b.txt,passed"]);
}

#[test]
fn a_diamond_in_a_page_is_no_tag() {
    let claim = "(a . b . coin |= F) and not (a . b |= F)";
    let formulas = [
        "&lt;a&gt;&lt;b&gt;&lt;coin&gt;true",
        "<a><b><coin>true",
        "<a . b . coin>true",
        "<a><b>&lt;b + coin&gt;<b>true</b></a>",
        "<<a>><any*><coin>true</coin>",
    ];
    for formula in formulas {
        formula_attempt(claim, &format!("<html><p>formula F = {formula}</p>")).ends(0, &["1 of 1"]);
    }
}

#[test]
fn an_equation_that_is_plainly_a_formula_is_one() {
    let formulas = [
        "[a]<b>true",
        "<a>true",
        "not <b>true",
        "[b]false",
        "(<a>true and [b]false)",
        "[[b]]false",
        "nu X: [any]X",
        "forall x in {b}: [x]false",
        "Always([a]<b>true)",
        "[a]<a or b>true",
    ];
    for (formula, start) in formulas.into_iter().zip(["F", "let F"].into_iter().cycle()) {
        let session = &mut session("use patterns; act a, b");
        says(session, &format!("{start} = {formula}"), Status::Ok, &["`F` is taken as a formula"]);
        succeeds(session, "assert a . b |= F");
    }
    let session = &mut session("act a; let n = 2; let G = [1, 2][0] < n and n > 1; assert G");
    assert_eq!(says(session, "formula F = <a>true", Status::Ok, &[]), "");
    says(session, "H = nu X . <a>X", Status::Error, &["with a colon", "`formula H = …`"]);
    says(session, "H = not F; check a |= H", Status::Error, &["write `formula H = …`"]);
    says(session, "let s = [1, 2] t", Status::Error, &["expected an operator"]);
    formula_attempt("a |= F", "(b) F = [b]<a>true").ends(0, &["taken as a formula", "1 of 1"]);
    formula_attempt("a |= F", "F = true").ends(2, &["write `formula F = …`"]);
    formula_attempt("a |= F", "").ends(2, &["unknown name `F`"]);
}

#[test]
fn feedback_quotes_the_whole_formula_and_no_more() {
    let claims = [
        ("not (Bad |= F)", "but it does: F\n"),
        ("not ((Bad |= (F) and <a>(F)))", "but it does: (F) and <a>(F)\n"),
        ("(Bad |= F) and (Bad |= not F)", "does not hold: not F\n"),
        ("(Bad |= not # why\n  F) or false", "does not hold: not F\n"),
        ("(if (a |= F) then Bad else Bad) |= [a]false", "does not hold: [a]false\n"),
    ];
    for (claim, told) in claims {
        formula_attempt(claim, "formula F = <a>true").ends(1, &[told]);
    }
}
