//! `agree`, against laws of the logic and against `|=` on the systems that it shows.

use super::*;

const PATTERNS: [&str; 12] = [
    "[any*]<any>true",
    "[any* . a . (not b)* . c]false",
    "[(not a)* . b]false",
    "[any* . a . (not b)* . a]false",
    "[any* . a]<any* . b>true",
    "[any* . a . (not b)*]<any* . b>true",
    "[any* . a] mu X: [not b]X and <any>true",
    "mu X: <c>true or [a]false and [any]X and <any>true",
    "nu X: mu Y: <a>X or <not a>Y",
    "[any*] mu X: [tau]X",
    "[any*](done or <any>true)",
    "[any* . a . b . a . c . b . a . a . c]<b>true",
];
const CHANGES: [(&str, &str); 13] = [
    ("any* . ", ""),
    ("[any*]", "[any]"),
    ("(not b)*", "any*"),
    ("(not b)*", "(not b)"),
    ("(not a)*", "(not {a, tau})*"),
    ("not b", "not {b, tau}"),
    ("mu X", "nu X"),
    ("nu X", "mu X"),
    ("mu Y", "nu Y"),
    (" and <any>true", ""),
    ("done or ", ""),
    ("a . c]", "c . c]"),
    ("<any* . b>", "<tau* . b>"),
];

/// Gives whether they agree. A system on which they do not is given to `|=`.
fn agree(session: &mut Session, first: &str, second: &str) -> bool {
    let reply = succeeds(session, &format!("agree {first}, {second}"));
    let text = reply["text"].as_str().unwrap();
    if reply["verdict"] == "true" {
        assert!(text.contains("small systems") && text.contains("no proof"), "{text}");
        return true;
    }
    assert_eq!(reply["verdict"], "false", "{text}");
    let (holds, fails) = match reply["answer"]["witness"]["satisfies_first"] == true {
        true => (first, second),
        false => (second, first),
    };
    let block = text.lines().nth(1).unwrap();
    let claims = format!("{block}\nassert Witness |= {holds}\nassert not (Witness |= {fails})");
    succeeds(&mut crate::session(&format!("{STORE}; act other")), &claims);
    false
}

#[test]
fn it_tells_the_usual_patterns_from_their_mutants_and_from_each_other() {
    let (session, mut count) = (&mut session(STORE), 0);
    for (at, pattern) in PATTERNS.iter().enumerate() {
        let changed = CHANGES.iter().filter(|(old, _)| pattern.contains(old));
        let mutants = changed.map(|(old, new)| pattern.replacen(old, new, 1));
        for other in mutants.chain(PATTERNS[..at].iter().map(|it| it.to_string())) {
            assert!(!agree(session, pattern, &other), "{pattern}, {other}");
            count += 1;
        }
    }
    assert!(count > 90);
    assert!(!agree(session, "Just(a, b, [{a}, {b}])", "Response(a, b)"));
    assert!(!agree(session, "Just(a, b, [{a}, {b}])", "FairResponse(a, b)"));
}

#[test]
fn formulas_that_say_the_same_agree() {
    let session = &mut session(STORE);
    for (first, second) in [
        ("Never(a . b)", "not <any*><a><b>true"),
        ("[any*]<any>true", "nu X: <any>true and [any]X"),
        ("<<a>>true", "<tau* . a>true"),
        ("[{a, b}]false", "[a]false and [b]false"),
        ("nu X(k = 0): k < 2 and [a]X(k + 1)", "[a . a]false"),
    ] {
        assert!(agree(session, first, second), "{first}, {second}");
    }
}

