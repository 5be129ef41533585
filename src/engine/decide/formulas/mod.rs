//! The verdict on `p |= F`.

mod calls;
mod expansion;
mod paths;
mod scope;
mod steps;

use std::rc::Rc;

use crate::engine::explore::compositional::{Interest, Reduction};
use crate::engine::process::Term;
use crate::engine::{Decider, Env, Explorer, Semantics, Space};
use crate::language::data::Actions;
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome};
use crate::systems::logic::{self, Formula, Graph, Place, Reach};
use crate::systems::lts::{Label, Lts, State};
use expansion::Expander;
use steps::StepSet;

/// A formula without names, data and weak modalities. Its steps are numbered.
#[derive(Clone)]
pub struct Question {
    pub formula: Formula<usize>,
    /// Each with its text.
    steps: Vec<(StepSet, String)>,
}

impl Question {
    /// The value of a gate that [`Graph::is_bounded`], by the transition rules.
    pub fn holds_at(
        &self,
        semantics: &mut Semantics,
        state: Term,

        graph: &Graph<usize>,
        gate: usize,
    ) -> Outcome<bool> {
        let matches = |semantics: &Semantics, &step: &usize, label: Label| {
            self.allows(step, label, &semantics.actions)
        };
        let (place, budget) = (Place { gate, state: State(state.0) }, semantics.budget.clone());
        logic::holds_lazily(graph, semantics, place, &matches, &budget)
    }

    pub fn allows(&self, step: usize, label: Label, actions: &Actions) -> bool {
        self.steps[step].0.allows(label, actions)
    }

    pub fn step_text(&self, step: usize) -> String {
        self.steps[step].1.clone()
    }
}

impl Decider<'_> {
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
            ExprKind::Satisfies { process, formula, .. } => Ok((
                self.semantics().state_in(process, env)?,
                Expander::expand(&mut self.evaluator(), formula, env)?,
            )),
            _ => Diagnostic::new("expected a claim `p |= F`").at(&claim.span).fail(),
        }
    }

    fn satisfies(&mut self, state: Term, question: &Question) -> Outcome<bool> {
        let formula = &question.formula;
        if formula.is_bounded() {
            let graph = Graph::of(formula);
            return question.holds_at(&mut self.semantics(), state, &graph, graph.root);
        }
        let holds = |explorer: &mut Explorer, lts: &Lts| {
            let matches =
                |&step: &usize, label: Label| question.allows(step, label, &explorer.actions);
            Ok(logic::holds(formula, lts, &matches, &explorer.budget)?)
        };
        self.pursue_question(
            state,
            question,
            |explorer, space| holds(explorer, &space.lts),
            |explorer, reduction| holds(explorer, reduction.lts()),
        )
    }

    /// Explores further and further until `plainly` has an answer. If the formula allows it, a large
    /// network is reduced instead, with the actions hidden that the formula takes for τ.
    pub fn pursue_question<T>(
        &mut self,
        state: Term,
        question: &Question,
        mut plainly: impl FnMut(&mut Explorer, &Space) -> Outcome<Option<T>>,
        in_parts: impl FnMut(&mut Explorer, &Rc<Reduction>) -> Outcome<Option<T>>,
    ) -> Outcome<T> {
        let reach = |&step: &usize| match &question.steps[step].0 {
            StepSet::Any => Reach::Everything,
            set if set.allows(Label::TAU, &self.actions) => Reach::Silent,
            _ => Reach::Visible,
        };
        let search = if question.formula.ignores_inert_steps(&reach) {
            let mut is_seen = |explorer: &mut Explorer, label: Label| {
                let allows = |set: &StepSet, label: Label| set.allows(label, &explorer.actions);
                question.steps.iter().any(|(set, _)| allows(set, label) != allows(set, Label::TAU))
            };
            self.explorer().ask_in_parts(state, Interest::Actions(&mut is_seen), plainly, in_parts)
        } else {
            self.explorer().deepen([state], |explorer, [space]| plainly(explorer, space))
        };
        Ok(search?.answer?)
    }
}
