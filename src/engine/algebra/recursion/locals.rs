//! The specifications that a proof introduces. They are not in the store.

use super::FirstStep;
use crate::base::budget::Budget;
use crate::engine::algebra::guards::{Form, Guardedness, Guards, Silence};
use crate::engine::algebra::{Op, OwnDefinitions, Signature, Term};
use crate::language::operators::{Gamma, RelabelId};
use crate::language::syntax::Outcome;
use crate::systems::lts::{Frontier, Label};

/// A signature with more equations. Their calls are numbered down from the greatest number.
pub struct WithLocals<'a> {
    inner: &'a mut dyn Signature,
    bodies: &'a [Term],
    /// Whether these equations have all been found guarded.
    are_guarded: bool,
}

pub fn local_name(index: usize) -> u32 {
    u32::MAX - index as u32
}

impl<'a> WithLocals<'a> {
    pub fn new(inner: &'a mut dyn Signature, bodies: &'a [Term]) -> WithLocals<'a> {
        WithLocals { inner, bodies, are_guarded: false }
    }

    fn body(&self, call: u32) -> Option<&Term> {
        self.bodies.get((u32::MAX - call) as usize)
    }
}

impl Signature for WithLocals<'_> {
    fn communicate(&mut self, gamma: Gamma, a: Label, b: Label) -> Outcome<Option<Label>> {
        self.inner.communicate(gamma, a, b)
    }

    fn covers(&mut self, set: RelabelId, action: Label) -> bool {
        self.inner.covers(set, action)
    }

    fn renamed(&mut self, renaming: RelabelId, action: Label) -> Label {
        self.inner.renamed(renaming, action)
    }

    fn unfold(&mut self, call: u32) -> Outcome<Option<Term>> {
        match self.body(call) {
            Some(body) => Ok(Some(body.clone())),
            None => self.inner.unfold(call),
        }
    }

    fn given_steps(&mut self, call: u32) -> Outcome<Option<Vec<FirstStep>>> {
        self.inner.given_steps(call)
    }

    fn guardedness(&mut self, calls: &[u32]) -> Outcome<Guardedness> {
        if !self.are_guarded {
            let all = Vec::from_iter((0..self.bodies.len()).map(local_name));
            match guardedness_of_terms(&all, self)? {
                Guardedness::Guarded => self.are_guarded = true,
                other => return Ok(other),
            }
        }
        // No equation of the store leads to one of these.
        let others = calls.iter().copied().filter(|&call| self.body(call).is_none());
        self.inner.guardedness(&Vec::from_iter(others))
    }

    fn holds(&mut self, left: &Term, right: &Term) -> Outcome<bool> {
        self.inner.holds(left, right)
    }

    fn sample_actions(&mut self, count: usize) -> Outcome<[Vec<Label>; 2]> {
        self.inner.sample_actions(count)
    }

    fn own(&mut self) -> &mut dyn OwnDefinitions {
        self.inner.own()
    }

    fn budget(&self) -> &Budget {
        self.inner.budget()
    }
}

/// For finitely many equations, without a way to settle a doubt.
pub fn guardedness_of_terms(calls: &[u32], signature: &mut dyn Signature) -> Outcome<Guardedness> {
    let mut terms = Frontier::<Term>::new(calls.iter().map(|&call| Term::leaf(Op::Call(call))));
    let mut forms = Vec::new();
    while let Some((_, term)) = terms.visit() {
        signature.budget().tick()?;
        forms.push(match term.op() {
            Op::Of(operator) if !term.op().is_list() => {
                Form::of(operator, term.parts().iter().map(|part| terms.add(part.clone())))
            }
            Op::Of(operator) => {
                let (front, back) = term.parts().split_at(term.parts().len() / 2);

                Form::of(operator, [front, back].map(|half| terms.add(term.with_operands(half))))
            }
            Op::TAU => Form::Given(Silence::OF_TAU),
            Op::Action(_) | Op::Delta => Form::Given(Silence::NONE),
            Op::Call(name) if let Some(body) = signature.unfold(name)? => {
                Form::Name { name, body: terms.add(body) }
            }
            Op::Call(_) | Op::Variable(_) | Op::Slot(_) => Form::Given(Silence::IN_DOUBT),
        });
    }
    Ok(Guards::of(&forms).verdict())
}
