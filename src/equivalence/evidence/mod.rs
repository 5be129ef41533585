//! Why two systems are not related.

mod claim;
mod formula;
mod shape;
mod story;
mod traces;
mod words;

pub use formula::distinguishing;
pub use words::{Words, end_of, list, trace_of};

use super::apart::Apart;
use super::arena::{Arena, facing};
use super::moves::{Rules, Second};
use super::{Relation, decide, horizon};
use crate::budget::{Budget, Limit};
use crate::lts::{Edge, Label, Lts, Names, Side};
use crate::markup::{Line, Style};

/// A longer formula is left out of the lines.
const MAX_FORMULA_WIDTH: usize = 1_000;

#[derive(Debug, Default)]
pub struct Explanation {
    /// All of it in words, the formula and the trace included.
    pub lines: Vec<Line>,
    /// True of the left and false of the right.
    pub formula: Option<String>,
    /// A shortest trace to the difference, and the side that has it. If the difference is
    /// termination, it ends in [`Label::DONE`].
    pub trace: Option<(Side, Vec<Label>)>,
    /// From the initial states of the left and the right to where they differ. Of a property, the
    /// one or two paths in its system.
    pub paths: [Vec<Edge>; 2],
}

/// For two systems of which [`decide`](super::decide) said `Some(false)`.
/// With `are_reduced`, they stand for larger ones that may have more silent steps, and the formula
/// is right for those too.
pub fn explain(
    relation: Relation,
    [left, right]: [&Lts; 2],
    are_reduced: bool,
    names: &mut dyn Names,
    budget: &Budget,
) -> Result<Explanation, Limit> {
    let arena = Arena::new(left, right, budget)?;
    let Some(rules) = Rules::of(relation) else {
        return traces::explain(relation, &mut Words::new(&arena, names));
    };
    if relation == Relation::Iso
        && let Some(line) = shape::difference_in_counts(left, right, names)
    {
        return Ok(Explanation { lines: vec![line], ..Explanation::default() });
    }
    let is_whole = arena.is_complete();
    let mut found = by_game(relation, rules, &arena, is_whole, are_reduced, names)?;
    if found.is_none()
        && !is_whole
        && let Some((_, first_steps)) = horizon::unfold(&arena)?
    {
        found = by_game(relation, rules, &first_steps, false, are_reduced, names)?;
    }
    match found {
        Some(explanation) => Ok(explanation),
        None if relation == Relation::Iso => shape::explain(&mut Words::new(&arena, names)),
        None => Err(Limit::States(budget.max_states)),
    }
}

fn by_game(
    relation: Relation,
    rules: Rules,
    arena: &Arena,
    is_whole: bool,
    are_reduced: bool,
    names: &mut dyn Names,
) -> Result<Option<Explanation>, Limit> {
    let apart = Apart::quickest(relation, rules, arena, arena.roots)?;
    if !decide::is_refuted(relation, &apart)? {
        return Ok(None);
    }
    let is_reversed = apart.rank(arena.roots).is_none() && relation != Relation::Rooted;
    let first = if is_reversed { Side::Right } else { Side::Left };
    let (pair, mut lines) = (facing(first, arena.roots), Vec::new());
    let attack = match apart.attack(pair)? {
        Some(attack) => {
            lines.extend(match (relation, rules.second) {
                (Relation::Rooted, _) => Some(text!["They are not even branching bisimilar."]),
                (Relation::Iso, _) => Some(text!["They are not even strongly bisimilar."]),
                (_, Second::Anything) => None,
                (_, second) => {
                    let ready = if second == Second::Offer {
                        " while offering the same actions"
                    } else {
                        ""
                    };
                    Some(text![
                        "The ",
                        first.other().word(),
                        " cannot simulate the ",
                        first.word(),
                        ready,
                        "."
                    ])
                }
            });
            Some(attack)
        }
        None => {
            let only = if is_whole && apart.is_settled() {
                "They are branching bisimilar: only the"
            } else {
                "The"
            };
            lines.push(text![only, " root condition fails."]);
            lines.push(text![
                "It asks that a first step, even ",
                Style::Action.of("tau"),
                ", is answered at once by the same step."
            ]);
            apart.root_attack(pair)?
        }
    };
    let Some(attack) = attack else { return Ok(None) };
    let depth = apart.rank_after(&attack) as usize + 1;
    let formula = distinguishing(&apart, &attack, !is_reversed, are_reduced)?;
    let formula = formula.map(|formula| formula.text(&|&label| names.action(label)));
    let paths = story::tell(&apart, &attack, &mut Words::new(arena, names), &mut lines)?;
    lines.push(match &formula {
        Some(formula) if formula.len() <= MAX_FORMULA_WIDTH => {
            text!["Only the left satisfies ", Style::Code.of(formula)]
        }
        _ => {
            text![
                Style::Dim.of(text![
                    "The formula that tells them apart has depth ",
                    depth,
                    " and is too long to show."
                ]
                .to_string())
            ]
        }
    });
    Ok(Some(Explanation { lines, formula, trace: None, paths }))
}
