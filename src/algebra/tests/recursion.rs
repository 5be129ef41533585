use super::super::prove::Semantics;
use super::*;

#[test]
fn recursion_expands_to_the_depth_asked_for() {
    let mut world = World::with("X = a . X; Y = d . Y");
    let mut expanded = |text: &str, depth| {
        let derivation = normalize(&term(text), depth, &mut world).unwrap().derivation;
        derivation.ends()[1].text()
    };
    assert_eq!(expanded("X", Some(3)), "a . a . a . X");
    assert_eq!(expanded("X || Y", None), "a . (X || Y) + d . (Y || X)");
    assert_eq!(expanded("a * b", Some(2)), "a . (a . (a * b) + b) + b");
    assert_eq!(expanded("encap(H, X || b)", None), "c . encap(H, X)");
}

#[test]
fn an_equation_beyond_the_axioms_keeps_its_semantic_verdict_apart() {
    let mut world = World::with("X = a . X; Y = a . a . Y");
    let finding = investigate(&term("X"), &term("Y"), &mut world).unwrap();
    assert!(matches!(finding, Finding::Open { limit: None, semantics: Semantics::Holds }));
}

#[test]
fn unguarded_unfolding_ends_at_a_limit() {
    let fault = normalize(&term("X"), None, &mut World::with("X = hide(I, X)")).err().unwrap();
    assert!(fault.limit().is_some());
}
