//! The verdict on `p |= F`.

mod calls;
mod expansion;
mod paths;
mod scope;
mod steps;

use crate::data::Actions;
use crate::engine::{Engine, Env};
use crate::logic::{self, Formula};
use crate::lts::{Label, State};
use crate::process::Term;
use crate::syntax::{Diagnostic, Expr, ExprKind, Outcome};
use expansion::Expander;
use steps::StepSet;

/// A formula without names, data and weak modalities. Its steps are numbered.
pub struct Question {
    pub formula: Formula<usize>,
    /// Each with its text.
    steps: Vec<(StepSet, String)>,
}

impl Question {
    pub fn allows(&self, step: usize, label: Label, actions: &Actions) -> bool {
        self.steps[step].0.allows(label, actions)
    }

    pub fn step_text(&self, step: usize) -> String {
        self.steps[step].1.clone()
    }
}

impl Engine {
    pub(super) fn satisfies_claim(&mut self, claim: &Expr, env: &mut Env) -> Outcome<bool> {
        let (state, question) = self.question(claim, env)?;
        let verdict = self.satisfies(state, &question);
        for (set, _) in &question.steps {
            set.warn_of_near_misses(self);
        }
        verdict
    }

    /// The two sides of `p |= F`.
    pub fn question(&mut self, claim: &Expr, env: &mut Env) -> Outcome<(Term, Question)> {
        match &claim.kind {
            ExprKind::Satisfies { process, .. } if matches!(process.kind, ExprKind::Wildcard) => {
                Diagnostic::new("a formula is no value: it holds or fails for a process")
                    .at(&process.span)
                    .help(format!("write `check p |= {}`", process.span.text()))
                    .fail()
            }
            ExprKind::Satisfies { process, formula, .. } => {
                Ok((self.state_in(process, env)?, Expander::expand(self, formula, env)?))
            }
            _ => Diagnostic::new("expected a claim `p |= F`").at(&claim.span).fail(),
        }
    }

    fn satisfies(&mut self, state: Term, question: &Question) -> Outcome<bool> {
        let formula = &question.formula;
        if formula.is_bounded() {
            let matches = |engine: &Engine, &step: &usize, label: Label| {
                question.allows(step, label, &engine.actions)
            };
            let budget = self.budget.clone();
            return logic::holds_lazily(formula, self, State(state.0), &matches, &budget);
        }
        let search = self.deepen([state], |engine, [space]| {
            let matches =
                |&step: &usize, label: Label| question.allows(step, label, &engine.actions);
            Ok(logic::holds(formula, &space.lts, &matches, &engine.budget)?)
        });
        Ok(search?.answer?)
    }
}
