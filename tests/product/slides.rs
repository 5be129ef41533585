//! `export` of proofs and rules. `tests/outside/test_slides.py` gives the files to LaTeX.

use crate::*;

const ACTIONS: &str = "act a, b, c; comm a | b = c";
const EXPORT: &str = "export proof to \"f.tikz\"";

/// As at the prompt, an error does not end it. Gives the last reply, and the file if there is one.
fn run(statements: &[&str]) -> (String, Option<String>) {
    let folder = folder(&[]);
    let path = folder.path().join("f").display().to_string();
    let mut session = session(ACTIONS);
    let all = statements.iter().map(|it| it.replace("to \"f.", &format!("to \"{path}.")));
    let last = Vec::from_iter(all.flat_map(|it| session.run(&it))).pop().unwrap();
    (last.text(), std::fs::read_to_string(path + ".tikz").ok())
}

#[track_caller]
fn exports(statements: &[&str], reply: &str, fragments: &[&str]) -> String {
    let (text, file) = run(statements);
    assert!(text.contains(reply), "no `{reply}` in:\n{text}");
    let latex = file.expect(&text).replace([' ', '\n'], "");
    fragments.iter().for_each(|it| assert!(latex.contains(it), "no `{it}` in:\n{latex}"));
    latex
}

#[track_caller]
fn refuses(statements: &[&str], why: &str) {
    let (text, file) = run(statements);
    assert!(text.contains("error") && text.contains(why), "no `{why}` in:\n{text}");
    assert_eq!(file, None);
}

#[test]
fn each_kind_of_proof_takes_the_place_of_the_one_before() {
    let cases: [(&str, &str, &[&str]); 10] = [
        ("normalize a || b", "calculation from `normalize a || b`", &[r"\text{CM1}", r"\lfloor"]),
        ("prove a + delta = a", "`prove a + delta = a`", &[r"$a+\delta$", r"=_{\text{A6}}"]),
        ("assert prove a . tau = a", "`prove a . tau = a`", &[r"$a\cdot\tau$"]),
        ("prove L: (a + a) + b # twice\n= a + b by A3", "`prove L:", &["(L)", "$(a+a)+b$"]),
        ("goal (a + b) . tau = b + a; 2", "`goal (a + b) . tau = b + a`", &[r"\text{B1}"]),
        ("X = a . X; prove X = a^w", "proof from", &[r"\text{RSP}", r"a{}^{\omega}", ":="]),
        ("linearize a . b", "`linearize a . b`", &[r"\textit{X0}=a\cdot\textit{X1}"]),
        ("express a . b", "`express a . b`", &[r"\textsf{Expression}=a\cdotb"]),
        ("step a . b; why a; check a ~ a", "derivation from `why a`", &[r"a\xrightarrow{a}\surd"]),
        ("axiom T: x + x = x; prove b + b = b by T", "calculation", &["T,whichisassumed"]),
    ];
    for (statements, reply, fragments) in cases {
        let latex = exports(&["normalize c + c + c", statements, EXPORT], reply, fragments);
        assert!(!latex.contains("c+c"), "{statements}");
    }
}

#[test]
fn a_failed_attempt_is_not_exported_and_nor_is_an_older_proof() {
    refuses(&[EXPORT], "no proof to export yet");
    for (attempt, why) in [
        ("prove a = b", "`prove a = b`, and its answer was false"),
        ("prove a + a = a by A6", "false"),
        ("assert not prove a = b", "false"),
        ("axiom No: x = x . x; prove a = a . a by No", "false"),
        ("prove x || y = y || x", "unknown"),
        ("prove a = nothing", "an error"),
        ("assert prove a =", "an error"),
        ("goal a + a = a", "not finished"),
        ("goal a + a = a; apply A3; back", "not finished"),
        ("step a; why b", "no such step"),
    ] {
        refuses(&["normalize a || b", attempt, EXPORT], why);
    }
}

#[test]
fn a_proof_counts_under_the_definitions_that_it_was_made_with() {
    let proof = "X = a; prove X = a";
    for change in ["X = b", "undo", "undo; X = b", "reset", "drop X"] {
        refuses(&[proof, change, EXPORT], "definitions have changed");
    }
    for harmless in ["Y = b", "Y = b; undo", "reset; undo", "X = b; undo", "nothing"] {
        exports(&[proof, harmless, EXPORT], "`prove X = a`", &["DEF"]);
    }
}

#[test]
fn what_a_reply_leaves_out_is_exported_or_named() {
    let long = "normalize a . b || b . a";
    let whole = exports(&["set max_lines 1000", long, EXPORT], "Exported", &[]);
    assert_eq!(exports(&["set max_lines 6", long, EXPORT], "Exported", &[]), whole);
    let huge = "normalize a . b . a || b . a . b || a . a";
    exports(&["set max_lines 6", huge, EXPORT], "It lacks", &["stepsleftout"]);
    let part = "prove hide({a}, a * b) = tau . b + b part 2";
    exports(
        &[part, EXPORT],
        "lacks the steps of 4 parts",
        &[r"\tau_{\{a\}}(", "CFAR", "Stepsleftout"],
    );
    refuses(&["linearize sum n in 1..20000: a(n)", EXPORT], "too long");
}

#[test]
fn rules_have_premises_conditions_and_termination() {
    let rules = |name: &str| format!("export {name} to \"f.tikz\"");
    exports(&[&rules("\"||\"")], "8 rules of `||`", &[r"\gamma(a,b)=c", r"\xrightarrow{c}\surd"]);
    exports(&[&rules("encap")], "2 rules", &[r"\partial_{H}(x')", r"a\notinH"]);
    let own = "operator f(D, x) { not x --\"b\"--> => f(D, x) --a(d)--> sum e in D: x for d in D }";
    exports(&[own, &rules("f")], "1 rule of `f`", &[r"\ooalign", r"_{e\inD}x", r"\d\inD"]);
    let bare = "operator stop { stop --tau--> done }";
    exports(&[bare, &rules("\"stop\"")], "1 rule", &[r"\dfrac{}"]);
    exports(&[bare, &rules("stop")], "", &["tikzpicture"]);
}

#[test]
fn the_users_names_keep_their_meaning() {
    for own in ["act proof", "proof = a . b"] {
        exports(&[own, "normalize a || b", EXPORT], "", &["tikzpicture"]);
    }
    exports(&["act hide; export hide to \"f.tikz\""], "", &["tikzpicture"]);
    let words = "act hide, in; normalize in . hide(1, 2) + delta";
    exports(&[words, EXPORT], "Exported", &[r"\textsf{in}\cdot\textsf{hide}(1,2)"]);
}

#[test]
fn a_proof_is_no_picture() {
    refuses(&["normalize a", "export proof to \"f.svg\""], "exported as LaTeX");
    refuses(&["normalize a", &format!("{EXPORT} as dark")], "is for pictures");
    refuses(&["export hide to \"f.tikz\" without title"], "is for pictures");
}

#[test]
fn a_long_set_has_one_name_throughout() {
    let folder = folder(&[]);
    let proof =
        "act a, b, d; ports 1..3; normalize encap({s_1, r_1, s_2, r_2, s_3, r_3, d}, a . b)";
    acplab(folder.path(), &["-e", proof, "-e", "export proof to \"h.tex\""]).ends(0, &[]);
    let latex = read(&folder, "h.tex");
    assert!(latex.contains("{H}_{1}") && !latex.contains("{H}_{2}"));
}
