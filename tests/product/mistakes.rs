//! What students get wrong, and what they are told.

use crate::*;

/// The last statement is refused with these words, at a place, and changes nothing.
#[track_caller]
fn refused(before: &str, statement: &str, fragments: &[&str]) {
    let session = &mut session(&format!("act a, b, c; {before}"));
    let store = succeeds(session, "list");
    says(session, statement, Status::Error, &[fragments, &["^"]].concat());
    assert_eq!(succeeds(session, "list"), store);
}

#[test]
fn a_misspelled_relation_leads_to_the_one_that_was_meant() {
    refused("", "check a ~_rwek a", &["did you mean `~_rweak`?"]);
    refused("", "check a ~_readyness a", &["did you mean `~_readiness`?"]);
    refused("", "check a ~_unheard_of a", &["~_completed", "<=_readysim"]);
    refused("", "minimize(a, rwek)", &["did you mean `rweak`?"]);
    refused("", "game unheard_of a, a", &["rweak"]);
}

#[test]
fn unguarded_recursion_names_its_cycle() {
    refused("X = Y + a; Y = X", "info X", &["unguarded recursion", "X → Y → X"]);
    refused("X = a + X . a", "info X", &["unguarded recursion", "X → X"]);
    refused("X = a * X", "info X", &["unguarded recursion", "X → X"]);
    refused("X(n) = X(n + 1)", "info X(0)", &["keeps unfolding without a step"]);
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    refused("Buffer = a . Bufer", "info Buffer", &["unknown name", "did you mean `Buffer`"]);
    refused("", "check a . e ~ a", &["unknown name", "act e"]);
    refused("", "sum d in 0..1: a(d) + b(d)", &["`d`", "`+`", "parentheses"]);
    refused("", "chek a ~ a", &["did you mean `check`"]);
    refused("W(0) = a", "info W(1)", &["no equation for `W(1)`", "W(0)"]);
}

#[test]
fn bad_syntax_is_explained() {
    refused("", "a * b || c", &["(a * b) || c", "a * (b || c)"]);
    refused("", "a . (b + c", &["`(`"]);
    refused("", "check a = b", &["did you mean `~`"]);
    refused("", "a.0 + 'b.0", &["CCS", "delta"]);
}

#[test]
fn communication_keeps_the_books_conditions() {
    refused("comm a | b = c", "comm b | a = a", &["comm a | b = c", "comm b | a = a"]);
    refused("", "comm a | tau = c", &["tau"]);
    refused("", "encap({tau}, a)", &["cannot be encapsulated"]);
    let session = &mut session("act a, b, c, d, e; comm a | b = c; comm c | d = e");
    says(session, "a || b", Status::Ok, &["warning", "associative", "b | d"]);
}

#[test]
fn bad_data_is_an_error() {
    refused("let N = N + 1", "N", &["`N`"]);
    refused("", "1 / 0", &["zero"]);
    refused("", "9223372036854775807 + 1", &["overflow"]);
    refused("", "sum n in 0..10000000000: a(n)", &["limit"]);
}

#[test]
fn modelling_slips_get_a_note() {
    let session = &mut session("ports 1, 2; act a");
    says(session, "info encap({s_1, r_1}, s_1(0) || r_1(1))", Status::Ok, &["s_1(0)", "r_1(1)"]);
    says(
        session,
        "check encap({s_2, r_2}, a . s_2 || a) ~ a",
        Status::Ok,
        &["false", "s_2", "never"],
    );
    says(session, "info hide({c_2}, a)", Status::Ok, &["c_2", "never"]);
}

#[test]
fn why_says_what_stops_an_action() {
    let session = &mut session("ports 1, 2; step encap({s_1, r_1}, s_1(0) || r_1(1) + s_2)");
    says(session, "why s_1(0)", Status::Ok, &["encap"]);
    says(session, "why c_1", Status::Ok, &["s_1(0)", "r_1(1)", "data"]);
    says(session, "why c_2", Status::Ok, &["r_2"]);
}
