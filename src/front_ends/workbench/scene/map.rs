//! The part of a system that a scene shows, and where its states and steps are in it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Layouts, Marks, Stage};
use crate::base::markup::counted;
use crate::engine::process::{FxIndexSet, Step, Term};
use crate::engine::{Engine, print};
use crate::language::syntax::Outcome;
use crate::session::answer::pictures::{Diagram, StateNode};
use crate::session::commands::View;
use crate::session::evidence::pictures::arrows::{Arrows, Candidate, Quota};

const ARROWS_PER_STATE: usize = 4;
/// The transitions of one state that are named, however few states there are.
const MAX_FAN: usize = 60;
/// A transition that is only counted cannot be pointed out.
const MAX_LISTED: usize = 1_000;

pub struct Map {
    states: FxIndexSet<Term>,
    /// Each with its source.
    arrows: FxIndexSet<(Term, Step)>,
    /// The action of each arrow, as answers name it.
    actions: Vec<String>,
    diagram: Diagram,
    is_whole: bool,
}

/// All states, if there are no more than `most`.
fn whole(engine: &mut Engine, root: Term, most: usize) -> Outcome<Option<FxIndexSet<Term>>> {
    let mut states = FxIndexSet::from_iter([root]);
    let mut done = 0;
    while let Some(&state) = states.get_index(done) {
        states.extend(engine.semantics().steps(state)?.iter().map(|step| step.target));
        if states.len() > most {
            return Ok(None);
        }
        done += 1;
    }
    Ok(Some(states))
}

/// The last states that were visited and what they lead to, the latest having the first claim.
fn visited_part(engine: &mut Engine, visited: &[Term], most: usize) -> Outcome<FxIndexSet<Term>> {
    let mut states = FxIndexSet::default();
    for &state in visited.iter().rev() {
        if states.len() <= most / 2 {
            states.insert(state);
        }
    }
    let latest_first = Vec::from_iter(states.iter().copied());
    states.reverse();
    for state in latest_first {
        for step in engine.semantics().steps(state)? {
            if states.len() < most {
                states.insert(step.target);
            }
        }
    }
    Ok(states)
}

impl Map {
    /// The whole system if it is small, and else what has been seen from the visited states.
    pub fn of(view: &mut View, root: Term, visited: &[Term]) -> Outcome<Map> {
        let (engine, settings) = (&mut *view.engine, view.settings);
        let states = match whole(engine, root, settings.max_drawn) {
            Ok(Some(states)) => states,
            // A fault in a state that has not been reached is no reason to show nothing.
            _ => visited_part(engine, visited, settings.max_nearby * 3 / 2)?,
        };
        let most_arrows = states.len().max(settings.max_nearby) * ARROWS_PER_STATE;
        let mut edges = Arrows::default();
        let mut arrows = FxIndexSet::default();
        let mut nodes = Vec::new();
        let mut is_whole = true;
        for (source, &state) in states.iter().enumerate() {
            let steps = engine.semantics().steps(state).ok();
            let is_current = visited.last() == Some(&state);
            let has_room = edges.named < most_arrows || is_current;
            let named = edges.named + if has_room { MAX_FAN } else { 1 };
            let extra = if is_current { settings.max_lines } else { 0 };
            let quota = Quota { named, listed: MAX_LISTED.saturating_add(extra) };
            let inside = steps.iter().flatten().filter_map(|&step| {
                Some(Candidate { step, target: states.get_index_of(&step.target)?, marked: false })
            });
            let (listed, drawn) = edges.add(engine, source, inside, quota);
            arrows.extend(listed.into_iter().map(|step| (state, step)));
            let goes_on = steps.as_ref().is_none_or(|steps| drawn < steps.len());
            let terminating = engine.is_final(state);
            is_whole &= !goes_on;
            nodes.push(StateNode {
                name: print::state(engine, state),
                initial: state == root,
                terminating,
                deadlock: steps.is_some_and(|steps| steps.is_empty()) && !terminating,
                goes_on,
                ..StateNode::default()
            });
        }
        let diagram = Diagram::System { states: nodes, edges: edges.listed };
        let actions = arrows.iter().map(|(_, step)| print::action(engine, step.label)).collect();
        Ok(Map { states, arrows, actions, diagram, is_whole })
    }

    /// Of a large system, the states nearest to its start.
    pub fn of_beginning(view: &mut View, root: Term) -> Outcome<Map> {
        let space = view.engine.explorer().explore(root, view.settings.max_drawn)?;
        let first = space.lts.states().take(view.settings.max_nearby / 2);
        let mut nearest =
            Vec::from_iter(first.map(|state| view.engine.explorer().term_at(&space, state)));
        nearest.reverse();
        Map::of(view, root, &nearest)
    }

    pub fn stage(&self, layouts: &mut Layouts, caption: &str, panels: usize) -> Option<Stage> {
        let count = counted(self.states.len(), "state");
        Some(Stage {
            caption: Vec::from_iter(caption.split_whitespace()).join(" "),
            note: (!self.is_whole)
                .then(|| format!("{count} so far; grey shows where it continues")),
            placed: layouts.of(self.diagram.clone(), panels)?,
        })
    }

    pub fn node(&self, state: Term) -> Option<usize> {
        self.states.get_index_of(&state)
    }

    pub fn arrow(&self, source: Term, step: Step) -> Option<usize> {
        self.arrows.get_index_of(&(source, step))
    }

    /// Those of these steps that are shown.
    pub fn arrows_along(&self, start: Term, steps: &[Step]) -> Vec<usize> {
        let sources = [start].into_iter().chain(steps.iter().map(|step| step.target));
        let arrows = sources.zip(steps).filter_map(|(source, &step)| self.arrow(source, step));
        FxIndexSet::from_iter(arrows).into_iter().collect()
    }

    /// Gives each node the class of its state.
    pub fn classified(&self, class_of: impl Fn(&Term) -> Option<usize>) -> Marks {
        Marks { classes: self.states.iter().map(class_of).collect(), ..Marks::default() }
    }

    pub fn satisfying(&self, holds: impl Fn(&Term) -> bool) -> Marks {
        let nodes = self.states.iter().enumerate().filter(|(_, state)| holds(state));
        Marks { satisfying: nodes.map(|(node, _)| node).collect(), ..Marks::default() }
    }

    /// Points out the state where a walk or game stands.
    pub fn standing_at(&self, state: Term) -> Marks {
        Marks { current: self.node(state), ..Marks::default() }
    }

    /// The arrows of a shortest way that has this action and otherwise silent steps. None if the
    /// picture holds no such way.
    pub fn route(&self, source: Term, action: Option<&str>, target: Term) -> Vec<usize> {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        struct Reached {
            state: Term,
            has_acted: bool,
        }
        let start = Reached { state: source, has_acted: action.is_none() };
        let mut ways = FxHashMap::from_iter([(start, Vec::new())]);
        let mut pending = VecDeque::from([start]);
        while let Some(at) = pending.pop_front() {
            for (index, &(_, step)) in
                self.arrows.iter().enumerate().filter(|(_, it)| it.0 == at.state)
            {
                let acts = !at.has_acted && action == Some(&self.actions[index]);
                let next = Reached { state: step.target, has_acted: at.has_acted || acts };
                if (acts || step.label.is_tau()) && !ways.contains_key(&next) {
                    ways.insert(next, [&ways[&at][..], &[index]].concat());
                    pending.push_back(next);
                }
            }
        }
        ways.remove(&Reached { state: target, has_acted: true }).unwrap_or_default()
    }
}
