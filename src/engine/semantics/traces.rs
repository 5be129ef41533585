//! Following one trace, without exploring more than it touches.

use crate::engine::Semantics;
use crate::engine::print;
use crate::engine::process::{Step, Term};
use crate::language::syntax::{Diagnostic, Outcome};
use crate::systems::lts::{Label, Trail};

/// Of the states that fit a trace, an error names so many.
const MAX_NAMED: usize = 5;

/// A search through pairs of a state and the number of actions done.
pub struct Pursuit {
    seen: Trail<(Term, usize), Label>,
    /// The pair that was looked for.
    pub found: Option<usize>,
}

impl Pursuit {
    pub fn path(&self) -> Option<Vec<Step>> {
        let path = self.seen.path_to(self.found?).into_iter();
        Some(path.map(|(label, (target, _))| Step { label, target }).collect())
    }

    /// How many actions could be done, and the states that they lead to.
    pub fn furthest(&self) -> (usize, Vec<Term>) {
        let most = self.seen.items().map(|&(_, done)| done).max().unwrap_or(0);
        let furthest = self.seen.items().filter(|(_, done)| *done == most);
        (most, furthest.map(|&(state, _)| state).collect())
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

impl Semantics<'_> {
    /// Silent steps may come in between, unless the trace itself has one.
    pub fn pursue(&mut self, start: Term, trace: &[Label], goal: Goal) -> Outcome<Pursuit> {
        let skips_tau = !trace.contains(&Label::TAU);
        let mut seen = Trail::new([(start, 0)]);
        while let Some((index, (state, done))) = seen.visit() {
            match goal {
                _ if done < trace.len() => {}
                Goal::FinalState if !self.is_final(state) => {}
                Goal::AnyState | Goal::FinalState => {
                    return Ok(Pursuit { seen, found: Some(index) });
                }
                Goal::AllStates => continue,
            }
            self.budget.admit(seen.count())?;
            for Step { label, target } in self.steps(state)? {
                let advances = trace.get(done) == Some(&label);
                if advances || skips_tau && label.is_tau() {
                    seen.reach(label, (target, done + usize::from(advances)));
                }
            }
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
                    .take(MAX_NAMED)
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
