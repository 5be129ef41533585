//! A limit gives a clear refusal, and never a verdict. Below the limits, size is no obstacle.

use crate::*;

#[test]
fn a_system_beyond_the_limit_is_undecided() {
    let session = &mut session(
        "act a; set max_states 2000; X = Up(1000000000000, 0); Y = Up(2000000000000, 0)
        Up(top, n) = when n * n < top: a . Up(top, n + 1)",
    );
    says(session, "info X", Status::Ok, &["limit of 2,000 states", "set max_states"]);
    says(session, "assert X ~ Y", Status::Unknown, &["no difference within"]);
    says(session, "assert not X ~ Y", Status::Unknown, &[]);
    says(session, "assert deadlock_free(X)", Status::Unknown, &[]);
    says(session, "assert states(X) > 0", Status::Unknown, &[]);
}

#[test]
fn a_deep_bound_needs_no_more_states_than_it_reaches() {
    let session = &mut session(
        "act a, b; set max_states 20000; C(n) = a . C(n + 1) + when n > 0: b . C(n - 1)
        Zero = a . More . Zero; More = b + a . More . More
        B(n) = when n < 5000: a . B(n + 1) + when n > 0: b . B(n - 1)",
    );
    succeeds(session, "assert Zero ~ C(0) within 5000 and B(0) ~_rb C(0) within 5000");
    assert_ne!(session.run("assert B(0) ~ C(0) within 5001")[0].status(), Status::Ok);
}

#[test]
fn the_memory_limit_keeps_what_was_learnt() {
    let script = "act a; set max_memory 16
        Up(top, n) = when n * n < top: a . Up(top, n + 1)
        assert Up(1000000000000, 0) ~ Up(2000000000000, 0)
        assert a ~ a + a";
    acplab(root(), &["-e", script])
        .ends(3, &["16 MB of memory", "set max_memory", "no difference within"]);
}

#[test]
fn a_runaway_function_meets_the_memory_limit() {
    let body = format!("{}f(n + 1){}", "(n + n * ".repeat(60), ")".repeat(60));
    let script = format!("set max_memory 16; let f(n) = {body}; f(0)");
    acplab(root(), &["-e", &script]).ends(2, &["16 MB of memory"]);
}

#[test]
fn what_grows_without_bound_is_refused() {
    for (statements, fragment) in [
        (format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000)), "limit"),
        (format!("check {}true", "not ".repeat(100_000)), "limit"),
        (format!("check a |= {}true", "<a>".repeat(100_000)), "limit"),
        ("let f(n) = f(n + 1); f(0)".to_string(), "limit"),
        ("let f(s) = f(s ++ s); f([0])".to_string(), "limit"),
        ("let f(s) = f([s]); f(0)".to_string(), "limit"),
        ("X(s) = a . X(s ++ s); states(X([0]))".to_string(), "limit"),
    ] {
        says(&mut session("act a"), &statements, Status::Error, &[fragment]);
    }
}

#[test]
fn a_file_cannot_load_itself() {
    let folder = folder(&[("one.acp", "load \"two.acp\""), ("two.acp", "load \"one.acp\"")]);
    acplab(folder.path(), &["run", "one.acp"]).ends(2, &["loads itself"]);
}

#[test]
fn long_terms_and_files_work() {
    let actions = Vec::from_iter((0..50_000).map(|index| format!("a({index})")));
    let session =
        &mut session(&format!("act a; S = {}; C = {}", actions.join(" . "), actions.join(" + ")));
    succeeds(session, "assert states(S) == 50001 and transitions(C) == 50000");
    let equations = String::from_iter(
        (0..10_000).map(|index| format!("X{index} = a . X{}\n", (index + 1) % 10_000)),
    );
    succeeds(session, &format!("{equations}assert states(X0) == 10000 and X0 ~ a^w"));
}

#[test]
fn rules_with_patterns_join_many_values_in_little_memory() {
    let script = "act a, b, c, ask, give, got; set max_memory 60
        comm a(x) | b(x) = c(x); comm ask(i) | give(i, v) = got(v)
        A = sum x in 1..4000: (a(x) + ask(x)); B = sum x in 1..4000: (b(x) + give(x, -x))
        assert transitions(A | B) == 8000 and has_trace(A | B, [got(-7)])
        assert transitions(encap({a, b, ask, give}, A^w || B^w)) == 8000";
    acplab(root(), &["-e", script]).ends(0, &[]);
}
