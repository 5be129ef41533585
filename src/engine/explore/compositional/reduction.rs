//! A network that was reduced for one question, and the way back to its own states.

use super::lifting::{self, End, Event};
use super::parts::FREEZE;
use super::stages::Staged;
use crate::engine::Explorer;
use crate::engine::explore::network::Network;
use crate::engine::process::{FxIndexSet, Step, Term};
use crate::language::syntax::Outcome;
use crate::systems::equivalence::Relation;
use crate::systems::lts::{Edge, Label, Lts, State, end_of};

/// The user's network, and the actions of it that a question sees.
pub(super) struct Original {
    pub root: Term,
    pub network: Network,
    pub visible: FxIndexSet<Label>,
}

pub struct Reduction {
    pub(super) original: Original,
    pub(super) staged: Staged,
}

/// A path of the network itself.
pub struct Run {
    pub steps: Vec<Step>,
    pub loop_start: Option<usize>,
}

impl Reduction {
    /// It is complete. For [`super::Interest::Actions`] it is the network with all others hidden,
    /// modulo divergence-preserving branching bisimilarity. For [`super::Interest::Trace`] it has
    /// just the traces that are asked about.
    pub fn lts(&self) -> &Lts {
        &self.staged.lts
    }

    /// For [`super::Interest::Divergence`]: a path that ends in a cycle which is silent in the network.
    pub fn divergence(&self) -> Option<(Vec<Edge>, End)> {
        let lts = self.lts();
        let silent_loop = |target: State| Edge { label: Label::TAU, target };
        let mut path = lts.shortest_path(State::INITIAL, |state| {
            let is_frozen = lts.edges(state).iter().all(|edge| edge.label != FREEZE);
            is_frozen && lts.edges(state).contains(&silent_loop(state))
        })?;
        let end = End::Loop(path.len());
        path.push(silent_loop(end_of(State::INITIAL, &path)));
        Some((path, end))
    }

    /// A path of the network with the same visible actions and such an end, though maybe no shortest
    /// one. It is `None` unless the transition rules confirm all of it.
    pub fn lift(
        &self,
        explorer: &mut Explorer,
        path: &[Edge],
        mut end: End,
    ) -> Outcome<Option<Run>> {
        let event = |edge: &Edge| {
            let label = self.staged.last_labels.get(&edge.label).copied().unwrap_or(edge.label);
            Event { label: edge.label, built: Some(Edge { label, ..*edge }), moves: Vec::new() }
        };
        let mut events: Vec<Event> = path.iter().map(event).collect();
        let keeps_traces = self.staged.congruence == Relation::Trace;
        let lift = if keeps_traces { lifting::lift_trace } else { lifting::lift };
        for stage in self.staged.stages.iter().rev() {
            match lift(stage, events, end, &explorer.budget)? {
                Some(lifted) => (events, end) = lifted,
                None => return Ok(None),
            }
        }
        self.original.confirm(explorer, &events, end)
    }
}

impl Original {
    /// The transition rules have the last word on a path and on its end.
    pub fn confirm(
        &self,
        explorer: &mut Explorer,
        events: &[Event],
        end: End,
    ) -> Outcome<Option<Run>> {
        let seen = |label: Label| if self.visible.contains(&label) { label } else { Label::TAU };
        let mut numbers = vec![0; self.network.leaves.len()];
        let mut run = Run { steps: Vec::new(), loop_start: None };
        let mut state = self.root;
        let mut loop_state = None;
        let mut is_frozen = false;
        for (index, event) in events.iter().enumerate() {
            explorer.budget.check()?;
            if end == End::Loop(index) {
                run.loop_start = Some(run.steps.len());
                loop_state = Some(state);
            }
            if event.label == FREEZE {
                is_frozen = true;
                continue;
            }
            for &(leaf, target) in &event.moves {
                // An observer is no part of the network.
                let Some(component) = self.network.leaves.get(leaf) else { continue };
                // Beyond its own states lie their frozen copies.
                numbers[leaf] = target.0 % component.state_count() as u32;
            }
            let target = self.network.term(explorer, |leaf| numbers[leaf]);
            let fits = |step: &Step| {
                let label = if is_frozen { step.label } else { seen(step.label) };
                step.target == target && label == event.label
            };
            let Some(step) = explorer.semantics().steps(state)?.into_iter().find(fits) else {
                return Ok(None);
            };
            run.steps.push(step);
            state = target;
        }
        let is_confirmed = match end {
            End::Anywhere => true,
            End::Stable => {
                explorer.semantics().steps(state)?.iter().all(|step| !seen(step.label).is_tau())
            }
            End::Terminated => explorer.is_final(state),
            End::Loop(_) => loop_state == Some(state),
        };
        Ok(is_confirmed.then_some(run))
    }
}
