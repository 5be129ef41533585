//! One use of one axiom, and the small checker on which every proof rests.

use smallvec::{SmallVec, smallvec};

use super::axioms::{A, B, C, Condition, SLOTS, X, Y, is_for_constant};
use super::expansion::expansion;
use super::spot::Spot;
use super::{Axiom, Axioms, Op, Signature, Term};
use crate::language::operators::{Gamma, Operator};
use crate::language::syntax::Outcome;

/// What the placeholders of an axiom stand for.
#[derive(Debug, Clone)]
pub struct Binding {
    pub slots: SmallVec<[Option<Term>; SLOTS.len()]>,
    /// The `encap`, `hide` or `rename`, with its set or renaming.
    pub wrapper: Option<Op>,
}

impl Default for Binding {
    fn default() -> Binding {
        Binding { slots: smallvec![None; SLOTS.len()], wrapper: None }
    }
}

impl Binding {
    /// The pattern filled in, with its parentheses; `None` if something is missing or of the wrong kind.
    fn fill(&self, pattern: &Term) -> Option<Term> {
        let op = match (pattern.op(), self.wrapper) {
            (Op::Slot(slot), _) => {
                let fits = |term: &Term| !is_for_constant(slot) || term.op().is_constant();
                return self.slots[slot].clone().filter(fits);
            }
            (Op::Of(Operator::Relabel(any)), wrapper) => {
                wrapper.filter(|it| it.relabel_id().is_some_and(|id| id.kind == any.kind))?
            }
            (op, _) => op,
        };
        let parts = pattern.parts().iter().map(|part| self.fill(part));
        Some(Term::grouped(op, parts.collect::<Option<_>>()?))
    }

    /// The two sides of this instance of the axiom, if it is one and meets the side condition.
    pub fn instance(
        &self,
        axiom: Axiom,
        signature: &mut dyn Signature,
    ) -> Outcome<Option<[Term; 2]>> {
        let Some(left) = self.fill(&axiom.pattern(false)) else { return Ok(None) };
        let [a, b] = [A, B].map(|slot| self.slots[slot].as_ref().map_or(Op::Delta, Term::op));
        let relabelling = self.wrapper.and_then(Op::relabel_id);
        let mut covered = || match (relabelling, a) {
            (Some(set), Op::Action(action)) => !action.is_tau() && signature.covers(set, action),
            _ => false,
        };
        // Each condition that holds gives a slot its value; where it has none to give, it confirms one.
        let confirmed =
            |holds: bool| (X, holds.then(|| self.slots[X].clone().unwrap_or_else(|| left.clone())));
        let (slot, value) = match (axiom.condition(), a, relabelling, left.op()) {
            (Condition::Always, ..) => confirmed(true),
            (Condition::Inside, ..) => confirmed(covered()),
            (Condition::Outside, ..) => confirmed(!covered()),
            (Condition::Communicating, ..) => (C, communication(Gamma::DEFAULT, a, b, signature)?),
            (Condition::NotCommunicating, ..) => {
                confirmed(communication(Gamma::DEFAULT, a, b, signature)?.is_none())
            }
            (Condition::Renamed, Op::Action(action), Some(renaming), _) if !action.is_tau() => {
                (B, Some(Term::leaf(Op::Action(signature.renamed(renaming, action)))))
            }
            (Condition::Renamed, ..) => (B, Some(Term::leaf(a))),
            (Condition::Defined, _, _, Op::Call(call)) => (Y, signature.unfold(call)?),
            (Condition::Defined | Condition::Recursive, ..) => (Y, None),
            (Condition::Expanded, ..) => (Y, expansion(&left, signature)?),
        };
        let Some(value) = value else { return Ok(None) };
        let mut complete = self.clone();
        complete.slots[slot] = Some(value);
        Ok(complete.fill(&axiom.pattern(true)).map(|right| [left, right]))
    }
}

/// γ of two constants. Neither τ nor δ communicates.
pub fn communication(
    gamma: Gamma,
    a: Op,
    b: Op,
    signature: &mut dyn Signature,
) -> Outcome<Option<Term>> {
    Ok(match (a, b) {
        (Op::Action(a), Op::Action(b)) if !a.is_tau() && !b.is_tau() => {
            signature.communicate(gamma, a, b)?.map(|result| Term::leaf(Op::Action(result)))
        }
        _ => None,
    })
}

#[derive(Debug, Clone)]
pub struct AxiomUse {
    pub axiom: Axiom,
    /// From the axiom's right side to its left.
    pub backward: bool,
    pub binding: Binding,
    pub before: Term,
    pub after: Term,
}

impl AxiomUse {
    pub fn reversed(self) -> AxiomUse {
        AxiomUse { backward: !self.backward, before: self.after, after: self.before, ..self }
    }

    /// The same step in a part of a larger term.
    pub fn inside(self, context: &Term, spot: &Spot) -> AxiomUse {
        let [before, after] = [&self.before, &self.after].map(|it| context.replaced(spot, it));
        AxiomUse { before, after, ..self }
    }

    /// The part that is replaced and what replaces it, with the axiom's parentheses.
    pub fn parts(&self, signature: &mut dyn Signature) -> Outcome<Option<[Term; 2]>> {
        let sides = self.binding.instance(self.axiom, signature)?;
        Ok(sides.map(|[left, right]| if self.backward { [right, left] } else { [left, right] }))
    }

    /// Where replacing `old` by `new` turns `before` into `after`, modulo A1, A2 and A5.
    pub fn place(&self, [old, new]: &[Term; 2]) -> Option<Spot> {
        let (old, new) = (old.flat(), new.flat());
        let (mut path, mut before, mut after) = (Vec::new(), &self.before, &self.after);
        loop {
            let mut spots =
                before.occurrences(&old).into_iter().map(|picked| Spot::new(&path, picked));
            if let Some(spot) = spots.find(|spot| self.before.replaced(spot, &new) == self.after) {
                return (!Axioms::from(self.axiom).at(&self.before, &spot).is_empty())
                    .then_some(spot);
            }
            let index = before.first_change(after)?;
            path.push(index);
            (before, after) =
                (&before.parts()[index], after.parts().get(after.first_change(before)?)?);
        }
    }

    /// The part of `before` that is replaced.
    pub fn spot(&self, signature: &mut dyn Signature) -> Outcome<Option<Spot>> {
        Ok(self.parts(signature)?.and_then(|parts| self.place(&parts)))
    }

    /// Whether `after` is `before` with one instance of one side of the axiom replaced by the other.
    pub fn is_valid(&self, signature: &mut dyn Signature) -> Outcome<bool> {
        Ok(self.spot(signature)?.is_some())
    }
}

/// The steps that lead back.
pub fn reversed(steps: Vec<AxiomUse>) -> impl Iterator<Item = AxiomUse> {
    steps.into_iter().rev().map(AxiomUse::reversed)
}
