use super::*;
use crate::engine::algebra::guards::{Chance, Silence};

fn operator(spelling: &str) -> Operator {
    Operator::spelled(spelling).unwrap()
}

/// In 6.1 and 6.2, only the second operand of `.` and of the left merge has no premise.
#[test]
fn the_rules_say_which_operands_are_guarded() {
    for operator in Operator::all().filter(|operator| operator.has_laws()) {
        let rules = Rules::of(operator);
        let guarded = Vec::from_iter((0..rules.arity()).filter(|&operand| !rules.acts(operand)));
        let expected: &[usize] =
            if [".", "||_"].contains(&operator.spelling()) { &[1] } else { &[] };
        assert_eq!(guarded, expected, "{operator}");
        assert_eq!(rules.arity(), if operator.is_infix() { 2 } else { 1 }, "{operator}");
    }
}

/// The book's tables have 26 rules for these operators, and 6 more for the two auxiliary merges.
#[test]
fn the_table_has_the_books_rules() {
    let count = |spellings: &[&str]| {
        spellings.iter().map(|it| Rules::of(operator(it)).all().count()).sum::<usize>()
    };
    assert_eq!(count(&["+", ".", "*", "^w", "||", "encap", "hide"]), 26);
    assert_eq!(count(&["||_", "|"]), 6);
}

#[test]
fn silence_follows_from_the_rules() {
    let chances = [Chance::Never, Chance::Maybe, Chance::Surely];
    let all = chances.into_iter().flat_map(|starts| chances.map(|ends| Silence { starts, ends }));
    // What terminates silently has taken a silent step.
    let possible = Vec::from_iter(all.filter(|it| it.ends <= it.starts));
    for (&x, &y) in possible.iter().flat_map(|x| possible.iter().map(move |y| (x, y))) {
        let (either, both) = (x.starts.max(y.starts), x.ends.min(y.ends));
        for (spelling, starts, ends) in [
            ("+", either, x.ends.max(y.ends)),
            (".", x.starts, both),
            ("*", either, y.ends),
            ("^w", x.starts, Chance::Never),
            ("||", either, both),
            ("||_", x.starts, both),
            ("|", Chance::Never, Chance::Never),
            ("encap", x.starts, x.ends),
            ("rename", x.starts, x.ends),
            ("hide", x.starts.max(Chance::Maybe), x.ends.max(Chance::Maybe)),
        ] {
            let found = Silence::under(operator(spelling), &[x, y]);
            assert_eq!(found, Silence { starts, ends }, "{spelling} on {x:?} and {y:?}");
        }
        assert_eq!(Chance::of_reaching(operator("."), 1, &[x, y]), x.ends);
        assert_eq!(Chance::of_reaching(operator("||_"), 1, &[x, y]), x.starts);
    }
}
