//! Walks, paths and derivations.

use serde_json::json;

use crate::*;

#[test]
fn each_rule_names_itself() {
    let session = &mut session("act a, b; step a . b || a . b");
    assert_eq!(succeeds(session, "why 1")["answer"]["trees"][0]["rule"], "merge_left");
    assert_eq!(succeeds(session, "why 2")["answer"]["trees"][0]["rule"], "merge_right");
    let tree = &succeeds(session, "step a * a; why 2")["answer"]["trees"][0];
    assert_eq!(
        (&tree["rule"], &tree["premises"][0]["rule"]),
        (&json!("iteration_exit"), &json!("action"))
    );
}

#[test]
fn why_derives_a_given_transition_or_says_why_there_is_none() {
    let session = &mut session("act a, b, c; comm a | b = c");
    says(session, "why a . b + a --a--> b", Status::Ok, &["choice", "terminates"]);
    says(session, "why a || b --c--> done", Status::Ok, &["a | b = c"]);
    says(session, "why a . b + a --a--> c", Status::Ok, &["no transition", "b or √"]);
    says(session, "why encap({a}, a || b) --a--> b", Status::Ok, &["encapsulated"]);
}

#[test]
fn a_silent_step_says_what_it_hides_and_who_took_part() {
    let step =
        &succeeds(&mut session("use abp"), "step ABP({0}); 1; 1")["answer"]["taken"]["steps"][0];
    assert_eq!(step["hidden"], "c_3(0, 0)");
    let movers = step["movers"].as_array().unwrap().iter().map(|it| [&it["name"], &it["action"]]);
    assert_eq!(
        json!(Vec::from_iter(movers)),
        json!([["Sender", "s_3(0, 0)"], ["FrameChannel", "r_3(0, 0)"]])
    );
}

#[test]
fn a_component_keeps_its_name_when_others_end_or_begin() {
    let session =
        &mut session("act a, b, c, d, go; A = a; B = b . b; C = c; D = d; Both = go . (C || D)");
    let path = &succeeds(session, "step A || Both || B; do a, b, go, d, b; path")["answer"]["path"];
    let names = path["steps"].as_array().unwrap().iter().map(|step| &step["movers"][0]["name"]);
    assert_eq!(json!(Vec::from_iter(names)), json!(["A", "B", "Both", "D", "B"]));
}

#[test]
fn the_steps_of_every_module_fit_a_screen() {
    let session =
        &mut session("use abp, buffers, connections, mutex, philosophers, scheduler, vending");
    for process in [
        "ABP({0, 1})",
        "BufferChain({0}, 4)",
        "Feedback({0, 1})",
        "Peterson",
        "Semaphore(3, 1)",
        "ButlerTable(4)",
        "Scheduler(4)",
        "DuplicatingChannel({0, 1})",
    ] {
        succeeds(session, &format!("step {process}"));
        for statement in ["random", "why 1"].repeat(8) {
            let text = says(session, statement, Status::Ok, &[]);
            assert!(text.lines().count() <= 20, "{process}\n{text}");
            assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
            assert!(statement != "random" || !text.contains("_("), "{text}");
        }
    }
}

#[test]
fn a_path_in_evidence_becomes_the_walk() {
    let session = &mut session("use philosophers; check deadlock_free(hide({take}, Table(3)))");
    let walk = succeeds(session, "step path");
    assert_eq!((&walk["deadlock"], &walk["trace"]), (&json!(true), &json!(["tau", "tau", "tau"])));
    assert_eq!(succeeds(session, "back")["deadlock"], false);
    succeeds(session, "act a, b, c; check a . (b + c) ~ a . b + a . c");
    assert_eq!(succeeds(session, "step path")["trace"], json!(["a", "c"]));
    assert_eq!(succeeds(session, "step path 2")["state"], "b");
    assert_eq!(succeeds(session, "path = a . c; step path; 1")["state"], "c");
}

#[test]
fn no_variable_captures_here() {
    let session = &mut session("act a, b, c; step c . a . b; do c");
    succeeds(session, "F(a) = a . here; assert F(c) ~ c . a . b");
    succeeds(session, "G = sum b in {c}: b . here; assert G ~ c . a . b");
    succeeds(session, "H = here + sum here in {c}: here; assert H ~ a . b + c");
    succeeds(session, "step sum a in {c}: a . here; act e; do c, a; assert here ~ b");
    succeeds(session, "X = a . b; step X; X = c . here; assert X ~ c . a . b");
    says(session, "Y = a . Y; step Y; Y = b . here", Status::Error, &["rests on `Y`"]);
}

#[test]
fn a_word_that_holds_here_does_not_touch_the_walk() {
    let session = &mut session("act a, b, sphere; X = a . a; step X; do a; X = b");
    assert_eq!(succeeds(session, "sphere")["warnings"], json!([]));
}

#[test]
fn long_traces_are_listed_and_the_limit_on_their_length_is_named() {
    let session = &mut session("act a; X(n) = if n == 0 then a else a . X(n - 1)");
    let listing = succeeds(session, "language X(2500), 3000");
    assert_eq!(
        (listing["traces"][0].as_array().unwrap().len(), &listing["complete"]),
        (2501, &json!(true))
    );
    says(
        session,
        "language X(10000), 20000",
        Status::Ok,
        &["0 traces", "10,000 actions, which is the limit"],
    );
}

#[test]
fn a_wrapped_listing_loads_again() {
    let sum = Vec::from_iter((0..40).map(|n| format!("a({n}) . \"b + {n}\""))).join(" + ");
    let block = format!(
        "lts L {{ init 0; 0 --a(n)--> 0 for n in {{{}}} }}",
        Vec::from_iter((0..60).map(|n| n.to_string())).join(", ")
    );
    let listing =
        says(&mut session(&format!("act a; X = {sum}; {block}")), "list", Status::Ok, &[]);
    assert!(listing.lines().all(|line| line.len() <= 100), "{listing}");
    succeeds(&mut session(&listing), &format!("assert X ~ {sum} and transitions(L) == 60"));
}
