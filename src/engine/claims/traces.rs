//! Following one trace, without exploring more than it touches.

use crate::engine::Engine;
use crate::lts::Label;
use crate::print;
use crate::process::{Step, Term};
use crate::store::FxIndexMap;
use crate::syntax::{Diagnostic, Outcome};

/// A search through pairs of a state and the number of actions done.
pub struct Pursuit {
    /// Each with the pair and the action that led to it.
    seen: FxIndexMap<(Term, usize), (usize, Label)>,
    /// The pair that was looked for.
    pub found: Option<usize>,
}

impl Pursuit {
    pub fn path_to(&self, mut index: usize) -> Vec<Step> {
        let mut path = Vec::new();
        while let Some((&(target, _), &(parent, label))) =
            self.seen.get_index(index).filter(|_| index > 0)
        {
            path.push(Step { label, target });
            index = parent;
        }
        path.reverse();
        path
    }

    /// How many actions could be done, and the states that they lead to.
    pub fn furthest(&self) -> (usize, Vec<Term>) {
        let most = self.seen.keys().map(|&(_, done)| done).max().unwrap_or(0);
        (
            most,
            self.seen.keys().filter(|(_, done)| *done == most).map(|&(state, _)| state).collect(),
        )
    }
}

/// What a pursuit looks for at the end of the trace.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    AnyState,
    FinalState,
    /// Every state right after the last action.
    AllStates,
}

impl Engine {
    /// Silent steps may come in between, unless the trace itself has one.
    pub fn pursue(&mut self, start: Term, trace: &[Label], goal: Goal) -> Outcome<Pursuit> {
        let skips_tau = !trace.contains(&Label::TAU);
        let mut seen = FxIndexMap::from_iter([((start, 0), (0, Label::TAU))]);
        let mut index = 0;
        while let Some((&(state, done), _)) = seen.get_index(index) {
            let is_over = done == trace.len();
            if is_over
                && (goal == Goal::AnyState || goal == Goal::FinalState && self.is_final(state))
            {
                return Ok(Pursuit { seen, found: Some(index) });
            }
            self.budget.admit(seen.len())?;
            for Step { label, target } in if is_over && goal == Goal::AllStates {
                Default::default()
            } else {
                self.steps(state)?
            } {
                let advances = trace.get(done) == Some(&label);
                if advances || skips_tau && label.is_tau() {
                    seen.entry((target, done + usize::from(advances))).or_insert((index, label));
                }
            }
            index += 1;
        }
        Ok(Pursuit { seen, found: None })
    }

    pub fn after(&mut self, start: Term, trace: &[Label]) -> Outcome<Term> {
        let (done, states) = self.pursue(start, trace, Goal::AllStates)?.furthest();
        let so_far = print::trace(self, trace[..done].iter().copied());
        match (trace.get(done), states.as_slice()) {
            (None, &[state]) => Ok(state),
            (Some(&next), _) => Diagnostic::new(format!(
                "no state fits: after {so_far}, `{}` cannot happen",
                print::action(self, next)
            ))
            .fail(),
            (None, _) => {
                let names: Vec<String> = states
                    .iter()
                    .take(5)
                    .map(|&state| format!("`{}`", print::state(self, state)))
                    .collect();
                Diagnostic::new(format!("{} states fit the trace {so_far}", states.len()))
                    .note(format!("among them are {}", names.join(", ")))
                    .help("walk to the one that you mean with `step`, and call it `here`")
                    .fail()
            }
        }
    }
}
