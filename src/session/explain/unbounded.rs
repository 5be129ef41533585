//! Arguments about infinite systems, in words.

use super::{headed, list};
use crate::base::markup::{Line, Style, counted, grouped};
use crate::session::answer::unbounded::{Argument, ForAllValues};
use crate::systems::equivalence::Relation;

/// Of more sets or equations, only the first are shown.
const MAX_ROWS: usize = 16;

/// An indented line for each.
fn rows(all: impl ExactSizeIterator<Item = Line>) -> Vec<Line> {
    let hidden = all.len().saturating_sub(MAX_ROWS);
    let more = (hidden > 0).then(|| Style::Dim.of(format!("… and {} more", grouped(hidden))));
    all.take(MAX_ROWS).chain(more).map(|row| text!["  ", row]).collect()
}

fn union(sets: &[String]) -> Vec<Line> {
    rows(sets.iter().enumerate().map(|(index, set)| {
        let joint = if index + 1 < sets.len() { " union" } else { "" };
        text![Style::State.of(set), Style::Keyword.of(joint)]
    }))
}

fn trace(actions: &[String]) -> Line {
    const MAX_ACTIONS: usize = 24;
    let more = if actions.len() > MAX_ACTIONS { ", …" } else { "" };
    Style::Action.of(format!("[{}{more}]", actions[..actions.len().min(MAX_ACTIONS)].join(", ")))
}

pub fn argument(argument: &Argument) -> Vec<Line> {
    const NORMED: &str = "Both are context-free, and can always terminate.";
    let (title, details) = match argument {
        Argument::Relation { relation, sets } => {
            let kind = match relation {
                Relation::Strong => "strong",
                Relation::Rooted => "rooted branching",
                _ => "branching",
            };
            (text!["This is a ", kind, " bisimulation, checked for all values:"], union(sets))
        }
        Argument::Equations { equations } => {
            let how = " They are bisimilar because of the pairs below. In each pair, the two sides can match each other's steps:";
            let row = |[left, right]: &[String; 2]| {
                text![Style::State.of(left), " ~ ", Style::State.of(right)]
            };
            (text![NORMED, how], rows(equations.iter().map(row)))
        }
        Argument::Norms { norms: [left, right] } => {
            let needs = text!["The left needs ", counted(*left, "step"), " to reach termination"];
            (text![NORMED], vec![text![needs, ", and the right ", grouped(*right), "."]])
        }
        Argument::Primes { sequences: [left, right] } => {
            let how =
                " Such a process splits in exactly one way into a sequence of smallest parts:";
            let sides =
                [text!["left:  ", Style::State.of(left)], text!["right: ", Style::State.of(right)]];
            (text![NORMED, how], rows(sides.into_iter()))
        }
        Argument::Invariant { sets } => (
            text![
                "It always stays within these states, and each of them can take a step or has terminated:"
            ],
            union(sets),
        ),
        Argument::Symbols { symbols } => {
            let names = list(symbols.len(), "and", |index| Style::State.of(&symbols[index]));
            let each =
                if symbols.len() == 1 { ", which can act." } else { ", each of which can act." };
            (text!["Until it terminates, every state is a sequence of ", names, each], Vec::new())
        }
        Argument::Pump { prefix, cycle, states } => {
            let after =
                if prefix.is_empty() { text![] } else { text!["after ", trace(prefix), ", "] };
            let again = " can happen again and again, and leads to a new state each time:";
            let states = states.iter().map(|state| Style::State.of(state)).chain([text!["…"]]);
            let title = text!["It has infinitely many states: ", after, trace(cycle), again];
            (title, rows(Vec::from_iter(states).into_iter()))
        }
    };
    headed(title, details)
}

pub fn verification(relation: Relation, finding: &ForAllValues) -> Vec<Line> {
    let reason = match finding {
        ForAllValues::Holds => {
            let so = text!["so ", super::claims::relatedness(relation, true, None), "."];
            return vec![text![
                "Your relation meets the definition for all values of the variables, ",
                so
            ]];
        }
        ForAllValues::OtherKind => {
            let only = "A relation with infinitely many pairs is checked in full only for ";
            return vec![text![only, "`strong`, `branching` and `rooted`", "."]];
        }
        ForAllValues::Unsupported { expression: Some(expression) } => {
            let expression = Style::Code.of(format!("`{expression}`"));
            text![expression, " cannot be worked out for all values at once."]
        }
        ForAllValues::Unsupported { expression: None } => {
            text!["The steps of these states cannot be worked out for all values at once."]
        }
        ForAllValues::Distant { distance } => {
            let size = grouped(usize::try_from(*distance).unwrap_or(usize::MAX));
            text!["A condition changes only at about ", size, ", which makes too many cases."]
        }
        ForAllValues::TooManyCases => text!["The cases to tell apart are too many."],
        ForAllValues::Overflow => {
            text!["The numbers are so large, or grow so fast, that they could overflow."]
        }
        ForAllValues::Undecided => {
            text!["For some step, no answer was found that does for all values."]
        }
    };
    let caveat = "None of the pairs that were tried breaks a clause, but that is no proof.";
    vec![reason, Style::Dim.of(caveat)]
}
