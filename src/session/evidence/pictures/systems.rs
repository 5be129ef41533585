//! A transition system, or the part of it around a path.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Room;
use super::arrows::{Arrows, Candidate, Quota};
use crate::engine::Engine;
use crate::engine::print;
use crate::engine::print::Event;
use crate::engine::process::{Step, Term};
use crate::language::syntax::Outcome;
use crate::session::answer::Verdict;
use crate::session::answer::pictures::{Cut, Diagram, DrawnPanel, StateNode};
use crate::systems::lts::Frontier;

const ARROWS_PER_STATE: usize = 5;
/// Even with unlimited room, since the system may be infinite.
pub const MAX_STATES: usize = 100_000;

/// What a panel points out.
#[derive(Default)]
pub struct Emphasis {
    pub current: Option<Term>,
    pub path: Vec<Step>,
    pub classes: FxHashMap<Term, usize>,
    /// On a formula; it is unknown for the states that are left out.
    pub verdicts: Option<FxHashMap<Term, bool>>,
}

pub fn panel(
    engine: &mut Engine,
    caption: String,
    root: Term,
    emphasis: &Emphasis,
    room: Room,
) -> Outcome<DrawnPanel> {
    let targets = emphasis.path.iter().map(|step| step.target);
    let visited = Vec::from_iter([root].into_iter().chain(targets));
    let (whole, nearby) = match room {
        Room::Page { whole, nearby } => (whole, nearby),
        Room::Unlimited { nearby } if is_moderate(engine, root)? => (usize::MAX, nearby),
        Room::Unlimited { nearby } => (0, nearby),
    };
    let (mut shown, fits) = neighbourhood(engine, vec![root], whole)?;
    if !fits {
        let latest = visited.iter().rev().take(nearby / 2 + 1).copied().collect();
        shown = neighbourhood(engine, latest, nearby)?.0;
    }
    let marked: FxHashSet<(Term, Step)> =
        visited.iter().copied().zip(emphasis.path.iter().copied()).collect();
    let most_arrows = shown.count().max(whole / 2).saturating_mul(ARROWS_PER_STATE);
    let quota = Quota { named: most_arrows, listed: most_arrows };
    let mut states = Vec::new();
    let mut arrows = Arrows::default();
    let mut transitions = 0;
    for (source, &state) in shown.items().enumerate() {
        let steps = engine.semantics().steps(state)?;
        let inside = steps.iter().filter_map(|&step| {
            let target = shown.index_of(&step.target)?;
            Some(Candidate { step, target, marked: marked.contains(&(state, step)) })
        });
        let (_, drawn) = arrows.add(engine, source, inside, quota);
        transitions += drawn;
        let terminating = engine.is_final(state);
        states.push(StateNode {
            name: print::state(engine, state),
            initial: state == root,
            terminating,
            deadlock: steps.is_empty() && !terminating,
            current: emphasis.current == Some(state),
            goes_on: drawn < steps.len(),
            class: emphasis.classes.get(&state).copied(),
            verdict: emphasis
                .verdicts
                .as_ref()
                .map(|verdicts| Verdict::if_known(verdicts.get(&state).copied())),
        });
    }
    let cut = match states.len() {
        _ if fits && !states.iter().any(|state| state.goes_on) => None,
        states if fits || emphasis.path.is_empty() => Some(Cut::AroundStart { states }),
        states => Some(Cut::AroundEndOfPath { states }),
    };
    if cut.is_none() && transitions > most_arrows {
        engine.note(Event::DrewManyArrows);
    }
    let diagram = Diagram::System { states, edges: arrows.listed };
    Ok(DrawnPanel { caption, cut, diagram })
}

fn is_moderate(engine: &mut Engine, root: Term) -> Outcome<bool> {
    Ok(engine.explorer().explore(root, MAX_STATES)?.lts.is_complete())
}

/// These states and the nearest after them, `most` in all; and whether that is all there is.
fn neighbourhood(
    engine: &mut Engine,
    starts: Vec<Term>,
    most: usize,
) -> Outcome<(Frontier<Term>, bool)> {
    let mut states: Frontier<Term> = Frontier::new(starts);
    let mut is_whole = true;
    while let Some((_, state)) = states.visit() {
        for step in engine.semantics().steps(state)? {
            if states.count() < most {
                states.add(step.target);
            }
            is_whole &= states.index_of(&step.target).is_some();
        }
    }
    Ok((states, is_whole))
}
