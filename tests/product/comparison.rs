//! Verdicts on relations and properties, and their evidence as data.

use serde_json::json;

use crate::*;

const ACTIONS: &str = "act a, b, c";

fn answer(definitions: &str, statement: &str) -> Value {
    succeeds(&mut session(definitions), statement)["answer"].take()
}

fn evidence(definitions: &str, claim: &str) -> Value {
    answer(definitions, &format!("check {claim}"))["findings"][0]["evidence"].take()
}

/// Each class as its left states and then its right ones.
fn members(classes: &Value) -> Vec<String> {
    let names = |states: &Value| {
        Vec::from_iter(states.as_array().unwrap().iter().map(|name| name.as_str().unwrap()))
            .join(", ")
    };
    let class = |class: &Value| format!("{} | {}", names(&class["left"]), names(&class["right"]));
    let mut all = Vec::from_iter(classes.as_array().unwrap().iter().map(class));
    all.sort();
    all
}

#[test]
fn a_story_names_each_move_with_its_side_and_states() {
    let difference = evidence(ACTIONS, "a . (b + c) ~ a . b + a . c")["difference"].take();
    let story = &difference["reason"]["story"];
    let attack = json!({
        "side": "right", "start": "a . b + a . c", "via": null,
        "deed": {"kind": "action", "action": "a"}, "end": "b",
    });
    assert_eq!(story["rounds"][0]["attack"], attack);
    assert_eq!(story["rounds"][0]["response"]["end"], "b + c");
    assert_eq!(story["position"], json!(["b + c", "b"]));
    assert_eq!(story["attack"]["deed"]["action"], "c");
    assert_eq!(story["ending"]["instead"]["actions"], json!(["b"]));
    assert_eq!([0, 1].map(|side| difference["paths"][side]["length"].as_u64()), [Some(2), Some(1)]);
}

#[test]
fn observational_congruence_has_milners_laws_and_a_root_condition() {
    let session = &mut session(ACTIONS);
    for claim in [
        "a . tau . b ~_rweak a . b",
        "tau . a + a ~_rweak tau . a and not tau . a + a ~_rb tau . a",
        "a . (tau . b + c) + a . b ~_rweak a . (tau . b + c)",
        "minimize(tau . tau . a + a, rweak) ~_iso tau . a",
        "verify rweak tau . a + a, tau . a by {(tau . a + a, tau . a), (a, a)}",
        "not verify rweak tau . a, a by {(tau . a, a), (a, a)}",
    ] {
        succeeds(session, &format!("assert {claim}"));
    }
    let ground = |claim| evidence(ACTIONS, claim)["difference"]["reason"]["ground"].take();
    assert_eq!(ground("tau . a ~_rweak a"), "weak_root_alone");
    assert_eq!(ground("tau . a + b ~_rweak a + b"), "not_even_weak");
}

#[test]
fn a_completed_trace_ends_in_a_real_deadlock() {
    let claim = "a . b ~_completed a . delta + a . b";
    let reason = evidence(ACTIONS, claim)["difference"]["reason"].take();
    assert_eq!((&reason["side"], &reason["trace"]), (&json!("right"), &json!(["a"])));
    assert_eq!(reason["surplus"], json!({"kind": "deadlock", "state": "delta"}));
    let session = &mut session(ACTIONS);
    succeeds(session, &format!("assert {claim} within 1 and not {claim} within 2"));
    // Where b is blocked, only the left is stuck.
    succeeds(session, "assert a . b + a ~_completed a . (b + tau) within 1");
    succeeds(session, "assert not a . delta ~_completed a . hide({b}, b^w)");
}

