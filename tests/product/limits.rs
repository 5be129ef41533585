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

/// 30,000 states that spread fast, beside a queue that is never filled, but is huge on its own.
const WITH_IDLE_QUEUE: &str = "act a, b, s, r, c; comm s | r = c
    Pick = sum i in 1..30: a(i) . b(i) . Pick
    Queue(q) = when len(q) < 20: sum m in 0..19: r(m) . Queue(q ++ [m])
    System = hide({a, b}, encap({s, r}, Queue([]) || Pick || Pick || Pick))";

#[test]
fn a_shortcut_that_fails_costs_no_answer() {
    for claim in [
        "System ~_b delta",
        "states(minimize(System, branching)) == 1",
        "deadlock_free(System)",
        "System |= [any* . c(_)]false",
    ] {
        let script = format!("set max_memory 30; {WITH_IDLE_QUEUE}; assert {claim}");
        acplab(root(), &["-e", &script]).ends(0, &[]);
    }
}

#[test]
fn what_earlier_questions_left_in_memory_costs_no_answer() {
    for earlier in ["", "states(Up(0, 14000))", "step b . b . a; 1; states(Up(0, 20000))"] {
        let script = format!(
            "act a, b; set max_memory 24; Up(n, top) = when n < top: a([n, top]) . Up(n + 1, top)
            {earlier}; assert not deadlock_free(Up(0, 28000))"
        );
        let walked = if earlier.starts_with("step") { "; assert here ~ b . a" } else { "" };
        acplab(root(), &["-e", &(script + walked)]).ends(0, &[]);
    }
}

#[test]
fn a_term_with_more_components_than_memory_is_told_as_one() {
    for doubled in ["X(n) || X(n)", "X(n) | X(n)", "hide({a}, X(n)) ||| X(n)^w"] {
        let session = &mut session(&format!("act a; X(0) = delta; X(n + 1) = {doubled}"));
        let count = if doubled == "X(n) || X(n)" { "1,099,511,627,772 more" } else { "" };
        says(session, "check deadlock_free(X(40))", Status::Ok, &["false", count]);
        says(session, "step a . X(40); 1; path; why a", Status::Ok, &["a cannot happen"]);
    }
    let session = &mut session("X(0) = delta; X(n + 1) = X(n) || X(n)");
    says(session, "check deadlock_free(X(70))", Status::Ok, &["than can be counted"]);
}

#[test]
fn a_chain_of_iterations_gets_one_warning() {
    let reply = succeeds(&mut session("act a"), &format!("check {}a |= true", "a * ".repeat(1000)));
    assert_eq!(reply["warnings"].as_array().unwrap().len(), 1);
}

#[test]
fn among_many_rules_each_pair_finds_its_own() {
    let rules = (0..100).map(|it| format!("comm a({it}, x) | b({it}) = c({it}, x)\n"));
    let session = &mut session(&format!("act a, b, c; data d\n{}", String::from_iter(rules)));
    succeeds(session, "comm a(d, 0) | b(d) = c(d); assert a(d, 0) | b(d) ~ c(d)");
    succeeds(session, "assert a(77, 5) | b(77) ~ c(77, 5) and a(77, 5) | b(78) ~ delta");
    says(session, "comm a(99, 0) | b(99) = c(0)", Status::Error, &["two results"]);
    // As a variable, `d` would fit every number.
    says(session, "drop d", Status::Error, &["two results"]);
    let rules =
        "reset; act a, b, c, e; data d; comm a(d) | b(d) = c; comm a(i) | b(i) = e for i in 7..8";
    says(session, &format!("{rules}; drop d"), Status::Error, &["two results"]);
}

#[test]
fn rules_that_fit_nothing_change_no_communication() {
    let patterns = "(1,0) ((1,0)) ((1,x)) (x) (_,0) (n+1) (-1) (d) (f(d)) (f(x),0) ([1,d]) ([]) (*) \
        (true) (\"t\") (\"a\") (((1,0),d)) (007)";
    let values = "(1,0) ((1,0)) (1) (7) (-1) (d) (f(d)) (f(d),0) ([1,d]) ([]) (*) (true) (\"t\") (a) \
        ((1,0),d) (((1,0),d))";
    let others = String::from_iter((0..20).map(|it| format!("comm a(9, 9, 9, {it}) | b(9) = c\n")));
    let mut joined = 0;
    for pattern in patterns.split(' ') {
        let rule = format!("act a, b, c; data d, f(_); comm a{pattern} | b(0) = c\n");
        let mut sessions = [session(&rule), session(&(rule.clone() + &others))];
        for value in values.split(' ') {
            let question = format!("transitions(a{value} | b(0))");
            let [few, many] =
                sessions.each_mut().map(|it| succeeds(it, &question)["value"].clone());
            assert_eq!(few, many, "{pattern} {value}");
            joined += usize::from(few == 1);
        }
    }
    assert!(joined > patterns.split(' ').count());
}

#[test]
fn a_proof_is_checked_again_when_it_is_needed_however_old_it_is() {
    let session = &mut session(
        "act a, b; X = a . X; Y = a . a . Y; Z = a; prove L: X = a . X by DEF
        prove X = a . X by L = a . a . X by L",
    );
    let others = (0..40).map(|it| format!("Z = b({it}); prove Z = b({it}) by DEF\n"));
    succeeds(session, &String::from_iter(others));
    succeeds(session, "prove X = Y by RSP(Y = X); assert proved X = Y");
    says(session, "X = b . X; assert proved X = Y", Status::False, &[]);
    succeeds(session, "undo; assert proved X = Y");
}

#[cfg(target_os = "linux")]
#[test]
fn an_export_that_is_killed_leaves_no_draft() {
    let folder = folder(&[("out.aut", "old")]);
    let script = "act a; export (par i in 1..16: a(i)) to \"out.aut\"";
    let mut child = command(folder.path()).args(["-e", script]).spawn().unwrap();
    let is_writing = |entry: std::fs::DirEntry| {
        let file = entry.path().read_link().unwrap_or_default();
        file.starts_with(folder.path().canonicalize().unwrap()) && !file.ends_with("out.aut")
    };
    let open_files = format!("/proc/{}/fd", child.id());
    while child.try_wait().unwrap().is_none()
        && !std::fs::read_dir(&open_files).into_iter().flatten().flatten().any(is_writing)
    {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let names = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let drafts =
        Vec::from_iter(names.filter(|name| !name.to_string_lossy().starts_with("out.aut")));
    assert!(drafts.is_empty(), "{drafts:?}");
}
