//! The equations of the calls that are really made, with their data filled in.

use crate::base::budget::Limit;
use crate::engine::Semantics;
use crate::engine::algebra::guards::{Chance, Form, Guardedness, Guards, Silence};
use crate::engine::process::{DONE, Node, Term};
use crate::language::syntax::Outcome;
use crate::systems::lts::Frontier;

/// The most that is looked at.
#[derive(Clone, Copy)]
pub struct Effort {
    pub equations: usize,
    pub terms: usize,
    /// In search of a silent way to terminate.
    pub silent_states: usize,
}

pub struct Evaluated {
    pub forms: Vec<Form>,
    /// What kept some equations from being read.
    pub limit: Option<Limit>,
}

impl Semantics<'_> {
    pub(super) fn evaluated(&mut self, calls: &[Term], effort: Effort) -> Outcome<Evaluated> {
        let mut terms = Frontier::<Term>::new(calls.iter().copied());
        let mut forms = Vec::new();
        let mut limit = None;
        let mut equations = 0;
        while let Some((index, term)) = terms.visit() {
            self.budget.tick()?;
            forms.push(match self.terms.node(term) {
                _ if index >= effort.terms => {
                    limit = Some(Limit::Fixed { max: effort.terms, unit: "terms" });
                    Form::Given(Silence::IN_DOUBT)
                }
                Node::Call(call) if self.is_block(self.terms.call(call).key) => {
                    Form::Given(Silence::IN_DOUBT)
                }
                Node::Call(_) if equations >= effort.equations => {
                    limit = Some(Limit::Fixed { max: effort.equations, unit: "equations" });
                    Form::Given(Silence::IN_DOUBT)
                }
                Node::Call(call) => {
                    equations += 1;
                    Form::Name { name: term.0, body: terms.add(self.unfold(term, call)?) }
                }
                Node::Act(label) if label.is_tau() => Form::Given(Silence::OF_TAU),
                Node::Act(_) | Node::Delta => Form::Given(Silence::NONE),
                _ if let Some((operator, operands)) = self.terms.application(term) => {
                    Form::of(operator, operands.into_iter().map(|it| terms.add(it)))
                }
                _ => Form::Given(Silence::IN_DOUBT),
            });
        }
        // No cycle passes through what is in doubt then, so it can safely be run.
        let guards = Guards::of(&forms);
        if limit.is_none() && matches!(guards.verdict(), Guardedness::Doubtful { .. }) {
            for doubt in guards.doubts() {
                forms[doubt].set_silence(self.silence(terms[doubt], effort)?);
            }
        }
        Ok(Evaluated { forms, limit })
    }

    fn silence(&mut self, term: Term, effort: Effort) -> Outcome<Silence> {
        let mut states = Frontier::<Term>::new([self.operand(term)?]);
        let mut silence = Silence::NONE;
        while let Some((index, state)) = states.visit() {
            if state == DONE || index >= effort.silent_states {
                silence.ends = if state == DONE { Chance::Surely } else { Chance::Maybe };
                break;
            }
            for step in self.steps(state)?.iter().filter(|step| step.label.is_tau()) {
                silence.starts = Chance::Surely;
                states.add(step.target);
            }
        }
        Ok(silence)
    }
}
