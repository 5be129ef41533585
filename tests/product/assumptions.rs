//! What a proof may take for granted: the user's axioms, laws under the user's operators, and A1, A2 and A5.

use crate::*;

const STORE: &str = "use textbook; act a, b, c";

#[test]
fn a_proof_says_which_axioms_it_assumes_also_through_a_lemma() {
    let session = &mut session(&format!("{STORE}; axiom Stuck: disrupt(delta, x) = x"));
    says(session, "prove L: disrupt(delta, a) = a by Stuck", Status::Ok, &["Stuck", "assumed"]);
    says(session, "prove disrupt(delta, a) . b = a . b by L", Status::Ok, &["Stuck", "assumed"]);
    says(session, "assert proved disrupt(delta, a) . b = a . b", Status::False, &["only assumed"]);
    says(session, "goal disrupt(delta, b) = b; apply Stuck", Status::Ok, &["Stuck", "assumed"]);
    says(session, "drop Stuck; prove disrupt(delta, a) + b = a + b by L", Status::Error, &[]);
}

#[test]
fn a_refuted_axiom_proves_nothing() {
    let session = &mut session(STORE);
    says(session, "axiom Left: x . (y + z) = x . y + x . z", Status::False, &["It fails for"]);
    let proof = "prove a . (b + c) = a . b + a . c";
    says(session, &format!("{proof} by Left"), Status::False, &["Left cannot be assumed"]);
    says(session, proof, Status::False, &["no derivation exists"]);
}

#[test]
fn an_axiom_that_passes_its_trial_decides_no_check() {
    let session = &mut session(&format!("{STORE}; axiom Short: project(9, x) = x"));
    succeeds(session, "Long = seq i in 1..10: a; assert not project(9, Long) ~_rb Long");
    says(session, "prove project(9, Long) = Long", Status::False, &[]);
    says(session, "prove project(9, Long) = Long by Short", Status::False, &["Short cannot"]);
    // The law holds, but for larger numbers than were tried it leaves out a silent step.
    succeeds(session, "F(n) = if n > 2 then a . tau else a; axiom Idle: F(n) = a");
    let proof = "prove disrupt(F(3), project(3, c)) = disrupt(a, project(3, c)) by Idle";
    says(session, proof, Status::False, &["Idle cannot"]);
}

