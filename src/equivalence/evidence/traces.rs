//! The trace, refusal or divergence that only one side has.

use super::Explanation;
use super::words::{Words, end_of};
use crate::budget::Limit;
use crate::equivalence::Relation;
use crate::equivalence::arena::facing;
use crate::equivalence::inclusion::{self, Difference, Fault};
use crate::equivalence::pairs::Favour;
use crate::lts::{Label, State};
use crate::markup::Line;

pub fn explain(relation: Relation, words: &mut Words) -> Result<Explanation, Limit> {
    let (arena, is_weak) = (words.arena, relation != Relation::StrongTrace);
    let quotient = inclusion::reduce(relation, arena)?;
    let Some(Difference { side, trace, fault }) =
        inclusion::difference(relation, &quotient.arena, Favour::Defender)?
    else {
        return Ok(Explanation::default());
    };
    let (own_root, other_root) = facing(side, arena.roots);
    let is_stable = |state: State| !arena.can(state, Label::TAU);
    let own_path = arena.route(own_root, &trace, is_weak, |state| match fault {
        Fault::Refusal(class) => quotient.class(state) == class && is_stable(state),
        Fault::Divergence => arena.is_on_silent_cycle(state),
        Fault::Trace | Fault::Unexplored => true,
    })?;
    let own_path = own_path.unwrap_or_default();
    let end = end_of(own_root, &own_path);

    // The other side follows for as long as it can.
    let close = |states: Vec<State>| if is_weak { arena.closure(states) } else { Ok(states) };
    let (mut others, mut shared) = (close(vec![other_root])?, 0);
    for &label in &trace {
        let mut next: Vec<State> =
            others.iter().flat_map(|&state| arena.targets(state, label)).collect();
        if next.is_empty() {
            break;
        }
        next.sort_unstable();
        next.dedup();
        (others, shared) = (close(next)?, shared + 1);
    }
    let other_path =
        arena.route(other_root, &trace[..shared], is_weak, |_| true)?.unwrap_or_default();

    let (own, other, after) = (side.word(), side.other().word(), words.after(&trace[..shared]));
    let lines = match (fault, trace.split_last()) {
        (Fault::Divergence, _) => vec![
            text![
                after,
                ", the ",
                own,
                " can be in ",
                words.state(end),
                " and take silent steps for ever."
            ],
            text!["The ", other, " cannot diverge after that trace, or on the way."],
        ],
        (Fault::Refusal(_), _) => {
            others.retain(|&state| is_stable(state));
            let first = text![after, ", the ", own, " can be in ", words.state(end), ", where it "];
            vec![
                text![first, words.abilities(&[end], true), "."],
                refusal(words, end, &others, other),
            ]
        }
        (_, last) => {
            let only = match last {
                Some((&Label::DONE, word)) if relation == Relation::Language => {
                    text![" accepts ", words.trace(word)]
                }
                Some((&Label::DONE, word)) => {
                    text![" has the terminating trace ", words.trace(word)]
                }
                _ => text![" has the trace ", words.trace(&trace)],
            };
            let instead = words.abilities(&others, is_weak);
            vec![
                text!["Only the ", own, only, "."],
                text![after, ", the ", other, " ", instead, "."],
            ]
        }
    };
    let mut paths = [words.own_path(&own_path), words.own_path(&other_path)];
    paths.rotate_left(side as usize);
    Ok(Explanation { lines, formula: None, trace: Some((side, trace)), paths })
}

/// Some actions that `state` refuses, of which each of the other side's stable states offers one.
fn refusal(words: &Words, state: State, stable: &[State], other: &str) -> Line {
    let (arena, mut refused) = (words.arena, Vec::new());
    for &rival in stable {
        if !refused.iter().any(|&label| arena.can(rival, label)) {
            refused.extend(arena.offers(rival).find(|&label| !arena.can(state, label)));
        }
    }
    if refused.is_empty() {
        return text![
            "After that trace the ",
            other,
            " never stops taking silent steps, so it refuses nothing."
        ];
    }
    let (all, any) = (words.actions(&refused, "and"), words.actions(&refused, "or"));
    text![
        "So it refuses ",
        all,
        ". After that trace, every stable state of the ",
        other,
        " offers ",
        any,
        "."
    ]
}
