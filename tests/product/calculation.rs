//! Proofs, and the conditions under which they count.

use crate::*;

/// The verdict of `guarded X`, and whether a walk in `X` warns.
fn guards(equations: &str) -> (Value, bool) {
    let statements = format!("act a, b, c; comm a | b = c; {equations}");
    let walk = session(&statements).run("step X").pop().unwrap();
    let verdict = succeeds(&mut session(&statements), "guarded X")["verdict"].clone();
    (verdict, walk.text().contains("may not be unique"))
}

#[test]
fn a_guarded_specification_gets_no_warning() {
    for equations in [
        "X = a . X",
        "X = a . Y . X; Y = b + a . Y . Y",
        "X = (a + b) . X",
        "X = Y . X; Y = a . b",
        "X = tau . a . X",
        "X = a ||_ X",
        "X = a . (X || X)",
        "X = hide({c}, Y); Y = c . Y",
        "X = hide({c}, a) . X",
        "X = hide({c}, Y) . X; Y = c . Y + a",
        "X = hide({b}, hide({c}, Y)) . X; Y = c . b . a",
        "X = hide({c}, c . delta) . X",
        "lts L { init 0; 0 --a--> 1; final 1 }; X = L . X",
        "X = minimize(tau . a, strong) . X",
        "X = C(0); C(n) = a . C(n + 1) + when n > 0: b . C(n - 1)",
        "X = F(true); F(x) = if x then tau . F(false) else a . F(true)",
        "X = sum x in {a, b}: x . X",
        "X = F(X); F(p) = a . p",
    ] {
        assert_eq!(guards(equations), ("true".into(), false), "{equations}");
    }
}

#[test]
fn the_command_and_the_warning_agree_on_what_is_not_guarded() {
    for equations in [
        "X = tau . X",
        "X = tau . a ||_ X",
        "X = Y . X; Y = a + tau",
        "X = Y . X + a; Y = Y1; Y1 = Y2; Y2 = Y3; Y3 = Y4; Y4 = tau",
        "X = hide({c}, c) . X",
        "X = hide({c}, a | b) . X",
        "X = hide({c}, Y) . X; Y = c . Y + c",
        "lts L { init 0; 0 --tau--> 1; final 1 }; X = L . X",
        "X = c . hide({c}, X)",
        "X = sum x in {a, tau}: x . X",
        "X = F(X); F(p) = tau . p",
        "let f = X; X = tau . f",
    ] {
        assert_eq!(guards(equations), ("false".into(), true), "{equations}");
    }
    // These cannot run at all.
    for equations in ["X = X", "X = a + X . a", "X = a * X", "X = a . X + Y; Y = b || X"] {
        assert_eq!(guards(equations), ("false".into(), false), "{equations}");
    }
}

#[test]
fn a_doubt_about_a_guard_is_unknown() {
    assert_eq!(guards("X = (tau . X) | b").0, "unknown");
    assert_eq!(guards("X = T(0); T(n) = tau . T(n + 1)"), ("unknown".into(), true));
}
