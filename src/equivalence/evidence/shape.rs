//! Why two systems are not isomorphic, whatever their behaviour.

use std::collections::BTreeMap;

use super::{Explanation, Words};
use crate::budget::Limit;
use crate::equivalence::decide::has_outgrown;
use crate::equivalence::refine::Bisimulation;
use crate::lts::{Label, Lts, Names, State};
use crate::markup::{Line, Style, counted};

/// A number of states or transitions in which the reachable parts differ.
pub fn difference_in_counts(left: &Lts, right: &Lts, names: &dyn Names) -> Option<Line> {
    if !left.is_complete() || !right.is_complete() {
        let (side, count) =
            (has_outgrown(left, right)?, left.state_count().min(right.state_count()));
        return Some(text![
            "The ",
            side.other().word(),
            " has ",
            counted(count, "state"),
            ", and the ",
            side.word(),
            " has more."
        ]);
    }
    let parts = [left, right].map(|lts| lts.reachable_from(State::INITIAL).0);
    let differ = |[left, right]: [usize; 2], noun: &str, detail: Line| {
        (left != right).then(|| {
            text!["The left has ", counted(left, noun), detail, ", and the right has ", right, "."]
        })
    };
    let mut by_label = BTreeMap::<Label, [usize; 2]>::new();
    for (side, part) in parts.iter().enumerate() {
        part.transitions().for_each(|(_, label, _)| by_label.entry(label).or_default()[side] += 1);
    }
    let labelled = |(&label, &counts)| {
        differ(counts, "transition", text![" labelled ", Style::Action.of(names.action(label))])
    };
    differ(parts.each_ref().map(Lts::state_count), "state", Line::default())
        .or_else(|| {
            differ(
                parts.each_ref().map(|part| part.finals().count()),
                "terminated state",
                Line::default(),
            )
        })
        .or_else(|| by_label.iter().find_map(labelled))
}

/// For strongly bisimilar systems of the same size.
pub fn explain(words: &mut Words) -> Result<Explanation, Limit> {
    let arena = words.arena;
    let (class_of, incoming) =
        (arena.partition(Bisimulation::Strong)?.class_of, arena.lts.incoming());
    let mut lines = vec![text![
        "They are strongly bisimilar and of the same size, but no bijection keeps all transitions."
    ]];
    let mut alike = BTreeMap::<(u32, usize, usize), (State, [usize; 2])>::new();
    for state in arena.lts.states().filter(|&state| state != arena.sink()) {
        let kind = (
            class_of[state.index()],
            incoming.get(state.index()).len(),
            arena.lts.edges(state).len(),
        );
        alike.entry(kind).or_insert((state, [0, 0])).1[arena.locate(state).0 as usize] += 1;
    }
    if let Some((&(_, ins, outs), &(state, [left, right]))) =
        alike.iter().find(|(_, (_, [left, right]))| left != right)
    {
        let (name, ins) = (words.state(state), counted(ins, "transition"));
        lines.push(text![
            "Count the states that are bisimilar to ",
            name,
            " and have ",
            ins,
            " in and ",
            outs,
            " out:"
        ]);
        lines.push(text!["the left has ", left, ", and the right has ", right, "."]);
    }
    Ok(Explanation { lines, ..Explanation::default() })
}
