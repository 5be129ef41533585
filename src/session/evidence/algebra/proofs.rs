//! `prove`: the machine's derivations, and the check of a student's.

use super::calculations::{as_written, axiom_names};
use super::{Detail, Narrator, undecided};
use crate::engine::process::FxIndexSet;
use crate::engine::proofs::{Attempt, Proofs, Rejected, WrittenProof};
use crate::language::syntax::{Expr, Name, Outcome};
use crate::session::answer::algebra::{AlgebraAnswer, SpareAxioms};

impl Narrator<'_, '_> {
    pub fn prove(
        &mut self,
        written: &WrittenProof,
        detail: Detail,
        proofs: &mut Proofs,
    ) -> Outcome<AlgebraAnswer> {
        let answer = match written.bare_equation() {
            Some(sides) => self.find_proof(written, sides, detail, proofs),
            None => self.check_proof(written, proofs),
        };
        answer.or_else(undecided)
    }

    fn find_proof(
        &mut self,
        written: &WrittenProof,
        sides: [&Expr; 2],
        detail: Detail,
        proofs: &mut Proofs,
    ) -> Outcome<AlgebraAnswer> {
        let sides = [&self.context.read(sides[0])?, &self.context.read(sides[1])?];
        let attempt = Attempt::at(sides, matches!(detail, Detail::Part(_)), self.context)?;
        let answer = match attempt {
            Attempt::Derived(ref derivation) => {
                let chain = self.chain_of(derivation, detail)?;
                let axioms = axiom_names(derivation.axioms());
                AlgebraAnswer::FoundDerivation {
                    axioms,
                    calculation: self.calculation(&chain),
                    assumed: Vec::new(),
                }
            }
            Attempt::Eliminated(ref chain, ref theorem) => {
                let axioms = FxIndexSet::from_iter(
                    chain.links.iter().flat_map(|(_, reasons)| self.reasons(reasons)),
                )
                .into_iter()
                .collect();
                AlgebraAnswer::FoundDerivation {
                    axioms,
                    calculation: self.calculation(chain),
                    assumed: self.assumed(theorem)?,
                }
            }
            Attempt::ByRecursion(ref script) => {
                let taken: Vec<Name> = proofs.names().into_iter().flatten().collect();
                AlgebraAnswer::RecursionProof(self.script(script, written.name, &taken, detail)?)
            }
            Attempt::Failed(unproved) => {
                return Ok(AlgebraAnswer::NoDerivation { failure: self.failure(unproved, sides)? });
            }
        };
        proofs.keep_found(written, &attempt, self.context);
        Ok(answer)
    }

    fn check_proof(
        &mut self,
        written: &WrittenProof,
        proofs: &mut Proofs,
    ) -> Outcome<AlgebraAnswer> {
        match proofs.check(written, self.context)? {
            (chain, Ok((theorem, spare))) => {
                let spare = spare.into_iter().zip(1..).filter(|(axioms, _)| !axioms.is_empty());
                let spare =
                    spare.map(|(it, step)| SpareAxioms { step, axioms: axiom_names(it) }).collect();
                let name = written.name.map(|name| name.to_string());
                Ok(AlgebraAnswer::CorrectProof {
                    name,
                    steps: chain.links.len(),
                    spare,
                    calculation: as_written(written),
                    assumed: self.assumed(&theorem)?,
                })
            }
            (chain, Err(Rejected { step, refusal })) => {
                self.lemma_names = proofs.names();
                let before = step.checked_sub(1).map_or(&chain.start, |last| &chain.links[last].0);
                let (after, cited) = &chain.links[step];
                Ok(AlgebraAnswer::BadStep {
                    step: step + 1,
                    before: self.context.text(before),
                    after: self.marked(after, before),
                    objection: self.objection(refusal, [before, after], cited)?,
                })
            }
        }
    }
}
