//! An equation that a student proves step by step, from both ends.

use rpds::Vector;

use super::axiom_use::reversed;
use super::moves::{moves, only_pads};
use super::recursion::{Chain, Reasons, Theorem};
use super::{Axiom, AxiomUse, Axioms, Derivation, Signature, Term};
use crate::language::syntax::Outcome;
use crate::systems::lts::Side;

#[derive(Debug, Clone)]
pub struct Goal {
    written: [Term; 2],
    /// By side. Copies share it, so a move costs the same however many came before it.
    history: [Vector<Move>; 2],
}

/// What one command did.
#[derive(Debug, Clone)]
pub struct Move {
    pub side: Side,
    pub means: Means,
    /// The side as it then stood.
    pub result: Term,
}

#[derive(Debug, Clone)]
pub enum Means {
    Axioms(Vec<AxiomUse>),
    /// A lemma or a rule for recursion.
    Rule(Reasons, Theorem),
}

impl Move {
    pub fn by_axiom(side: Side, step: AxiomUse) -> Move {
        Move { side, result: step.after.clone(), means: Means::Axioms(vec![step]) }
    }

    pub fn reasons(&self) -> Reasons {
        match &self.means {
            Means::Axioms(steps) => Axioms::from_iter(steps.iter().map(|step| step.axiom)).into(),
            Means::Rule(reasons, _) => reasons.clone(),
        }
    }
}

impl Goal {
    pub fn new(sides: [Term; 2]) -> Goal {
        Goal { written: sides, history: Default::default() }
    }

    /// As it stands now.
    pub fn side(&self, side: Side) -> &Term {
        let last = self.history[side as usize].last();
        last.map_or(&self.written[side as usize], |made| &made.result)
    }

    pub fn sides(&self) -> [&Term; 2] {
        [Side::Left, Side::Right].map(|side| self.side(side))
    }

    /// One side as it was written, and the moves on it so far.
    pub fn history(&self, side: Side) -> (&Term, &Vector<Move>) {
        (&self.written[side as usize], &self.history[side as usize])
    }

    fn made_on(&self, side: Side) -> impl Iterator<Item = &Move> {
        self.history[side as usize].iter()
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
        let earlier = self.history.iter().filter(|_| backward && axioms.contains(Axiom::Def));
        let terms = self.written.iter().chain(earlier.flatten().map(|made| &made.result));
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

    pub fn advance(&mut self, made: Move) {
        self.history[made.side as usize].push_back_mut(made);
    }

    /// The proof, once the two sides have met.
    pub fn proof(&self, signature: &mut dyn Signature) -> Outcome<Option<(Chain, Theorem)>> {
        if self.side(Side::Left).flat() != self.side(Side::Right).flat() {
            return Ok(None);
        }
        let mut chain = Chain { start: self.written[0].clone(), links: Vec::new() };
        let mut theorem = Some(Theorem::reflexive(&chain.start.flat()));
        for (means, end) in self.stretches() {
            let next = match means {
                Means::Rule(reasons, next) => {
                    chain.links.push((end, reasons));
                    next
                }
                Means::Axioms(steps) => {
                    let derivation = Derivation::checked([chain.end(), &end], steps, signature)?;
                    chain.links.extend(derivation.chain().links);
                    Theorem::derived(&derivation)
                }
            };
            theorem = theorem.and_then(|theorem| theorem.then(&next));
        }
        let is_whole = |theorem: &Theorem| *theorem.right() == self.written[1].flat();
        Ok(theorem.filter(is_whole).map(|theorem| (chain, theorem)))
    }

    /// From the left side to the right, each with where it ends. Moves by axioms run together.
    fn stretches(&self) -> Vec<(Means, Term)> {
        let forward =
            self.made_on(Side::Left).map(|made| (made.means.clone(), made.result.clone()));
        let earlier =
            [&self.written[1]].into_iter().chain(self.made_on(Side::Right).map(|it| &it.result));
        let back = self.made_on(Side::Right).zip(earlier).map(|(made, earlier)| {
            let means = match made.means.clone() {
                Means::Axioms(steps) => Means::Axioms(reversed(steps).collect()),
                Means::Rule(reasons, theorem) => Means::Rule(reasons, theorem.reversed()),
            };
            (means, earlier.clone())
        });
        let mut stretches = vec![(Means::Axioms(Vec::new()), self.written[0].clone())];
        for (means, end) in forward.chain(Vec::from_iter(back).into_iter().rev()) {
            match (stretches.last_mut(), means) {
                (Some((Means::Axioms(steps), last)), Means::Axioms(more)) => {
                    steps.extend(more);
                    *last = end;
                }
                (_, means) => stretches.push((means, end)),
            }
        }
        if let Some((_, end)) = stretches.last_mut() {
            *end = self.written[1].clone();
        }
        stretches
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
