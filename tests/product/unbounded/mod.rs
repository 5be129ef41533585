//! Infinite systems: what is decided, what is shown, and what must never be called true.

mod random;

use acplab::{Session, Status};
use serde_json::Value;

use crate::{says, session, succeeds};

const COUNTERS: &str = "act inc, dec, a, b, c, out, give, take, pass
    comm give | take = pass
    lts Natural { init 0; n --inc--> n + 1 for n in Nat; n + 1 --dec--> n for n in Nat }
    Count(n) = inc . Count(n + 1) + when n > 0: dec . Count(n - 1)
    C = inc . C' . C
    C' = dec + inc . C' . C'
    set max_states 50";

/// `true`, `false`, `unknown` or `error`.
fn verdict(session: &mut Session, statement: &str) -> String {
    let reply: Value = serde_json::from_str(&session.run(statement).pop().unwrap().json()).unwrap();
    reply["verdict"].as_str().unwrap_or("error").to_string()
}

#[test]
fn counters_stacks_queues_and_bags_are_decided_in_each_notation() {
    // So little is explored that no verdict can come from that.
    session(&format!("set max_states 50\n{}", include_str!("notations.acp")));
}

#[test]
fn the_relation_that_is_shown_can_be_verified() {
    let session = &mut session(COUNTERS);
    succeeds(
        session,
        "data D = {x, y}
        E = inc . (dec || E)
        Bag = sum d in D: give(d) . (out(d) || Bag)
        Both = par d in D: rename({inc -> give(d), dec -> out(d)}, Natural)
        Stack = sum d in D: a(d) . Top(d) . Stack
        Top(d) = b(d) + sum e in D: a(e) . Top(e) . Top(d)
        Pile(s) = (sum d in D: a(d) . Pile([d] ++ s)) + when s != []: b(first(s)) . Pile(rest(s))
        Nest = a . (b + Nest . b)
        Deep(n) = a . Deep(n + 1) + seq i in 1..n: b
        use connections",
    );
    for (relation, left, right) in [
        ("strong", "C", "Natural"),
        ("rooted", "E", "Count(0)"),
        ("strong", "Bag", "Both"),
        ("strong", "Stack", "Pile([])"),
        ("strong", "Nest", "a . Deep(1)"),
        ("branching", "Feedback(D)", "Sink(D)"),
    ] {
        let reply = succeeds(session, &format!("check {left} ~_{relation} {right}"));
        let sets = &reply["answer"]["findings"][0]["evidence"]["argument"]["sets"];
        let mut sets: Vec<String> = serde_json::from_value(sets.clone()).unwrap();
        let verify = |sets: &[String]| {
            format!("verify {relation} {left}, {right} by {}", sets.join(" union "))
        };
        says(
            session,
            &verify(&sets),
            Status::Ok,
            &["true: Your relation meets the definition for all values"],
        );
        sets.remove(0);
        assert_ne!(verdict(session, &verify(&sets)), "true", "{}", verify(&sets));
    }
}

#[test]
fn what_differs_only_far_away_is_never_true() {
    for (guard, extra) in [
        ("n != 1000000000", ""),
        ("n % 1000000007 != 1000000000", ""),
        ("n * n != 1000000000000000000", ""),
        ("n / 1000 != 1000000", ""),
        ("f(n)", "let f(1000000000) = false; let f(n) = true"),
        ("g(n) > 0", "let g(n) = if n == 0 then 1000000000 else g(n - 1) - 1"),
        ("not n in {1000000000}", ""),
        ("not n in 1000000000..1000000001", ""),
        ("min(n, 1000000000) == n", ""),
        ("abs(n - 1000000000) > 0", ""),
        ("n % 61 != 60 or n % 59 != 58 or n % 53 != 52 or n % 47 != 46 or n % 43 != 42", ""),
        // These would fail to evaluate.
        ("1 / (1000000000 - n) >= 0", ""),
        ("n * 10000000000 > 0", ""),
        ("n + 9223372035854775807 > 0", ""),
        ("n < 200 or missing", ""),
        ("n < 200 or first([]) == 1", ""),
        ("n < 200 or n + true > 0", ""),
        // Near enough to be told apart case by case, but beyond what is explored.
        ("n != 250", ""),
        ("n < 100 or n % 7 != 3", ""),
    ] {
        let trap = format!("T(n) = inc . T(n + 1) + when n > 0 and ({guard}): dec . T(n - 1)");
        let session = &mut session(&format!("{COUNTERS}\n{extra}\n{trap}"));
        for claim in [
            "check T(0) ~ Natural",
            "check C ~_b T(0)",
            "verify strong T(0), Natural by {(T(n), n) for n in Nat}",
        ] {
            assert_ne!(verdict(session, claim), "true", "{guard}: {claim}");
        }
    }
}

