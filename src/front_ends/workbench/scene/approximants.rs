//! The rounds of a fixpoint, to step through on the system.

use rustc_hash::FxHashSet;

use super::comparisons::{ComparisonScene, Frame};
use super::map::Map;
use super::{Layouts, Scene};
use crate::engine::process::Term;
use crate::language::syntax::Outcome;
use crate::session::answer::formulas::Approximants;
use crate::session::commands::View;
use crate::session::explain::formulas::states::{approximant, first_approximant, last_approximant};

pub fn scene(
    view: &mut View,
    layouts: &mut Layouts,
    rounds: &Approximants,
) -> Outcome<Option<Scene>> {
    let map = Map::of_beginning(view, rounds.root.term)?;
    let mut changed = FxHashSet::<&Term>::default();
    let mut frames = Vec::new();
    for number in 0..=rounds.rounds.len() {
        let mut lines = vec![match number {
            0 => first_approximant(rounds),
            _ => approximant(rounds, number),
        }];
        changed.extend(rounds.rounds[..number].last().into_iter().flat_map(|round| &round.terms));
        if number == rounds.rounds.len() {
            lines.extend(last_approximant(rounds));
        }
        let marks = map.satisfying(|state| changed.contains(state) == rounds.fixpoint.is_least);
        frames.push(Frame::new([marks], &lines));
    }
    let stage = map.stage(layouts, &rounds.process, 1);
    Ok(stage.map(|stage| Scene::Comparison(ComparisonScene::of_rounds(stage, frames))))
}
