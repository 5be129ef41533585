//! Sessions that are long. A statement should cost the same however many came before it.

use std::fs;

use crate::Outcome;
use crate::run::Lab;
use crate::table::{self, times};

/// From one size to the other, linear time grows 10 times and quadratic time 100 times.
const SIZES: [usize; 2] = [500, 5_000];

/// Each with its first statements, and with runs of statements in which `#` counts from 0 to N.
const SESSIONS: [(&str, &str, &[&str]); 10] = [
    (
        "moves in a walk of 100 N steps",
        "X(n) = a . X(n + 1); step X(0)",
        &["random 100", "1; back"],
    ),
    (
        "moves in a goal",
        "goal a + b + c = a . b",
        &["apply A3 giving a + b + c + c; apply A3 giving a + b + c"],
    ),
    ("`comm` rules", "", &["comm a(#) | b(#, x) = c(x)", "assert a(#) | b(#, 0) ~ c(0)"]),
    (
        "`comm` rules in turn with questions",
        "",
        &["comm a(#) | b(#) = c(#); assert a(#) | b(#) ~ c(#)"],
    ),
    ("`comm` rules with a `for`", "", &["comm a(#, i) | b(#, i) = c for i in 0..1"]),
    ("`ports`", "comm a(0) | b(0) = c", &["ports #", "assert s_# | r_# ~ c_#"]),
    ("`undo`s", "", &["X(#) = a; Y# = b", "undo; undo"]),
    (
        "definitions in turn with proofs",
        "",
        &["X# = a . X#; prove L#: X# = a . X# by DEF; prove a . X# = X# by L#"],
    ),
    (
        "the same, with a name that changes",
        "",
        &["X = a(#) . X; prove L: X = a(#) . X by DEF; prove a(#) . X = X by L"],
    ),
    (
        "the same, with RSP",
        "",
        &["X# = a . X#; Y# = a . Y#; prove X# = Y# by DEF, RSP(X# = Y#); assert proved X# = Y#"],
    ),
];

pub fn section(lab: &Lab) -> Outcome {
    table::begin("Long sessions", &["N of", "N = 500", "N = 5,000", "Time grows"]);
    for (what, opening, runs) in SESSIONS {
        let at = |size: usize| {
            let mut script = format!("act a, b, c; {opening}\n");
            for run in runs {
                script.extend((0..size).map(|number| run.replace('#', &number.to_string()) + "\n"));
            }
            fs::write(lab.path("long.acp"), script)?;
            lab.measure("acplab", &["run", "long.acp"])
        };
        let (small, large) = (at(SIZES[0])?, at(SIZES[1])?);
        table::row(&[&what, &small, &large, &times(large.seconds / small.seconds)]);
    }
    Ok(())
}
