//! Words from mCRL2, CCS, CSP and functional languages, and what they are here.

/// Whether a word is surely borrowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Certainty {
    Sure,
    MayBeAnAction,
}

use Certainty::{MayBeAnAction, Sure};

const NO_STATE_OPERATOR: &str = "no state operator is built in; keep the state in a parameter, \
    `X(n) = a . X(n + 1)`, or define one as `help state_operator` shows";
const NO_TIME: &str = "there is no time; let an action stand for a tick, as `help time` shows";
const NO_CHANCE: &str = "there is no probability; a free choice is `sum d in D: a(d)`";

#[rustfmt::skip]
const FUNCTIONS: &[(&str, &str, Certainty)] = &[
    ("head hd car", "the first item is `first(s)`", Sure),
    ("tail tl cdr", "a sequence without its first item is `rest(s)`", Sure),
    ("rhead", "the last item is `last(s)`", Sure),
    ("rtail init", "a sequence without its last item is `front(s)`", MayBeAnAction),
    ("length card cardinality", "the number of items is `len(s)`", Sure),
    ("size count", "the number of items is `len(s)`", MayBeAnAction),
    ("cons", "put an item in front with `[x] ++ s`", Sure),
    ("snoc concat", "join sequences with `s ++ [x]`", Sure),
    ("append", "join sequences with `s ++ [x]`", MayBeAnAction),
    ("nth index item elemAt", "the item at a place, counted from 0, is `s[i]`", Sure),
    ("replace upd", "a sequence with one item changed is `update(s, i, x)`", MayBeAnAction),
    ("elem member mem contains", "write `x in s`", Sure),
    ("null isEmpty is_empty isempty", "write `s == []`", Sure),
    ("empty", "to test a sequence, write `s == []`", MayBeAnAction),
    ("reverse rev", "define it: `let rev(s) = if s == [] then [] else rev(rest(s)) ++ [first(s)]`", Sure),
    ("map filter", "write a comprehension: `[x + 1 for x in s, x > 0]`", Sure),
    ("fold foldl foldr reduce", "write a recursive function: `let total(s) = if s == [] then 0 else first(s) + total(rest(s))`", Sure),
    ("fst snd", "take a tuple apart by a pattern: `let fst((x, y)) = x`", Sure),
    ("mod", "the remainder is `n % 2`", Sure),
    ("div", "whole division is `n / 2`", Sure),
    ("succ pred", "write `n + 1` or `n - 1`", Sure),
    ("×", "`×` counts the tokens of a place in a marking; to multiply, write `n * 2`", Sure),
    ("range", "the numbers from 0 to n are `0..n`", Sure),
    ("List Sequence", "all sequences over a set are `Seq(D)`", Sure),
    ("encapsulate encapsulation encaps partial", "actions are blocked by `encap({a}, P)`", Sure),
    ("block", "mCRL2's `block` is `encap({a}, P)`", Sure),
    ("allow", "there is no `allow`; block the other actions: `encap(actions(P) diff {a}, P)`", Sure),
    ("abstract abstraction hiding abstr", "actions are made silent by `hide({a}, P)`", Sure),
    ("comm gamma γ", "communication is declared once, for all merges: `comm a | b = c`", Sure),
    ("relabel rho ρ", "actions are renamed by `rename({a -> b}, P)`", Sure),
    ("bisimilar bisim equivalent", "write `check P ~ Q`; `help relations` lists the others", Sure),
    ("deadlock deadlocks has_deadlock", "write `check deadlock_free(P)` or `find deadlock in P`", Sure),
    ("prio priority theta θ Θ", "after `use textbook`, a gives way to b in `priority({(a, b)}, P)`", Sure),
    ("project projection pi π", "after `use textbook`, the first n actions are `project(n, P)`", MayBeAnAction),
    ("disrupt interrupt", "`use textbook` defines `disrupt(P, Q)` and `interrupt(P, Q)`", MayBeAnAction),
    ("sync external internal", "`use csp` defines `sync(A, P, Q)`, `external(P, Q)` and `internal(P, Q)`", MayBeAnAction),
    ("compose co", "`use ccs` defines `compose(P, Q)`, and the co-action `co(a)`", MayBeAnAction),
    ("restrict", "actions are blocked by `encap({a}, P)`; after `use ccs`, `restrict({a}, P)` blocks `co(a)` too", Sure),
    ("lambda λ", NO_STATE_OPERATOR, Sure),
    ("sigma σ", NO_TIME, Sure),
    ("delay wait WAIT sleep timeout", NO_TIME, MayBeAnAction),
    ("dist prob rand random", NO_CHANCE, Sure),
];