#[test]
fn normalize_eliminates_an_operator_by_its_axioms() {
    let session = &mut session(&format!(
        "{STORE}; axiom P0: project(0, a . x) = delta for a != tau
        axiom P1: project(n + 1, a . x) = a . project(n, x) for a != tau; X = a . X . b"
    ));
    let reply = succeeds(session, "normalize project(2, X)").to_string();
    assert!(reply.contains(r#""result":"a . a . delta""#) && reply.contains("P0"), "{reply}");
    succeeds(session, "operator ever { ever --\"a\"--> ever }");
    says(session, "normalize ever . x", Status::Ok, &["a . ever . x"]);
}

#[test]
fn the_tau_laws_pass_only_through_an_operator_that_allows_them() {
    let session = &mut session(&format!("{STORE}; prove Idle: a . tau = a by B1"));
    for reason in ["B1", "Idle"] {
        succeeds(session, &format!("prove project(1, a . tau) = project(1, a) by {reason}"));
        let wrong = format!("prove disrupt(a . tau, c) = disrupt(a, c) by {reason}");
        says(session, &wrong, Status::False, &["under disrupt"]);
    }
    succeeds(session, "prove disrupt(a + a, c) = disrupt(a, c) by A3");
}

#[test]
fn rsp_does_not_pass_through_an_operator() {
    // `tick . delta` and `tick . a . delta` both solve the equation, up to branching bisimilarity.
    let session = &mut session(
        "act a, tick; operator skip(x) { x --a--> x' => skip(x) --tau--> x' }; X = tick . skip(X)",
    );
    succeeds(session, "operator veil(x) { veil(x) --tau--> hide({tick}, x) }; Y = tick . veil(Y)");
    for name in ["X", "Y"] {
        says(session, &format!("assert guarded {name}"), Status::Unknown, &["guard into tau"]);
    }
    says(session, "prove tick . a . delta = X by RSP, HNF, B1", Status::False, &[]);
}

#[test]
fn a_name_under_an_operator_that_sees_tau_leaves_several_solutions() {
    let session = &mut session(&format!("{STORE}; X = a . tau; Y = c . disrupt(X, b)"));
    for x in ["a", "a . tau"] {
        let solution = format!("solution X = {x}, Y = c . disrupt({x}, b)");
        says(session, &solution, Status::Ok, &["true", "up to strong bisimilarity", "need not be"]);
    }
}

#[test]
fn a_name_under_an_operator_is_found_however_far_away() {
    let session = &mut session(&format!("{STORE}; K = a . tau; C(n) = a . C(n + 1)"));
    succeeds(session, "L(n) = if n > 0 then c . L(n - 1) else disrupt(K, b)");
    says(session, "guarded L(1500)", Status::Ok, &["up to strong bisimilarity"]);
    says(
        session,
        "guarded L(20000)",
        Status::Ok,
        &["up to strong bisimilarity", "a name may stand"],
    );
    says(session, "guarded C(0)", Status::Ok, &["so it has exactly one solution"]);
    succeeds(session, "M = c . disrupt(K, b) + sum n in Nat: C(n)");
    says(session, "guarded M", Status::Error, &["Nat"]);
}

#[test]
fn a_cycle_through_an_operator_does_not_make_up_for_unread_equations() {
    let session = &mut session(&format!("{STORE}; X(n) = a . disrupt(X(n), b) + L(n)"));
    succeeds(
        session,
        "L(n) = if n > 0 then c . L(n - 1) else tau . L(0); assert not guarded X(20)",
    );
    says(session, "assert guarded X(20000)", Status::Unknown, &["10,000 equations"]);
}

#[test]
fn an_axiom_is_tried_near_the_numbers_that_its_condition_names() {
    let session = &mut session(&format!("{STORE}; let N = 50"));
    says(session, "axiom Far: project(n, x) = delta for n > N", Status::False, &["n = 51"]);
}

#[test]
fn rsp_serves_on_the_first_steps_of_an_operator() {
    let session = &mut session("act tick; operator later(x) { later(x) --tick--> x }");
    says(session, "X = later(X); Y = tick . Y; prove X = Y", Status::Ok, &["RSP"]);
}

#[test]
fn the_usual_false_laws_are_refuted_at_once() {
    let session = &mut session(&format!("{STORE}; use ccs"));
    for law in [
        "project(2, x) = x",
        "project(n, x) = project(n, x) . x for n > 7",
        "restrict(L, compose(x, y)) = compose(restrict(L, x), restrict(L, y))",
        "priority({(a, b)}, x + y) = priority({(a, b)}, x) + priority({(a, b)}, y)",
    ] {
        says(session, &format!("axiom Law: {law}"), Status::False, &["It fails for"]);
    }
}

#[test]
fn a_strict_proof_names_each_reordering_and_regrouping() {
    let session = &mut session(STORE);
    let (left, right) = ("(a + b) . c", "b . c + a . c");
    says(session, &format!("prove {left} = {right} by A4 strictly"), Status::False, &["strictly"]);
    succeeds(session, &format!("prove {left} = {right} by A4; assert proved {left} = {right}"));
    succeeds(session, &format!("assert not proved {left} = {right} strictly"));
    succeeds(session, &format!("prove {left} = a . c + b . c by A4 = {right} by A1"));
    succeeds(session, &format!("assert proved {right} = {left} strictly"));
    succeeds(session, "assert not proved (b + a) . c = b . c + a . c strictly");
    says(session, "prove a . b . c = a . (b . c) by A1 strictly", Status::False, &["A5"]);
}

#[test]
fn proved_counts_the_axioms_of_the_exercise_alone() {
    let exercise = "# Stuck\n\n```acp given\nuse textbook\nact a, b\n\
        axiom Stuck: disrupt(delta, x) = x\n```\n\n\
        ```acp check\nassert proved disrupt(delta, a) . b = a . b\n```\n";
    let proof = "prove disrupt(delta, a) . b = a . b by Stuck";
    let own = format!("axiom Mine: disrupt(delta, x) = x\n{}", proof.replace("Stuck", "Mine"));
    let by_rules = proof.replace("Stuck", "HNF");
    for (attempt, code) in [(proof, 0), (&own, 1), (&by_rules, 1)] {
        let folder = folder(&[("task.md", exercise), ("attempt.acp", attempt)]);
        acplab(folder.path(), &["exercise", "task.md", "attempt.acp"]).ends(code, &[]);
    }
}
