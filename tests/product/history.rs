//! The store is a function of its definitions: not of their order, nor of what was asked meanwhile.

use fastrand::Rng;

use crate::*;

const CHANGES: [&str; 44] = [
    "data tea",
    "data on, off",
    "data D = {on, tea}",
    "data D = {off, job(n)}",
    "data on(n)",
    "let tea = 1",
    "let D = {0, 1}",
    "let N = 1",
    "let N = 2",
    "let N = -1",
    "act tea",
    "act on",
    "use vending",
    "use counters",
    "use abp",
    "use channels",
    "F(tea) = a",
    "F(on) = a . a",
    "F(off) = b",
    "F(x) = c",
    "F(0) = b . b",
    "lts F(x) { init 0; 0 --a(x)--> tea }",
    "let f(tea) = 1",
    "let f(on) = 2",
    "let f(x) = 3",
    "let f((off, n)) = n",
    "G = a . (a ||[g] b) + b . F(N)",
    "G = sum d in D: a(d) . G",
    "comm g: a | b = c",
    "comm a(on) | b = c",
    "comm a(off) | b = c(N)",
    "comm a(x) | b = c(1)",
    "comm s_1 | r_1 = c",
    "ports N",
    "drop comm a | b",
    "drop comm pay | coin",
    "drop tea",
    "drop on",
    "drop off",
    "drop D",
    "drop F",
    "drop N",
    "undo",
    "undo",
];

const QUESTIONS: [&str; 14] = [
    "list",
    "actions(F(0))",
    "states(F(tea))",
    "states(F(off))",
    "f(0)",
    "f(on)",
    "f((1, 5))",
    "D",
    "transitions(G)",
    "actions(a(0) || b)",
    "actions(a(on) || b)",
    "actions(s_1 || r_1)",
    "actions(pay || coin)",
    "[1 for (tea, _) in {(0, 0)}]",
];

/// Of an error only the message, since its place is in another file.
fn answer(session: &mut Session, question: &str) -> (Status, String) {
    let reply = session.run(question).pop().unwrap();
    let text = reply.text();
    let shown = match reply.status() {
        _ if question == "list" => Some(text.as_str()),
        Status::Error => text.lines().find(|line| line.starts_with("error")),
        _ => text.lines().last(),
    };
    (reply.status(), shown.unwrap().to_string())
}

#[test]
fn any_history_answers_as_a_fresh_store_loaded_from_save() {
    let folder = folder(&[]);
    let mut rng = Rng::with_seed(11);
    let mut answered = 0;
    for round in 0..300 {
        let mut old = session("act a, b, c");
        let mut history = Vec::new();
        for _ in 0..rng.usize(4..30) {
            let statements: &[&str] = if rng.u8(..3) == 0 { &QUESTIONS } else { &CHANGES };
            history.push(*rng.choice(statements).unwrap());
            old.run(history[history.len() - 1]);
        }
        let path = folder.path().join(format!("{round}.acp"));
        succeeds(&mut old, &format!("save \"{}\"", path.display()));
        let mut fresh = Session::new();
        let loaded = fresh.run(&format!("load \"{}\"", path.display()));
        assert!(loaded.iter().all(|reply| reply.status() == Status::Ok), "{history:#?}");
        for question in QUESTIONS {
            let expected = answer(&mut fresh, question);
            assert_eq!(answer(&mut old, question), expected, "{question} after {history:#?}");
            answered += usize::from(expected.0 == Status::Ok);
        }
    }
    assert!(answered > 1200, "only {answered} questions had an answer");
}

#[test]
fn a_symbol_may_come_after_the_pattern_that_names_it() {
    session("act a, b; F(tea) = a; F(x) = b; use vending; assert F(tea) ~ a and F(0) ~ b");
    session("act a, b; F(tea) = a; F(x) = b; data tea; assert F(tea) ~ a and F(0) ~ b");
}

#[test]
fn a_name_that_stops_being_a_symbol_is_a_variable() {
    session(
        "act a, b; use vending; F(tea) = a; F(0) = b; assert F(0) ~ b
        let tea = 1; assert F(0) ~ a
        drop tea; assert F(0) ~ b",
    );
    session("act a, b; data on, off; F(on) = a; F(off) = b; drop on, off; assert F(0) ~ b");
}

#[test]
fn a_conflict_is_refused_whatever_comes_last() {
    for (before, last) in [
        ("comm s_1 | r_1 = a", "ports 1"),
        ("data on; comm a(on) | b = c; comm a(1) | b = d", "drop on"),
        ("let k = 1; let m = k; comm a | b = c(m); comm a | b = c(1)", "let k = 2"),
    ] {
        let session = &mut session(&format!("act a, b, c, d; {before}"));
        says(session, last, Status::Error, &["two results"]);
    }
}