#[rustfmt::skip]
const CONSTANTS: &[(&str, &str, Certainty)] = &[
    ("SKIP Skip ε", "no process only terminates: a process ends after its last action, and `tau` comes closest", Sure),
    ("skip epsilon eps", "no process only terminates: a process ends after its last action, and `tau` comes closest", MayBeAnAction),
    ("True False TRUE FALSE", "the truth values are `true` and `false`", Sure),
    ("Bool Boolean", "the set of truth values is `{false, true}`", Sure),
    ("Int Integer Pos", "there are no types; range over a finite set such as `0..9`, or over `Nat` in an `lts`", Sure),
    ("Real", "numbers are whole, and there is no time", Sure),
    ("DIV div", "silent steps for ever are `tau^w`", Sure),
    ("congruence", "after `assert`, name the relation by its word: `assert congruence branching x + a`", Sure),
    ("strictly", "it goes at the end of a chain, on the same line as the last step", Sure),
    ("RUN CHAOS", "any action at any time is `(a + b)^w`", Sure),
];

#[rustfmt::skip]
const COMMANDS: &[(&str, &str)] = &[
    ("proc process agent def define", "an equation needs no keyword: `X = a . X`"),
    ("action actions", "actions are declared by `act a, b`"),
    ("channel event", "actions are declared by `act a, b`, and each takes any data"),
    ("sort type", "write `data D = {d1, d2}`"),
    ("datatype nametype cons", "write `data D = {d1, d2}`"),
    ("map eqn var fun function const val", "constants and functions need no types: `let next(n) = n + 1`"),
    ("init", "`init` belongs in a block; to start a process, write `step p`"),
    ("print", "an expression by itself is printed"),
    ("redo", "there is no `redo`; press Up to recall the statement"),
    ("simulate run walk", "to walk through a process, write `step P`"),
    ("plot graph view", "a picture is made by `draw P`"),
    ("delete remove forget", "a definition is removed by `drop P`, and all of them by `reset`"),
];

fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|own| own == word)
}

fn look_up(table: &[(&str, &str, Certainty)], word: &str) -> Option<(String, Certainty)> {
    table.iter().find(|row| has(row.0, word)).map(|row| (row.1.to_string(), row.2))
}

pub fn function(word: &str) -> Option<(String, Certainty)> {
    let subscripted = word.split_once('_').filter(|(_, set)| !set.is_empty());
    let with_set =
        |operator: &str, set: &str| Some((format!("write `{operator}({set}, P)`"), Sure));
    match subscripted {
        Some(("tau" | "hide", set)) => with_set("hide", set),
        Some(("partial" | "encap" | "delta", set)) => with_set("encap", set),
        Some(("d", set)) if set.starts_with(char::is_uppercase) => with_set("encap", set),
        Some(("rho" | "ρ" | "rename", set)) => with_set("rename", set),
        Some((stem @ ("lambda" | "λ" | "theta" | "θ" | "pi" | "π" | "sigma" | "σ"), _)) => {
            look_up(FUNCTIONS, stem)
        }
        _ => look_up(FUNCTIONS, word),
    }
}

pub fn constant(word: &str) -> Option<(String, Certainty)> {
    look_up(CONSTANTS, word)
}

/// For a word that begins a statement in other programs.
pub fn foreign_command(word: &str) -> Option<&'static str> {
    COMMANDS.iter().find(|row| has(row.0, word)).map(|row| row.1)
}
