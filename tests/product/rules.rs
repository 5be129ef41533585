//! Operators that the user gives by rules: their errors, their reasons, and their life in the store.

use crate::*;

const ACTIONS: &str = "act a, b, c, tick, put";
const COPY: &str = "operator copy(x) {
    x --a--> x' => copy(x) --a--> copy(x')
    x --a--> done => copy(x) --a--> done
}";

#[test]
fn a_rule_of_another_form_is_refused_with_its_reason() {
    for (rule, reason) in [
        ("x --a--> x', x' --b--> y => f(x) --a--> y", "the target of a premise"),
        ("f(x) --a--> x' => f(x) --a--> x'", "could depend on itself"),
        ("x --a--> x' => f(x) --b--> x'", "write `\"b\"`"),
        ("x --a--> x' => f(x) --a--> y", "nothing in this rule binds `y`"),
        ("x --a--> done => f(x) --a--> x'", "there is no `x'`"),
        ("x --a--> x => f(x) --a--> x", "two processes are the same"),
        ("x --a--> b . y => f(x) --a--> y", "what an operand becomes"),
        ("x --a--> x' => f(a . x) --a--> x'", "not how it is written"),
        ("x --a--> x', x' ~ b => f(x) --a--> x'", "by premises alone"),
        ("x --a--> x' => f(x) --put(states(x'))--> x'", "by premises alone"),
        ("x --a--> x' => g(x) --a--> x'", "write `f(x)` here"),
        ("not x --tick--> x' => f(x) --tick--> x", "has no target"),
        ("x --tick-/-> => f(x) --tick--> x", "`not x --a-->`"),
        ("x --a--> x' and a != b => f(x) --a--> x'", "commas between premises"),
    ] {
        let statements = format!("operator f(x) {{ {rule} }}");
        says(&mut session(ACTIONS), &statements, Status::Error, &[reason]);
    }
}

#[test]
fn no_function_lets_a_rule_look_into_an_operand() {
    let session = &mut session(ACTIONS);
    succeeds(session, "operator f(x) { x --a--> x' => f(x) --a--> Look(x') }");
    says(session, "Look(p) = if p ~ b . tau then a else c", Status::Error, &["rule of `f`"]);
    says(session, "traces f(a . b)", Status::Error, &["unknown name `Look`"]);
    let reduced = "operator f(x) { f(x) --tick--> minimize(x, branching) }";
    says(session, reduced, Status::Ok, &["warning", "by premises alone"]);
    says(session, "step f(a)", Status::Error, &["by premises alone"]);
}

#[test]
fn a_missing_rule_for_termination_is_warned_of() {
    let session = &mut session(ACTIONS);
    let slip = "operator f(x) { x --a--> x' => f(x) --a--> f(x') }";
    says(session, slip, Status::Ok, &["warning", "`x --a--> done`"]);
    succeeds(session, "assert f(a . b) ~ a . delta");
    assert_eq!(says(session, COPY, Status::Ok, &[]), "");
    let with = |label| {
        format!(
            "operator g(x) {{ x --tick--> x' => g(x) --tau--> x'; x --{label}--> done => g(x) --tau--> done }}"
        )
    };
    assert_eq!(says(session, &with("_"), Status::Ok, &[]), "");
    assert_eq!(says(session, &with("\"tick\""), Status::Ok, &[]), "");
    let quoted = with("tau").replace("--tick", "--\"a\"");
    says(session, &quoted, Status::Ok, &["warning", "`x --\"a\"--> done`"]);
    says(session, &with("put(n)"), Status::Ok, &["warning", "`x --tick--> done`"]);
}

#[test]
fn a_constant_in_a_pattern_matches_itself_alone() {
    let session = &mut session(&format!("{ACTIONS}; data on"));
    succeeds(session, "operator f(m) { f(tick) --\"a\"--> done; f((put, on)) --\"b\"--> done }");
    succeeds(session, "assert f(tick) ~ a and f((put, on)) ~ b");
    succeeds(session, "assert f(put) + f(tau) + f(tick(1)) + f((tick, on)) + f((put, a)) ~ delta");
}

#[test]
fn an_action_called_done_is_not_termination() {
    let session = &mut session("act a, done");
    let rules = "x --a--> x' => f(x) --a--> x' . done; x --a--> done => f(x) --a--> done";
    says(session, &format!("operator f(x) {{ {rules} }}"), Status::Ok, &["warning", "√"]);
    succeeds(session, "assert not congruence rooted f(x)");
}

#[test]
fn a_rule_for_termination_must_agree_with_its_twin() {
    for (target, last, verdict) in [
        ("x' . y", "y", ""),
        ("x' . y", "done", "not"),
        ("x' || y", "y . y", "not"),
        ("x'", "y", "not"),
    ] {
        let rules = format!(
            "x --a--> x' => f(x, y) --a--> {target}; x --a--> done => f(x, y) --a--> {last}"
        );
        let claim = format!("assert {verdict} congruence rooted f(x, y)");
        session(&format!("{ACTIONS}; operator f(x, y) {{ {rules} }}; {claim}"));
    }
}

#[test]
fn congruence_passes_over_no_error_and_no_limit() {
    let session = &mut session("act a; operator f(x) { f(x) --tau--> nope(x) }");
    says(session, "congruence rooted f(x)", Status::Error, &["unknown name `nope`"]);
    says(
        session,
        "set max_states 2; assert congruence branching x + a",
        Status::Unknown,
        &["limit"],
    );
}

