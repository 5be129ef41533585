//! The state that a trace leads to.

use crate::engine::Semantics;
use crate::engine::print;
use crate::engine::process::Term;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::systems::lts::{Goal, Label, Pursuit, State};

/// Of the states that fit a trace, an error names so many.
const MAX_NAMED: usize = 5;

impl Semantics<'_> {
    pub fn after(&mut self, start: Term, trace: &[Label]) -> Outcome<Term> {
        let budget = self.budget.clone();
        let pursuit = Pursuit::of(&mut *self, State(start.0), trace, Goal::AllStates, &budget)?;
        let (done, states) = pursuit.furthest();
        let so_far = print::trace(self, trace[..done].iter().copied());
        match (trace.get(done), states.as_slice()) {
            (None, &[state]) => Ok(Term(state.0)),
            (Some(&next), _) => Diagnostic::new(format!(
                "no state fits: after {so_far}, `{}` cannot happen",
                print::action(self, next)
            ))
            .fail(),
            (None, _) => {
                let names: Vec<String> = states
                    .iter()
                    .take(MAX_NAMED)
                    .map(|&state| format!("`{}`", print::state(self, Term(state.0))))
                    .collect();
                Diagnostic::new(format!("{} states fit the trace {so_far}", states.len()))
                    .note(format!("among them are {}", names.join(", ")))
                    .help("walk to the one that you mean with `step`, and call it `here`")
                    .fail()
            }
        }
    }
}
