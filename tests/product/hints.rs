//! Hints work when they are followed.

use crate::*;

const STORE: &str = "act a, b, c; let s = [1, 2]; let x = 1; let n = 1; let i = 0; let D = {0, 1}
    let H = {a}; P = a . b; Q = b; lts L { init s0; s0 --a--> s1; s1 --a--> s1 }";

fn helps(mistake: &str) -> String {
    let last = session(STORE).run(mistake).pop().unwrap();
    assert_eq!(last.status(), Status::Error, "{mistake}");
    let reply: Value = serde_json::from_str(&last.json()).unwrap();
    let helps = reply["error"]["help"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    Vec::from_iter(helps).join("\n")
}

#[test]
fn the_code_in_a_hint_on_a_borrowed_word_runs() {
    let calls = "head tail rhead length cons snoc nth elem null reverse map fold fst mod div succ \
        range restrict block allow abstract relabel bisimilar deadlock prio lambda dist tau_H \
        partial_H gamma";
    let calls = calls.split(' ').map(|word| format!("check {word}(s) == 1"));
    let others =
        ["SKIP", "True", "Bool", "DIV", "RUN", "channel e", "datatype T", "eqn f", "plot P"];
    for mistake in calls.chain(others.map(String::from)) {
        let help = helps(&mistake);
        assert!(!help.contains("`act ") || mistake == "channel e", "{mistake}: {help}");
        let advised = help.split('`').skip(1).step_by(2).filter(|code| !mistake.contains(code));
        let advised = Vec::from_iter(advised);
        assert!(!advised.is_empty(), "{mistake}: {help}");
        let modules = Vec::from_iter(advised.iter().copied().filter(|it| it.starts_with("use ")));
        let store = format!("{STORE}; {}", modules.join("; "));
        advised.into_iter().for_each(|code| _ = succeeds(&mut session(&store), code));
    }
}

#[test]
fn a_borrowed_sign_is_named_with_what_to_type() {
    for (mistake, advised, mended) in [
        (r"a \cdot b", "`.`", "a . b"),
        (r"a \parallel b", "`||`", "a || b"),
        (r"a . \delta", "`delta`", "a . delta"),
        (r"P \ {a}", "`restrict({a}, P)`", "use ccs; restrict({a}, P)"),
        ("check P ~tr Q", "`~_tr`", "check P ~_tr Q"),
        ("check P <=trace Q", "`<=_trace`", "check P <=_trace Q"),
        ("check P ~~ Q", "`P ~_weak Q`", "check P ~_weak Q"),
        ("P |~| Q", "`internal(P, Q)`", "use csp; internal(P, Q)"),
        ("P [T= Q", "`check Q <=_trace P`", "check Q <=_trace P"),
        ("x |> s", "`[x] ++ s`", "[x] ++ s"),
        ("check P |= ~[b]false", "`not`", "check P |= not [b]false"),
        ("check s0 ~ s1", "`at(L, s0)`", "check at(L, s0) ~ at(L, s1)"),
        ("step L@s1", "`at(L, s)`", "step at(L, s1)"),
    ] {
        let help = helps(mistake);
        assert!(help.contains(advised), "{mistake}: {help}");
        succeeds(&mut session(STORE), mended);
    }
}

#[test]
fn what_is_lacking_is_said_to_be_lacking() {
    for (mistake, lacking) in [
        ("theta(P)", "`use textbook`"),
        ("lambda_s(P)", "no state operator"),
        ("a@3", "no time"),
        (r"P /\ Q", "`disrupt(P, Q)`"),
        ("redo", "no `redo`"),
    ] {
        let help = helps(mistake);
        assert!(help.contains(lacking) && !help.contains("`act "), "{mistake}: {help}");
    }
}

#[test]
fn help_answers_for_concepts_and_axioms_with_examples_that_run() {
    let concepts = says(
        &mut Session::new(),
        "help concepts",
        Status::Ok,
        &["bisimulation", "deadlock", "mu", "petri"],
    );
    for word in concepts.lines().map(|row| row.split_whitespace().next().unwrap()) {
        let help = says(&mut Session::new(), &format!("help {word}"), Status::Ok, &[]);
        session(help.split_once("For example:\n").expect(word).1);
    }
    says(&mut Session::new(), "help A3", Status::Ok, &["x + x = x"]);
    says(&mut Session::new(), "help Petri net", Status::Ok, &["tokens"]);
}

#[test]
fn help_finds_the_words_that_replies_tell_people_to_type() {
    for (words, expected) in [
        ("next submit task exercise", "acplab exercise NAME --prompt"),
        ("workbench manual", "acplab workbench"),
        ("tutorial answer again skip restart", "acplab tutorial"),
        ("verbose", "check CLAIM"),
        ("backwards giving", "apply REASON"),
        ("Response", "formula Response(R, y)"),
        ("Buffer", "lts Buffer(D, capacity)"),
        ("iso strongtrace", "isomorphic"),
        ("Seq", "all sequences"),
        ("seq", "one after the other"),
    ] {
        for word in words.split(' ') {
            says(&mut Session::new(), &format!("help {word}"), Status::Ok, &[expected]);
        }
    }
    for row in says(&mut Session::new(), "set", Status::Ok, &["max_states"]).lines() {
        let setting = row.split(' ').nth(1).unwrap();
        let usage = format!("set {setting} N");
        says(&mut Session::new(), &format!("help {setting}"), Status::Ok, &[&usage]);
    }
}

#[test]
fn the_overview_begins_with_lines_that_run_and_lists_topics_that_exist() {
    let overview = says(&mut Session::new(), "help", Status::Ok, &["`acplab workbench`"]);
    let example = overview.lines().skip(1).take_while(|line| !line.is_empty());
    session(&Vec::from_iter(example).join("\n"));
    let rows = overview.lines().skip_while(|row| !row.starts_with("Topics"));
    for word in rows.take_while(|row| !row.is_empty()).flat_map(|row| row[26..].split(' ')) {
        says(&mut Session::new(), &format!("help {word}"), Status::Ok, &[]);
    }
}