#[test]
fn only_an_operand_that_no_premise_tests_is_guarded() {
    let session = &mut session(&format!("{ACTIONS}; use csp, textbook"));
    says(session, "X = disrupt(a, X); step X", Status::Error, &["unguarded recursion"]);
    succeeds(session, "Y = internal(Y, a); assert Y ~ tau * (tau . a); assert not guarded Y");
    succeeds(session, "Z = a . project(2, Z); assert guarded Z");
}

#[test]
fn why_names_the_rule_or_the_premise_that_fails() {
    let session = &mut session(&format!("{ACTIONS}; use csp, textbook"));
    succeeds(session, "step priority({(a, b)}, a . c + b)");
    says(session, "why b", Status::Ok, &["[rule 2 of priority]", "x --a--> done"]);
    says(session, "why a", Status::Ok, &["Rule 1 needs `not x --", "can do b"]);
    says(session, "step project(0, a); why a", Status::Ok, &["`n > 0`", "n = 0"]);
    let lacking = "`x --a--> x'`, but a . b has no such step";
    says(session, "step sync({b}, a . b, b . c); why b", Status::Ok, &[lacking]);
}

#[test]
fn the_rules_that_show_prints_define_the_same_operator() {
    let session = &mut session(&format!("{ACTIONS}; comm a | b = c"));
    for sign in ["+", ".", "||", "|||"] {
        let mut rules = says(session, &format!("show \"{sign}\""), Status::Ok, &["=>"]);
        for (x, y) in [("x'", "y'"), ("x", "y'"), ("x'", "y"), ("x", "y")] {
            rules = rules.replace(&format!("{x} {sign} {y}"), &format!("f({x}, {y})"));
        }
        let [p, q] = ["(a . b + tau)", "(b * (a . c))"];
        succeeds(session, &format!("operator f(x, y) {{\n{rules}\n}}"));
        succeeds(session, &format!("assert f({p}, {q}) ~ {p} {sign} {q}"));
    }
}

#[test]
fn a_new_definition_changes_the_steps_and_undo_brings_the_old_back() {
    let session = &mut session(&format!("{ACTIONS}\n{COPY}\nP = copy(a . b); assert P ~ a . b"));
    succeeds(session, "operator copy(x) { copy(x) --tick--> x }; assert P ~ tick . a . b");
    succeeds(session, "undo; assert P ~ a . b");
    says(session, "drop copy; step P", Status::Error, &["unknown name `copy`"]);
    succeeds(session, "undo; assert P ~ a . b");
}

#[test]
fn operators_and_axioms_are_saved_and_loaded() {
    let script = format!(
        "{ACTIONS}\n{COPY}\naxiom Same: copy(x) = x\nP = copy(Q)\nQ = a . b
        operator gone(x) {{ }}; axiom Stale: gone(x) = delta; drop gone\nsave \"store.acp\""
    );
    let folder = folder(&[("make.acp", &script)]);
    acplab(folder.path(), &["run", "make.acp"]).ends(0, &[]);
    let again = "load \"store.acp\"; assert P ~ a . b; assert prove copy(Q) = Q by Same";
    acplab(folder.path(), &["-e", again]).ends(0, &[]);
}

#[test]
fn a_store_loads_in_whatever_order_it_was_made() {
    let first = "operator f(x) { }";
    let histories = [
        "let D = {0}; axiom Many: put(d) + put(d) = put(d) for d in D; let D = 0..30000
         operator f(x) { f(x) --tau--> tau . x }",
        "operator project(x, n) { n > 0 => project(x, n) --tau--> x }
         operator f(x) { f(x) --tau--> project(x, 1) }",
        "operator hide(x, n) { n > 0 => hide(x, n) --tau--> x }
         operator f(x) { f(x) --tau--> hide(x, 1) }",
        "operator done { done --tau--> tau; done --tick--> f(a) }
         operator f(x) { f(x) --tau--> encap({tick}, done) . x }",
        "operator priority(x, n) { }; operator project(x, n) { n > 1 => project(x, n) --tau--> priority(x, n) }
         operator priority(x, n) { n > 1 => priority(x, n) --tau--> project(x, n); priority(x, 1) --tau--> x }
         operator f(x) { f(x) --tau--> priority(x, 1) }",
    ];
    let claim = "assert f(b) ~_rb tau . b";
    for history in histories {
        let script =
            format!("use textbook; {ACTIONS}; {first}\n{history}\n{claim}; save \"s.acp\"");
        let folder = folder(&[("make.acp", &script)]);
        acplab(folder.path(), &["run", "make.acp"]).ends(0, &[]);
        acplab(folder.path(), &["-e", &format!("load \"s.acp\"; {claim}")]).ends(0, &[]);
    }
}

#[test]
fn the_new_words_are_still_names() {
    let session = &mut session("act a, operator, axiom, strictly; congruence = a . strictly");
    succeeds(session, "assert congruence ~ a . strictly; congruence ~ a . strictly");
    succeeds(session, "operator . axiom; axiom + a; prove strictly + a = a + strictly by A1");
    succeeds(session, "use textbook; act project; priority = project; assert priority ~ project");
}

#[test]
fn only_sees_through_an_operator() {
    let session = &mut session(ACTIONS);
    succeeds(session, "operator both(x, y) { both(x, y) --tau--> x || y }");
    says(session, "assert only \"both\" in both(a, b)", Status::False, &["||"]);
    says(session, "assert only \"||\" in both(a, b)", Status::False, &["both"]);
    succeeds(session, "assert only \"both\", \"||\" in both(a, b)");
}