#[test]
fn a_ready_set_is_shown_with_those_of_the_other_side() {
    let claim = "a . b + a . c + a . (b + c) ~_readiness a . b + a . c";
    let surplus = evidence(ACTIONS, claim)["difference"]["reason"]["surplus"].take();
    assert_eq!(surplus["abilities"]["actions"], json!(["b", "c"]));
    let others = surplus["others"].as_array().unwrap().iter();
    let mut others = Vec::from_iter(others.map(|it| it["actions"].to_string()));
    others.sort();
    assert_eq!(others, [r#"["b"]"#, r#"["c"]"#]);
}

#[test]
fn compare_has_the_extra_relations_only_on_request() {
    let session = &mut session("act a, b, all");
    let [usual, all] = ["", " all"]
        .map(|word| succeeds(session, &format!("compare all . b + all . delta, all . b{word}")));
    for relation in ["~_rweak", "~_completed", "~_readiness", "<=_readysim"] {
        assert!(usual["relations"][relation].is_null());
        assert_eq!(all["relations"][relation], "false");
    }
}

#[test]
fn a_refusal_names_the_stable_state_and_what_it_refuses() {
    let reason =
        evidence(ACTIONS, "a . b + a . c <=_failures a . (b + c)")["difference"]["reason"].take();
    assert_eq!((&reason["side"], &reason["trace"]), (&json!("left"), &json!(["a"])));
    let refused = if reason["surplus"]["state"] == "b" { "c" } else { "b" };
    assert_eq!(reason["surplus"]["refused"], json!([{"kind": "action", "action": refused}]));
}

#[test]
fn each_round_parts_the_states_that_one_more_move_tells_apart() {
    let rounds = answer(ACTIONS, "rounds a . a . b, a . a . c");
    assert_eq!((&rounds["states"], &rounds["parted_in"]), (&json!(8), &json!(3)));
    let after = |round: usize| members(&rounds["rounds"][round - 1]["partition"]);
    assert_eq!(after(1), [" | c", "a . a . b, a . b | a . a . c, a . c", "b | ", "√ | √"]);
    assert_eq!(
        after(2),
        [" | a . c", " | c", "a . a . b | a . a . c", "a . b | ", "b | ", "√ | √"]
    );
    assert_eq!(after(3).len(), 7);
    let last = &rounds["rounds"][2]["new"];
    assert_eq!(last.as_array().unwrap().len(), 2);
    assert_eq!(
        last[0]["moves"],
        json!([{"deed": {"kind": "action", "action": "a"}, "to": "a . b"}])
    );
}

#[test]
fn the_rounds_of_weak_and_branching_bisimilarity_differ_on_the_third_tau_law() {
    let sides = "a . (tau . b + c) + a . b, a . (tau . b + c)";
    let weak = answer(ACTIONS, &format!("rounds weak {sides}"));
    assert_eq!(weak["parted_in"], Value::Null);
    let last = weak["rounds"].as_array().unwrap().last().unwrap();
    let classes = answer(ACTIONS, &format!("relation weak {sides}"));
    assert_eq!(members(&last["partition"]), members(&classes["classes"]));
    assert_eq!(classes["count"], 4);
    assert!(answer(ACTIONS, &format!("rounds branching {sides}"))["parted_in"].is_u64());
}

#[test]
fn rounds_that_do_not_fit_are_cut_but_the_verdict_is_not() {
    let chains = "act a; C(n) = if n == 0 then delta else a . C(n - 1); set max_lines 12";
    let rounds = answer(chains, "rounds C(30), C(31)");
    assert_eq!((&rounds["parted_in"], &rounds["goes_on_to"]), (&json!(31), &json!(31)));
    assert!(
        says(&mut session(chains), "rounds C(30), C(31)", Status::Ok, &[]).lines().count() <= 12
    );
}

#[test]
fn a_broken_clause_says_which_pairs_would_mend_it() {
    let statement = "verify a . b + a . b, a . b by {(a . b + a . b, a . b)}";
    let breach = answer(ACTIONS, statement)["outcome"]["breach"].take();
    assert_eq!((&breach["clause"], &breach["lacking"]), (&json!(2), &json!([[["b", "b"]]])));
}

#[test]
fn what_is_false_within_a_bound_is_false_of_the_whole() {
    let session = &mut session(
        "act a, b, c
        lts L { init 0; 0 --a--> 1; 0 --b--> 2; 2 --c--> 1; final 1 }
        lts Two { init 0; 0 --a--> 1; 1 --a--> 0 }
        lts Join { init 0; 0 --a--> 1; 0 --b--> 2; 2 --c--> 1; 1 --a--> 1 }
        Risky(n) = a(6 / n) . Risky(n - 1)",
    );
    for depth in [0, 1, 2, 5, 1_000_000] {
        succeeds(session, &format!("assert L ~_iso a + b . c within {depth}"));
        succeeds(session, &format!("assert Join ~_iso a . a^w + b . c . a^w within {depth}"));
    }
    succeeds(session, "assert Risky(3) ~_iso a(2) . a(3) . b within 1");
    says(
        session,
        "check Two ~_iso a^w within 3",
        Status::Ok,
        &["false", "2 states, and the right has 1"],
    );
}

#[test]
fn a_state_at_the_bound_is_told_by_what_it_can_really_do() {
    let session = &mut session(ACTIONS);
    for claim in ["a + a . b ~ a", "a + a . b ~_b a", "a . b <=_failures a", "a + a . b ~_tr a . b"]
    {
        let text =
            says(session, &format!("check {claim} within 1"), Status::Ok, &["can only do b"]);
        assert!(!text.contains("deadlock"), "{text}");
    }
    says(session, "check a + a . delta ~ a within 1", Status::Ok, &["is deadlocked"]);
}

#[test]
fn compare_agrees_with_each_check() {
    let session = &mut session(ACTIONS);
    for (left, right) in
        [("a . tau . b", "a . b"), ("a . b + a", "a . b"), ("a . (tau * b)", "a . b")]
    {
        let rows =
            succeeds(session, &format!("compare {left}, {right}"))["answer"]["verdicts"].take();
        for row in rows.as_array().unwrap() {
            let mut check = |left: &str, right: &str| {
                let relation = row["relation"].as_str().unwrap();
                succeeds(session, &format!("check {left} {relation} {right}"))["verdict"].take()
            };
            assert_eq!(row["verdict"], check(left, right), "{row}");
            assert!(row["converse"].is_null() || row["converse"] == check(right, left), "{row}");
        }
    }
}

#[test]
fn the_flaw_of_a_property_is_a_path() {
    let flaw = evidence(ACTIONS, "deadlock_free(hide({a}, a . b . delta))")["flaw"].take();
    let steps = &flaw["path"]["steps"];
    assert_eq!((&steps[0]["hidden"], &steps[1]["action"]), (&json!("a"), &json!("b")));
    let flaw = evidence(ACTIONS, "divergence_free(b . hide({a}, a^w))")["flaw"].take();
    assert_eq!((&flaw["path"]["loop_start"], &flaw["path"]["length"]), (&json!(1), &json!(2)));
}

/// Both tables have some 3⁴⁰ states.
#[test]
fn a_network_too_large_to_build_is_decided() {
    let session = &mut session("use philosophers");
    succeeds(session, "assert deadlock_free(OrderedTable(40))");
    let mut found = succeeds(session, "check deadlock_free(Table(40))");
    let mut trace: Vec<String> = serde_json::from_value(found["trace"].take()).unwrap();
    let mut left_forks = Vec::from_iter((0..40).map(|p| format!("take({p}, {p})")));
    trace.sort();
    left_forks.sort();
    assert_eq!(trace, left_forks);
    succeeds(session, "assert divergence_free(hide({take, put}, Table(40)))");
    let glutton = "check divergence_free(hide({take, put, eat(17)}, Table(40)))";
    says(session, glutton, Status::Ok, &["false", "hides eat(17)", "there may be a shorter path"]);
}

#[test]
fn the_relation_between_infinite_systems_is_described() {
    let counters = "act a, b
        Up(n) = a . Up(n + 1) + when n > 0: b . Up(n - 1)
        Zero = a . More . Zero; More = b + a . More . More";
    let described = answer(counters, "relation Up(0), Zero");
    assert_eq!(described["verdict"], "true");
    assert!(described["findings"][0]["evidence"]["argument"].is_object(), "{described}");
}

#[test]
fn compare_says_what_leaves_an_equivalence_unknown() {
    let session = &mut session("act a; Up(n) = a . Up(n + 1); set max_states 100");
    says(session, "compare Up(0), Up(1)", Status::Ok, &["Where it is unknown"]);
}
