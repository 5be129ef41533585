//! Definitions: late binding, undoing, saving.

use crate::*;

#[test]
fn what_is_built_on_a_name_follows_it() {
    let session = &mut session("act a; X = seq i in 1..N: a; let N = 3; assert states(X) == 4");
    succeeds(session, "let N = 5; assert states(X) == 6; undo; assert states(X) == 4");
    succeeds(session, "reset; undo; assert states(X) == 4");
    says(session, "drop N; states(X)", Status::Error, &["unknown name"]);
}

#[test]
fn a_new_rule_changes_what_was_explored() {
    session(
        "act a, b, c; P = a || b; assert transitions(P) == 4; comm a | b = c; assert transitions(P) == 5",
    );
}

#[test]
fn commands_are_no_reserved_words() {
    session(
        "act in, out, step; check = in . step . check; info(n) = out(n); assert check ~ (in . step)^w",
    );
}

#[test]
fn a_file_with_an_error_is_not_loaded_at_all() {
    let folder = folder(&[("half.acp", "let N = 2\nnonsense")]);
    let session = &mut session("let N = 1");
    says(
        session,
        &format!("load \"{}\"", folder.path().join("half.acp").display()),
        Status::Error,
        &[],
    );
    succeeds(session, "assert N == 1");
}

const STORE: &str = "use counters
    data D = {d1, d2}; data job(n); act a, b, c; ports 1..2; comm a | b = c; comm g: a | a = b
    let N = 2; let N = 3; let twice(n) = 2 * n
    W(0) = a; W(n + 1) = \"say \"\"hi\"\"\" . W(n); W(0) = b
    Gone = a; drop Gone
    lts L { init idle; idle --s_1(job(1))--> idle }
    net M { init {p}; {p} --r_1(d1)--> {q} }
    program Echo { PROGRAM echo; VAR n: integer; BEGIN read(n); write(n) END }
    Outside = import(\"tiny.aut\")";

const FACTS: &str =
    "assert twice(N) == 6 and W(1) ~ \"say \"\"hi\"\"\" . b and states(Counter(N)) == 4
    assert L ~ s_1(job(1))^w and M ~ r_1(d1) . delta and states(Echo) == 3 and Outside ~ a . delta
    assert has_trace(a || b, [c]) and has_trace(a ||[g] a, [b]) and has_trace(s_2 || r_2, [c_2])";

#[test]
fn loading_a_saved_store_restores_it() {
    let folder = folder(&[("tiny.aut", "des (0,1,2)\n(0,a,1)\n"), ("kept/other", "")]);
    acplab(folder.path(), &["-e", &format!("{STORE}; save \"kept/store.acp\"")]).ends(0, &[]);
    acplab(folder.path(), &["kept/store.acp", "-e", FACTS]).ends(0, &[]);
    acplab(folder.path(), &["kept/store.acp", "-e", "Gone"]).ends(2, &["unknown name"]);
}

#[test]
fn a_saved_session_is_a_notebook_that_replays() {
    let folder = folder(&[]);
    acplab(
        folder.path(),
        &["-e", "act a, b; step a . b; 1; assert a ~ b; 6 * 7; save \"seen.md\""],
    )
    .ends(1, &[]);
    assert!(read(&folder, "seen.md").contains("\n42\n```"));
    acplab(folder.path(), &["test", "seen.md"]).ends(0, &["1 passed"]);
}

#[test]
fn a_bare_name_covers_its_action_with_any_data() {
    session(
        r#"program P { VAR x: 0..3; BEGIN write((x + 1) * 2) END }; assert hide({"write"}, P) ~ tau"#,
    );
    let session = &mut session("act a, b, c; comm a | b = c");
    let deep = format!("{}1{}", "[".repeat(100), "]".repeat(100));
    for data in ["007", "{2, 1}", "(1, 2)", "", "f(x) + 1, 2", "')'", "]", "\"\"", "1.5", &deep] {
        let [a, b, c] = ["a", "b", "c"].map(|name| format!("\"{name}({data})\""));
        succeeds(session, &format!("assert hide({{a}}, {a}) ~ tau and encap({{a}}, {a}) ~ delta"));
        succeeds(session, &format!("assert rename({{a -> b}}, {a}) ~ {b} and {a} | {b} ~ {c}"));
        succeeds(session, &format!("assert {a} in {{a}} and actions({a}) == {{{a}}}"));
    }
    succeeds(session, r#"assert hide({"sum"}, "sum(1)") ~ tau and not "sum(1)" ~ "sum(2)""#);
    succeeds(session, r#"assert hide({a}, "a(1) < a(2)") ~ "a(1) < a(2)""#);
}

#[test]
fn a_difference_that_no_set_can_hold_is_refused() {
    let session = &mut session("act a, b; assert {a(1), a(2), b} diff {a} == {b}");
    succeeds(
        session,
        "assert {a(1), a(2), b} diff {a(1)} == {a(2), b} and {a} diff {a, a(1)} == {}",
    );
    for set in ["{a} diff {a(1)}", "actions(a + a(1)) diff {a(1)}", r#"{"a"} diff {"a(1)"}"#] {
        says(session, set, Status::Error, &["cannot be taken out"]);
    }
}

#[test]
fn sequences_have_places() {
    let session = &mut session("assert update([5, 6, 7], 1, 0) == [5, 0, 7]");
    says(session, "update([5], 1, 0)", Status::Error, &["length 1 has no place 1"]);
}
