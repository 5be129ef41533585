//! The table of operators: how each is written, and its transition rules.
//!
//! The rules are those of the book's sections 6.1 and 6.2, and those of `rename`. In each,
//! `a`, `b` and `c` are any actions or τ, and `x'` and `y'` are never √, which is written `done`.
//! `engine::rules` reads them, and applies them to every kind of term.

use super::Notation::{Function, Infix, Postfix};
use super::RelabelKind::{Encap, Hide, Rename};
use super::{Case, DefinedId, Definition, Gamma, RelabelId, level};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    Choice,
    Sequence,
    Iteration,
    Omega,
    Merge(Gamma),
    LeftMerge,
    CommunicationMerge,
    /// `encap`, `hide` or `rename`, with its set or renaming.
    Relabel(RelabelId),
    /// One that the user has given by rules. Its row comes after those of this table.
    Defined(DefinedId),
}

const fn case(name: &'static str, caption: &'static str, rules: &'static [&'static str]) -> Case {
    Case { name, caption, rules }
}

#[rustfmt::skip]
pub const TABLE: &[Definition] = &[
    // Alternative composition (6.1)
    Definition { operator: Operator::Choice, notation: Infix("+", level::CHOICE), cases: &[
        case("choice", "choice: one summand moves", &[
            "x --a--> x'    =>  x + y --a--> x'",
            "y --a--> y'    =>  x + y --a--> y'",
            "x --a--> done  =>  x + y --a--> done",
            "y --a--> done  =>  x + y --a--> done",
        ]),
    ]},
    // Sequential composition (6.1)
    Definition { operator: Operator::Sequence, notation: Infix(".", level::SEQUENCE), cases: &[
        case("sequence_moves", "sequence: the first part moves", &[
            "x --a--> x'    =>  x . y --a--> x' . y",
        ]),
        case("sequence_ends", "sequence: the first part terminates", &[
            "x --a--> done  =>  x . y --a--> y",
        ]),
    ]},
    // Iteration (6.1)
    Definition { operator: Operator::Iteration, notation: Infix("*", level::MERGE), cases: &[
        case("iteration_body", "iteration: the body moves", &[
            "x --a--> x'    =>  x * y --a--> x' . (x * y)",
            "x --a--> done  =>  x * y --a--> x * y",
        ]),
        case("iteration_exit", "iteration: the exit moves", &[
            "y --a--> y'    =>  x * y --a--> y'",
            "y --a--> done  =>  x * y --a--> done",
        ]),
    ]},
    // No-exit iteration (6.1)
    Definition { operator: Operator::Omega, notation: Postfix("^w"), cases: &[
        case("iteration_body", "iteration: the body moves", &[
            "x --a--> x'    =>  x^w --a--> x' . x^w",
            "x --a--> done  =>  x^w --a--> x^w",
        ]),
    ]},
    // Parallel composition (6.1). `||[g]` has this row, with another function for `|`.
    Definition { operator: Operator::Merge(Gamma::DEFAULT), notation: Infix("||", level::MERGE), cases: MERGE },
    // The same, with a function under which nothing communicates.
    Definition { operator: Operator::Merge(Gamma::NONE), notation: Infix("|||", level::MERGE), cases: MERGE },
    // Left merge (6.2)
    Definition { operator: Operator::LeftMerge, notation: Infix("||_", level::MERGE), cases: &[
        case("left_merge", "left merge: the left moves first", &[
            "x --a--> x'    =>  x ||_ y --a--> x' || y",
            "x --a--> done  =>  x ||_ y --a--> y",
        ]),
    ]},
    // Communication merge (6.2)
    Definition { operator: Operator::CommunicationMerge, notation: Infix("|", level::MERGE), cases: &[
        case("communication", "communication: {a} | {b} = {c}", &[
            "x --a--> x',   y --b--> y',   a | b = c  =>  x | y --c--> x' || y'",
            "x --a--> x',   y --b--> done, a | b = c  =>  x | y --c--> x'",
            "x --a--> done, y --b--> y',   a | b = c  =>  x | y --c--> y'",
            "x --a--> done, y --b--> done, a | b = c  =>  x | y --c--> done",
        ]),
    ]},
    // Encapsulation (6.1)
    Definition { operator: Operator::Relabel(RelabelId::any(Encap)), notation: Function("encap"), cases: &[
        case("encapsulation", "encapsulation: {c} is not blocked", &[
            "x --a--> x',   not a in H  =>  encap(H, x) --a--> encap(H, x')",
            "x --a--> done, not a in H  =>  encap(H, x) --a--> done",
        ]),
    ]},
    // Abstraction (6.1)
    Definition { operator: Operator::Relabel(RelabelId::any(Hide)), notation: Function("hide"), cases: &[
        case("not_hidden", "abstraction: {c} is left as it is", &[
            "x --a--> x',   not a in I  =>  hide(I, x) --a--> hide(I, x')",
            "x --a--> done, not a in I  =>  hide(I, x) --a--> done",
        ]),
        case("hidden", "abstraction: {a} is hidden", &[
            "x --a--> x',   a in I      =>  hide(I, x) --tau--> hide(I, x')",
            "x --a--> done, a in I      =>  hide(I, x) --tau--> done",
        ]),
    ]},
    // Renaming, which the book does not have
    Definition { operator: Operator::Relabel(RelabelId::any(Rename)), notation: Function("rename"), cases: &[
        case("renaming", "renaming of {a}", &[
            "x --a--> x'    =>  rename(f, x) --f(a)--> rename(f, x')",
            "x --a--> done  =>  rename(f, x) --f(a)--> done",
        ]),
    ]},
];

#[rustfmt::skip]
const MERGE: &[Case] = &[
    case("merge_left", "merge: the left moves alone", &[
        "x --a--> x'    =>  x || y --a--> x' || y",
        "x --a--> done  =>  x || y --a--> y",
    ]),
    case("merge_right", "merge: the right moves alone", &[
        "y --a--> y'    =>  x || y --a--> x || y'",
        "y --a--> done  =>  x || y --a--> x",
    ]),
    case("communication", "communication: {a} | {b} = {c}", &[
        "x --a--> x',   y --b--> y',   a | b = c  =>  x || y --c--> x' || y'",
        "x --a--> x',   y --b--> done, a | b = c  =>  x || y --c--> x'",
        "x --a--> done, y --b--> y',   a | b = c  =>  x || y --c--> y'",
        "x --a--> done, y --b--> done, a | b = c  =>  x || y --c--> done",
    ]),
];