#[test]
fn neither_are_traps_in_blocks_operators_and_growth() {
    let far = "1000000000";
    let step = "init 0; n --a--> n + 1 for n in Nat";
    for trap in [
        format!("lts T {{ {step}; {far} --b--> 0 }}"),
        format!("lts T {{ {step}; final {far} }}"),
        format!("lts T {{ {step}; n + {far} --b--> n for n in Nat }}"),
        format!("lts T {{ {step}, n < {far} }}"),
        format!("T = rename({{out -> a}}, encap({{out({far})}}, Out(0)))"),
        format!("T = rename({{out({far}) -> b, out -> a(0)}}, Out(0))"),
        format!("T = hide({{out}}, a^w || encap({{c}}, Out(0) || c^w)); comm out({far}) | c = b"),
        format!(
            "T = hide({{out}}, a^w || encap({{c}}, Out(0) || c^w)); comm out(n) | c = b for n in {{{far}}}"
        ),
        format!("T = L([]); L(s) = when len(s) < {far}: a . L([0] ++ s)"),
        "T = G(1); G(n) = a . G(n + 10000000000)".to_string(),
        "T = G(9223372035854775807); G(n) = a . G(n + 1)".to_string(),
        "T = G(0); G(n) = a . G(n - 10000000000)".to_string(),
        "T = G(1, 0); G(n, k) = a . (if k < 100 then G(n, k + 1) else G(2 * n, 0))".to_string(),
        "T = G(0, 0, 0); G(n, m, k) = a . G(n + 1, m + n, k + m)".to_string(),
        "T = G(0); G(n) = a . (if n < 200 then G(n + 1) else Loop); Loop = Loop".to_string(),
        "T = G(0); G(n) = a . (if n < 200 then G(n + 1) else G(n, n))".to_string(),
    ] {
        let session = &mut session(&format!("{COUNTERS}\nOut(n) = out(n) . Out(n + 1)\n{trap}"));
        for claim in ["T ~ a^w", "T ~_b a^w", "T ~ a(0)^w"] {
            assert_ne!(verdict(session, &format!("check {claim}")), "true", "{trap}: {claim}");
        }
    }
}

#[test]
fn a_far_end_leaves_regularity_and_deadlock_open() {
    let session = &mut session(COUNTERS);
    for bound in ["200", "1000000000"] {
        succeeds(session, &format!("T(n) = when n < {bound}: a . T(n + 1)"));
        for claim in ["regular(T(0))", "finite(T(0))", "deadlock_free(T(0))"] {
            assert_eq!(verdict(session, &format!("check {claim}")), "unknown", "{bound}: {claim}");
        }
    }
    // Each part pumps, but together they go round in a circle.
    succeeds(
        session,
        "P = give . (a || P); Q = take . Q; Held = encap({give, take}, P || take . b^w)",
    );
    assert_eq!(verdict(session, "check regular(Held)"), "true");
}

#[test]
fn a_failure_of_verify_shows_an_instance() {
    let session = &mut session(COUNTERS);
    let by = |relation: &str| format!("verify strong Count(0), Natural by {relation}");
    says(
        session,
        &by("{(Count(n), n) for n in Nat, n != 7}"),
        Status::Ok,
        &["false: The pair (Count(6), 6) breaks clause 2", "needs (Count(7), 7)"],
    );
    says(
        session,
        &by("{(Count(n), n) for n in Nat, n > 0}"),
        Status::Ok,
        &["(Count(0), 0) is missing"],
    );
    says(
        session,
        "T(n) = inc . T(n + 1) + when n > 0: dec . T(n - 1) + when n == 1000000000: a
        verify strong T(0), Natural by {(T(n), n) for n in Nat}",
        Status::Ok,
        &[
            "false: The pair (T(1000000000), 1000000000) breaks clause 2",
            "no answer to that at all",
        ],
    );
    let text = says(
        session,
        &by("{(Count(n * n), n * n) for n in Nat}"),
        Status::Ok,
        &["unknown", "`n * n`"],
    );
    assert!(!text.contains("max_states"), "{text}");
    says(session, &by("{(Cuont(n), n) for n in Nat}"), Status::Error, &["Cuont"]);
    says(session, &by("{Count(n) for n in Nat}"), Status::Error, &["expected a pair"]);
}

#[test]
fn a_name_in_a_relation_is_its_right_hand_side() {
    session(&format!(
        "{COUNTERS}
        Start = Ready(0)
        Ready(n) = a . b . Ready(n + 1)
        Half(n) = b . Ready(n + 1)
        let R = {{(Ready(n), (a . b)^w) for n in Nat}} union {{(Half(n), b . (a . b)^w) for n in Nat}}
        assert verify strong Start, (a . b)^w by R"
    ));
}

#[test]
fn the_root_condition_is_checked() {
    let session = &mut session(COUNTERS);
    succeeds(session, "let R = {(tau . Count(0), 0)} union {(Count(n), n) for n in Nat}");
    assert_eq!(verdict(session, "verify branching tau . Count(0), Natural by R"), "true");
    says(
        session,
        "verify rooted tau . Count(0), Natural by R",
        Status::Ok,
        &["false", "root condition"],
    );
    assert_eq!(verdict(session, "check tau . Count(0) ~_rb Natural"), "false");
}

#[test]
fn context_free_processes_differ_beyond_what_is_explored() {
    let session = &mut session(COUNTERS);
    succeeds(
        session,
        "Many(0) = b; Many(n + 1) = b . Many(n) . Many(n)
        X = a . X . X + Many(12) . a
        Y = a . Y . Y + Many(12) . c
        Z = a . Z . Z + Many(12)
        W = a . X . W + b . Many(11) . Many(11) . a",
    );
    assert_eq!(verdict(session, "check X ~ W"), "true");
    says(session, "check X ~ Y", Status::Ok, &["false", "sequence of smallest parts"]);
    says(session, "check X ~_b Z", Status::Ok, &["false", "needs 8,192 steps", "8,191"]);
}

#[test]
fn no_reply_advises_a_limit_for_a_process_that_pumps() {
    let session = &mut session(COUNTERS);
    for statement in [
        "info C",
        "states(C)",
        "check regular(C)",
        "check deterministic(C)",
        "check C ~_iso Natural",
        "minimize(C, strong)",
    ] {
        let text = session.run(statement).pop().unwrap().text();
        assert!(
            text.contains("infinitely many states") && !text.contains("max_"),
            "{statement}: {text}"
        );
    }
}
