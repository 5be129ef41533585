//! Following one trace, without exploring more than it touches.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Edge, Label, Lazy, State, Trail};
use crate::base::budget::Budget;

/// A search through pairs of a state and the number of actions done.
pub struct Pursuit {
    seen: Trail<(State, usize), Label>,
    /// The pair that was looked for.
    found: Option<usize>,
}

/// What a pursuit looks for at the end of the trace.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    AnyState,
    FinalState,
    /// Every state right after the last action.
    AllStates,
}

impl Pursuit {
    /// Silent steps may come in between, unless the trace itself has one.
    pub fn of<S: Lazy>(
        mut system: S,
        start: State,
        trace: &[Label],
        goal: Goal,
        budget: &Budget,
    ) -> Result<Pursuit, S::Error> {
        let skips_tau = !trace.contains(&Label::TAU);
        let mut seen = Trail::new([(start, 0)]);
        while let Some((index, (state, done))) = seen.visit() {
            match goal {
                _ if done < trace.len() => {}
                Goal::FinalState if !system.is_final(state) => {}
                Goal::AnyState | Goal::FinalState => {
                    return Ok(Pursuit { seen, found: Some(index) });
                }
                Goal::AllStates => continue,
            }
            budget.admit(seen.count())?;
            for Edge { label, target } in system.edges(state)? {
                let advances = trace.get(done) == Some(&label);
                if advances || skips_tau && label.is_tau() {
                    seen.reach(label, (target, done + usize::from(advances)));
                }
            }
        }
        Ok(Pursuit { seen, found: None })
    }

    pub fn has_found(&self) -> bool {
        self.found.is_some()
    }

    /// A shortest one to the goal.
    pub fn path(&self) -> Option<Vec<Edge>> {
        let path = self.seen.path_to(self.found?).into_iter();
        Some(path.map(|(label, (target, _))| Edge { label, target }).collect())
    }

    /// How many actions could be done, and the states that they lead to.
    pub fn furthest(&self) -> (usize, Vec<State>) {
        let most = self.seen.items().map(|&(_, done)| done).max().unwrap_or(0);
        let furthest = self.seen.items().filter(|(_, done)| *done == most);
        (most, furthest.map(|&(state, _)| state).collect())
    }

    /// The visible actions of the furthest states.
    pub fn next_actions<S: Lazy>(&self, mut system: S) -> Result<Vec<Label>, S::Error> {
        let mut actions = IndexSet::<Label, FxBuildHasher>::default();
        for state in self.furthest().1 {
            actions.extend(system.edges(state)?.iter().map(|edge| edge.label));
        }
        Ok(actions.into_iter().filter(|label| !label.is_tau()).collect())
    }
}
