//! An equation that a student proves step by step, from both ends.

use super::axiom_use::reversed;
use super::moves::{moves, only_pads};
use super::{Axiom, AxiomUse, Axioms, Derivation, Signature, Term};
use crate::lts::Side;
use crate::syntax::Outcome;

#[derive(Debug, Clone)]
pub struct Goal {
    written: [Term; 2],
    /// What each command did, and the side as it then stood.
    history: Vec<(Side, Vec<AxiomUse>, Term)>,
}

impl Goal {
    pub fn new(left: Term, right: Term) -> Goal {
        Goal { written: [left, right], history: Vec::new() }
    }

    /// As it stands now.
    pub fn side(&self, side: Side) -> &Term {
        self.history
            .iter()
            .rfind(|entry| entry.0 == side)
            .map_or(&self.written[side as usize], |entry| &entry.2)
    }

    /// The uses of one axiom or of all. Those that fit any term are offered only if the axiom is named.
    pub fn moves(
        &self,
        axiom: Option<Axiom>,
        backward: bool,
        signature: &mut dyn Signature,
    ) -> Outcome<Vec<(Side, AxiomUse)>> {
        let offered = || Axioms::OFFERED.iter().filter(|&axiom| !(backward && only_pads(axiom)));
        let axioms = axiom.map_or_else(|| offered().collect(), Axioms::from);
        let terms = self.written.iter().chain(self.history.iter().map(|entry| &entry.2));
        let mut calls: Vec<u32> = terms.flat_map(Term::calls).collect();
        calls.sort_unstable();
        calls.dedup();
        let mut all = Vec::new();
        for side in [Side::Left, Side::Right] {
            let steps = moves(&self.side(side).flat(), axioms, backward, &calls, signature)?;
            all.extend(steps.into_iter().map(|step| (side, step)));
        }
        Ok(all)
    }

    pub fn advance(&mut self, side: Side, steps: Vec<AxiomUse>, result: Term) {
        self.history.push((side, steps, result));
    }

    /// False if there is nothing to take back.
    pub fn undo(&mut self) -> bool {
        self.history.pop().is_some()
    }

    /// The proof, once the two sides have met.
    pub fn proof(&self, signature: &mut dyn Signature) -> Outcome<Option<Derivation>> {
        if self.side(Side::Left).flat() != self.side(Side::Right).flat() {
            return Ok(None);
        }
        let [mut steps, back] = [Side::Left, Side::Right].map(|side| {
            self.history
                .iter()
                .filter(|entry| entry.0 == side)
                .flat_map(|entry| entry.1.clone())
                .collect::<Vec<_>>()
        });
        steps.extend(reversed(back));
        Derivation::checked(self.written.each_ref(), steps, signature).map(Some)
    }
}

/// Where to begin on a derivation between the two sides: at the end where an axiom is read from left to right.
pub fn opening(derivation: &Derivation) -> Option<(Side, AxiomUse)> {
    let (first, last) = (derivation.steps().first()?, derivation.steps().last()?);
    Some(if first.backward && last.backward {
        (Side::Right, last.clone().reversed())
    } else {
        (Side::Left, first.clone())
    })
}
