//! Rewriting a term only where it differs from a target. This finds the steps that have no normal
//! form to meet in, such as unfolding some names and not others.

use super::matcher::uses;
use super::spot::Spot;
use super::term::surplus;
use super::{AxiomUse, Axioms, Op, Signature, Term};
use crate::base::budget::deeper;
use crate::language::syntax::Outcome;

/// Attempts allowed, besides one for each symbol of the two terms.
const SPARE_ATTEMPTS: usize = 200;

/// Steps from `from` to `to` that use the axioms from left to right.
pub fn align(
    from: &Term,
    to: &Term,
    axioms: Axioms,
    signature: &mut dyn Signature,
) -> Outcome<Option<Vec<AxiomUse>>> {
    let attempts = SPARE_ATTEMPTS + from.size() + to.size();
    let last_first = Aligner { signature, axioms, attempts }.reach(from, to)?;
    Ok(last_first.map(|steps| steps.into_iter().rev().collect()))
}

struct Aligner<'a> {
    signature: &'a mut dyn Signature,
    axioms: Axioms,
    attempts: usize,
}

impl Aligner<'_> {
    /// The last step comes first.
    fn reach(&mut self, from: &Term, to: &Term) -> Outcome<Option<Vec<AxiomUse>>> {
        if from == to {
            return Ok(Some(Vec::new()));
        } else if self.attempts == 0 || from.clone().within_limits().is_err() {
            return Ok(None);
        }
        self.attempts -= 1;
        self.signature.budget().tick()?;
        let change =
            if from.op() == to.op() || from.op().is_list() { from.first_change(to) } else { None };
        let mut spots = vec![Spot::default()];
        if let Some(index) = change {
            let spot = Spot::part(index);
            for target in counterparts(from, to, index) {
                let outer = self.axioms;
                self.axioms = outer.at(from, &spot);
                let inner = deeper(|| self.reach(&from.parts()[index], target));
                self.axioms = outer;
                if let Some(inner) = inner?
                    && let Some(mut steps) =
                        deeper(|| self.reach(&from.replaced(&spot, target), to))?
                {
                    steps.extend(inner.into_iter().map(|step| step.inside(from, &spot)));
                    return Ok(Some(steps));
                }
            }
            if from.op() == Op::SEQ && (1..from.parts().len() - 1).contains(&index) {
                spots.push(Spot::new(&[], index..from.parts().len()));
            }
            if from.op().is_list() {
                spots.push(spot);
            }
        }
        for spot in spots.iter().rev() {
            let part = from.at(spot);
            for axiom in self.axioms.iter() {
                let Some(step) = uses(&part, (axiom, false), 1, self.signature)?.pop() else {
                    continue;
                };
                let after = from.replaced(spot, &step.after);
                if let Some(mut steps) = deeper(|| self.reach(&after, to))? {
                    steps.push(AxiomUse { before: from.clone(), after, ..step });
                    return Ok(Some(steps));
                }
            }
        }
        Ok(None)
    }
}

/// The parts of `to` that this part of `from` could become without a change to its own operator.
fn counterparts<'a>(from: &Term, to: &'a Term, index: usize) -> Vec<&'a Term> {
    let others = if from.op().is_list() { to.items(from.op()) } else { to.parts() };
    let places = if from.op() == Op::ALT { surplus(others, from.parts()) } else { vec![index] };
    let fits = |other: &&Term| !from.op().is_list() || other.op() == from.parts()[index].op();
    places.into_iter().map(|place| &others[place]).filter(fits).collect()
}
