//! The verdict on `p |= F`.

mod agreement;
mod alphabet;
mod calls;
mod conditions;
mod expansion;
mod fixpoints;
mod hollow;
mod paths;
mod question;
mod scope;
mod steps;

use std::cell::RefCell;
use std::rc::Rc;

pub use agreement::Agreement;
pub(super) use hollow::Answered;
pub use question::Question;

use crate::engine::explore::compositional::{Interest, Reduction};
use crate::engine::process::Term;
use crate::engine::{Decider, Env, Explorer, Space};
use crate::language::data::Actions;
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, Source, Span};
use crate::systems::logic::{Formula, Reach};
use crate::systems::lts::{Label, Lts};
use steps::StepSet;

/// Of more formulas in one claim, only the first are examined for hollow verdicts.
const MAX_ANSWERED: usize = 12;

/// Tells places in the text apart.
type Spot = (*const Source, usize);

fn spot(place: &Span) -> Spot {
    (Rc::as_ptr(&place.source), place.range().start)
}

impl Question {
    fn ignores_inert_steps(&self, formula: &Formula<usize>, actions: &Actions) -> bool {
        formula.ignores_inert_steps(&|&step: &usize| match &self.expansion.steps[step].set {
            StepSet::Any => Reach::Everything,
            set if set.allows(Label::TAU, actions) => Reach::Silent,
            _ => Reach::Visible,
        })
    }
}

impl Decider<'_> {
    pub(super) fn satisfies_claim(&mut self, claim: &Expr, env: &mut Env) -> Outcome<bool> {
        let (state, mut question) = self.question(claim, env)?;
        let verdict = self.satisfies(state, &mut question);
        let is_false = matches!(verdict, Ok((false, _)));
        self.warn_of_misnamed_actions(state, &question, is_false.then_some(&claim.span));
        let (holds, basis) = verdict?;
        if self.decisions.open_questions == 1 && self.decisions.answered.len() < MAX_ANSWERED {
            question.forget_arena();
            let place = claim.span.clone();
            self.decisions.answered.push(Answered { place, state, question, holds, basis });
        }
        Ok(holds)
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
                Question::of(&mut self.evaluator(), formula, env)?,
            )),
            _ => Diagnostic::new("expected a claim `p |= F`").at(&claim.span).fail(),
        }
    }

    /// With the [basis](Answered::basis) of the verdict.
    fn satisfies(
        &mut self,
        state: Term,
        question: &mut Question,
    ) -> Outcome<(bool, Option<Basis>)> {
        if question.formula.is_bounded() {
            let graph = question.graph();
            return Ok((
                question.holds_at(&mut self.semantics(), state, &graph, graph.root)?,
                None,
            ));
        }
        let holds = |explorer: &mut Explorer, question: &mut Question, lts: &Lts| {
            Outcome::Ok(question.verdicts(explorer, lts, 1)?[0])
        };
        self.pursue_question(
            state,
            question,
            |explorer, question, space| {
                let basis = space.lts.is_complete().then(|| Basis::Explored(space.clone()));
                Ok(holds(explorer, question, &space.lts)?.map(|holds| (holds, basis)))
            },
            |explorer, question, reduction| {
                let basis = Some(Basis::Reduced(reduction.clone()));
                Ok(holds(explorer, question, reduction.lts())?.map(|holds| (holds, basis)))
            },
        )
    }

    /// Explores further and further until `plainly` has an answer. If the formula allows it, a large
    /// network is reduced instead, with the actions hidden that the formula takes for τ.
    pub fn pursue_question<T>(
        &mut self,
        state: Term,
        question: &mut Question,
        mut plainly: impl FnMut(&mut Explorer, &mut Question, &Space) -> Outcome<Option<T>>,
        mut in_parts: impl FnMut(&mut Explorer, &mut Question, &Rc<Reduction>) -> Outcome<Option<T>>,
    ) -> Outcome<T> {
        let may_reduce = question.ignores_inert_steps(&question.formula, &self.actions);
        let shared = RefCell::new(&mut *question);
        let mut plainly = |explorer: &mut Explorer, space: &Space| {
            plainly(explorer, &mut shared.borrow_mut(), space)
        };
        let search = if may_reduce {
            let mut is_seen = |explorer: &mut Explorer, label: Label| {
                let allows = |set: &StepSet, label: Label| set.allows(label, &explorer.actions);
                let steps = &shared.borrow().expansion.steps;
                steps.iter().any(|step| allows(&step.set, label) != allows(&step.set, Label::TAU))
            };
            let interest = Interest::Actions(&mut is_seen);
            self.explorer().ask_in_parts(state, interest, plainly, |explorer, reduction| {
                in_parts(explorer, &mut shared.borrow_mut(), reduction)
            })
        } else {
            self.explorer().deepen([state], |explorer, [space]| plainly(explorer, space))
        };
        search?.answer.map_err(|limit| question.why_open(&mut self.explorer(), limit))
    }
}

/// The system in which a formula was evaluated.
#[derive(Clone)]
pub enum Basis {
    Explored(Space),
    Reduced(Rc<Reduction>),
}

impl Basis {
    fn lts(&self) -> &Lts {
        match self {
            Basis::Explored(space) => &space.lts,
            Basis::Reduced(reduction) => reduction.lts(),
        }
    }
}