#[test]
fn the_system_is_a_smallest_one_and_has_the_data_that_it_needs() {
    let session = &mut session(STORE);
    for (formulas, system) in [
        ("<a>true, <a><a>true", "{ init 0; 0 --a--> 1 }"),
        ("<a>true, <<a>>true", "{ init 0; 0 --tau--> 1; 1 --a--> 0 }"),
        ("<not {a, tau}>true, false", "{ init 0; 0 --other--> 0 }"),
        ("<a(0, _) and a(_, 1)>true, false", "{ init 0; 0 --a(0, 1)--> 0 }"),
        ("<{a}>true, <a(0)>true", "{ init 0; 0 --a(1)--> 0 }"),
        ("<a>done, <a>[any]false", "{ init 0; 0 --a--> 1 }"),
    ] {
        says(session, &format!("assert agree {formulas}"), Status::False, &[system]);
    }
    succeeds(session, "assert not agree <a>true, true; assert agree <a>true, ![a]false");
    says(session, "act other; agree <not {a, tau}>true, false", Status::Ok, &["--other'-->"]);
}

#[test]
fn actions_have_the_data_that_the_definitions_give_them() {
    let session =
        &mut session(&format!("{STORE}; data D = {{d1, d2}}; P = sum x in D: a(x) . b(x, 0) . P"));
    says(session, "assert agree [{a} . {a}]false, [a . a]false", Status::False, &["--a"]);
    says(session, "assert agree [a(_)]false, [a(d1)]false", Status::False, &["--a(d2)-->"]);
    assert!(agree(session, "[a(_)]false", "forall x in D: [a(x)]false"));
    assert!(agree(session, "[{a, b}]false", "[a(_) + b(_, _)]false"));
    assert!(agree(session, "[b(_)]false", "[b(_, _)]false"));
    assert!(agree(session, "<any*>done", "<any* . any>done"));
}

#[test]
fn every_combination_of_the_named_symbols_is_tried() {
    let session = &mut session(&format!("{STORE}; data D = {{d0, d1}}; data B = {{b0, b1}}"));
    for all in ["[a(_, _)]false", "[{a}]false"] {
        let diagonal = format!("assert agree {all}, [a(d0, b0) + a(d1, b1)]false");
        says(session, &diagonal, Status::False, &["--a(d0, b1)-->"]);
        assert!(agree(session, all, "forall x in D: [a(x, _)]false"));
        assert!(agree(session, all, "forall x in D, y in B: [a(x, y)]false"));
    }
}

#[test]
fn it_finds_a_difference_that_needs_a_broad_tree() {
    let [x, y] = ["<b>(<c>true and <d>true)", "<b>([c]false and <w>true)"];
    let [first, second] = [format!("<a>({x} and {y})"), format!("<a>{x} and <a>{y}")]
        .map(|it| it + " and <a>[b]false");
    assert!(!agree(&mut session(STORE), &first, &second));
}

#[test]
fn data_that_grow_for_ever_leave_it_unknown() {
    // They differ on an endless run of a, and only there.
    let statement = "assert agree mu X(k = 0): [a]X(k + 1), true";
    says(&mut session(STORE), statement, Status::Unknown, &["no verdict"]);
}

#[test]
fn a_name_of_the_user_s_wins() {
    succeeds(&mut session("let agree = 1; let n = 2"), "assert agree <n; assert not agree > n");
    succeeds(&mut session("act agree"), "assert agree . tau ~_b agree; assert agree ~ agree");
}

#[test]
fn a_check_marks_a_formula_by_what_it_says_and_keeps_the_intended_one_secret() {
    let exercise = "```acp given\nact lower, raise, pass\n```\n```acp answers\nSafe\n```\n\
        ```acp check\nassert agree Safe, [any* . raise . (not lower)* . pass]false\n```\n";
    let folder = folder(&[
        ("crossing.md", exercise),
        ("lazy.acp", "formula Safe = [lower]false"),
        ("other.acp", "formula Safe = [any*][raise] nu X: [pass]false and [not lower]X"),
    ]);
    let mark = |answer| acplab(folder.path(), &["exercise", "crossing.md", answer]);
    let lazy = mark("lazy.acp");
    lazy.ends(1, &["satisfies the intended formula, but not your formula", "0 --lower--> 0"]);
    assert!(!lazy.out.contains("raise"));
    mark("other.acp").ends(0, &["1 of 1 point\n"]);
}
