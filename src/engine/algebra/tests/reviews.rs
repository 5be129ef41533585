use super::super::prove::Semantics;
use super::*;
use crate::systems::lts::Side;

fn reasons(equation: &str) -> String {
    let lines = World::with("X = a . X; Y = b . Y; P = a . b").derive(equation).lines();
    lines.iter().map(|(_, axioms)| axioms.to_string()).collect::<Vec<_>>().join("; ")
}

#[test]
fn simple_equations_get_short_proofs() {
    for (equation, expected) in [
        ("(a . c + b . c + d . e + f . e)^w = ((a + b) . c + (d + f) . e)^w", "A4"),
        ("a + b = b + a", "A1"),
        ("a + (b + c) = (a + b) + c", "A2"),
        ("a + b + c = c + (a + b)", "A1"),
        ("a + b + c = c + b + a", "A1, A2"),
        ("a . (b . c) = a . b . c", "A5"),
        ("(a . b) . c = a . b . c", ""),
        ("(a || b) . (c + c) = (a || b) . c", "A3"),
        ("(a || b) . (c + c) + (d + delta) . e = (a || b) . c + d . e", "A3; A6"),
        ("a || b = a . b + b . a + c", "CM1; CF1; CM2"),
        ("a . (tau . (b + c) + b) = a . (b + c)", "B2"),
        ("a . (tau . b + b) = a . b", "A6; B2; A6"),
        ("a ||| b = a . b + b . a", "EXP"),
        ("(a + b) * c = a * (b . ((a + b) * c) + c)", "BKS3"),
        ("a^w . b = a^w", "NEI; BKS2; A7; NEI"),
        ("X = a . a . X", "DEF"),
        ("P^w = (a . b)^w", "DEF"),
        ("(x + y + z) . w = x . w + y . w + z . w", "A4"),
    ] {
        assert_eq!(reasons(equation), expected, "{equation}");
    }
}

fn verdict(step: &str) -> String {
    let (equation, cited) = step.split_once(" by ").unwrap_or((step, ""));
    let [before, after] = sides(equation);
    let mut world = World::with("X = a . X; Y = b . Y + X");
    match review(&before, &after, cited.split(", ").filter_map(Axiom::named).collect(), &mut world)
        .unwrap()
    {
        Review::Valid { spare, .. } => format!("valid {spare}").trim().to_owned(),
        Review::Invalid(Finding::Derived(derivation)) => format!("by {}", derivation.axioms()),
        Review::Invalid(Finding::Refuted(_)) => "false".to_owned(),
        Review::Invalid(Finding::Open { .. }) | Review::Unchecked(_) => "open".to_owned(),
    }
}

#[test]
fn a_students_steps_are_diagnosed() {
    for (step, expected) in [
        ("(a + b + c) . d = c . d + b . d + a . d by A4", "valid"),
        ("(a + b + c) . d = (a + c) . d + b . d by A4", "valid"),
        ("a || b = a . b + b . a + a | b by CM1, CM2", "valid"),
        ("a = a + a by A3, A7", "valid A7"),
        ("a . (tau . b + b) = a . b by A3, B2", "valid"),
        ("X . Y + Y = X . (b . Y + a . X) + Y by DEF", "valid"),
        ("a + b = b + a", "valid"),
        ("a + b = b + a by A5", "by A1"),
        ("a + b = b + a by A4", "by A1"),
        ("a + a = a", "by A3"),
        ("a + a = a by A6", "by A3"),
        ("a | b = delta by CF2", "false"),
        ("a | c = delta by CF1", "by CF2"),
        ("encap(H, c) = delta by D2", "false"),
        ("(a + b) ||_ c = (a + b) . c by CM2", "by A4, CM2, CM4"),
        ("a . (b + c) = a . b + a . c by A4", "false"),
        ("tau . a = a by B1", "false"),
        ("x ||_ y = x . y by CM2", "false"),
        ("encap(H, x) = x by D1", "false"),
        ("a^w = (a . a)^w by NEI", "open"),
    ] {
        assert_eq!(verdict(step), expected, "{step}");
    }
}

#[test]
fn laws_are_refuted_by_small_instances_and_never_proved_by_them() {
    let mut world = World::default();
    let mut finding = |law: &str| {
        let [left, right] = sides(law);
        match investigate(&left, &right, &mut world).unwrap() {
            Finding::Refuted(assignment) => {
                assert!(!world.holds(&assignment.apply(&left), &assignment.apply(&right)).unwrap());
                assignment.0.iter().map(|(_, value)| value.text()).collect::<Vec<_>>().join(", ")
            }
            Finding::Open { semantics: Semantics::NotRefuted { instances: count }, .. } => {
                count.to_string()
            }
            _ => panic!("{law}"),
        }
    };
    assert_eq!(finding("x . (y + z) = x . y + x . z"), "e, f, g");
    assert_eq!(finding("x || y = x ||_ y + y ||_ x"), "b, a");
    assert_eq!(finding("x . delta = delta"), "e");
    // Each variable ranges over 4 + 4 processes with a special action, and 10 others.
    assert_eq!(finding("x || y = y || x"), (18 * 18).to_string());
}

#[test]
fn what_a_step_changed_is_marked() {
    for (equation, expected) in [
        ("d + (a + b) . c = d + a . c + b . c", "d + [a . c + b . c]"),
        ("a . (b || c) = a . (b ||_ c + c ||_ b + b | c)", "a . [(b ||_ c + c ||_ b + b | c)]"),
        ("encap(H, a | b + c) = encap(H, c + c)", "encap(H, [c] + c)"),
        ("a . tau . b = a . b", "[a] . b"),
        ("a . (b + delta) + c = a . b + c", "a . [b] + c"),
    ] {
        let [before, after] = sides(equation);
        let Shown { text: mut shown, changed, .. } = after.show_after(&before, &mut notation);
        for range in changed.iter().rev() {
            shown.insert(range.end, ']');
            shown.insert(range.start, '[');
        }
        assert_eq!(shown, expected);
    }
}

#[test]
fn a_goal_closes_when_its_sides_meet() {
    let mut world = World::with("X = a . X");
    let mut goal = Goal::new(sides("(a + a) . X = X"));
    let mut apply = |goal: &mut Goal, axiom, backward| {
        let (side, step) = goal.moves(Some(axiom), backward, &mut world).unwrap().remove(0);
        goal.advance(Move::by_axiom(side, step));
        goal.proof(&mut world).unwrap()
    };
    assert!(apply(&mut goal.clone(), Axiom::A4, false).is_none());
    assert!(apply(&mut goal, Axiom::A3, false).is_none());
    assert!(*goal.side(Side::Left) == term("a . X"));
    let (chain, _) = apply(&mut goal, Axiom::Def, true).unwrap();
    let reasons = chain.links.iter().map(|(_, reasons)| reasons.axioms.to_string());
    assert_eq!(Vec::from_iter(reasons), ["A3", "DEF"]);
}

#[test]
fn a_huge_normal_form_is_refused() {
    let huge = term(&["(a + b)"; 16].join(" . "));
    let limit = normalize(&huge, None, &mut World::default()).err().unwrap().limit();
    assert!(matches!(limit, Some(Limit::Fixed { unit: "symbols in a term", .. })));
}
