//! Checked derivations, and the lines in which they are shown.

use super::rearrange::rearrangement;
use super::recursion::Chain;
use super::{AxiomUse, Axioms, Signature, Term};
use crate::language::syntax::{Diagnostic, Outcome};

pub const REJECTED: &str = "the derivation does not pass the checker, so it proves nothing";

#[derive(Debug, Clone)]
pub struct Derivation {
    /// As they were written.
    ends: [Term; 2],
    steps: Vec<AxiomUse>,
}

impl Derivation {
    /// The only way to a derivation: the steps link up and each passes the checker.
    pub fn checked(
        ends: [&Term; 2],
        steps: Vec<AxiomUse>,
        signature: &mut dyn Signature,
    ) -> Outcome<Derivation> {
        let mut term = &ends[0].flat();
        let mut valid = true;
        for step in &steps {
            signature.budget().tick()?;
            valid = valid && step.before == *term && step.is_valid(signature)?;
            term = &step.after;
        }
        if !valid || *term != ends[1].flat() {
            return Diagnostic::new(REJECTED).fail();
        }
        Ok(Derivation { ends: ends.map(Term::clone), steps })
    }

    pub fn ends(&self) -> &[Term; 2] {
        &self.ends
    }

    pub fn steps(&self) -> &[AxiomUse] {
        &self.steps
    }

    pub fn axioms(&self) -> Axioms {
        self.lines().into_iter().flat_map(|(_, axioms)| axioms.iter()).collect()
    }

    pub fn chain(&self) -> Chain {
        self.chain_of(self.lines())
    }

    /// From the same start, through other lines.
    pub fn chain_of(&self, lines: Vec<(Term, Axioms)>) -> Chain {
        let links = lines.into_iter().map(|(term, axioms)| (term, axioms.into()));
        Chain { start: self.ends[0].clone(), links: links.collect() }
    }

    /// Each term after the first with its reason. Uses of one axiom in a row share a line, and A1,
    /// A2 and A5 appear only if they are all there is.
    pub fn lines(&self) -> Vec<(Term, Axioms)> {
        let mut lines: Vec<(Term, Axioms)> = runs(&self.steps)
            .map(|run| (run[run.len() - 1].after.clone(), run[0].axiom.into()))
            .collect();
        let [start, end] = &self.ends;
        match lines.last_mut() {
            Some(last) => last.0 = end.clone(),
            None => rearrange(&mut lines, start, end),
        }
        lines
    }

    /// A line for every use of an axiom, and one before it where the term must be rearranged to fit.
    pub fn lines_in_detail(&self, signature: &mut dyn Signature) -> Outcome<Vec<(Term, Axioms)>> {
        let mut lines = Vec::new();
        let mut term = self.ends[0].clone();
        for step in &self.steps {
            signature.budget().tick()?;
            let Some(parts) = step.parts(signature)? else { continue };
            let Some(spot) = step.place(&parts) else { continue };
            let [before, after] = parts.map(|part| step.before.replaced_by_group(&spot, &part));
            rearrange(&mut lines, &term, &before);
            lines.push((after.clone(), step.axiom.into()));
            term = after;
        }
        rearrange(&mut lines, &term, &self.ends[1]);
        Ok(lines)
    }
}

/// The stretches that use one axiom in one direction.
pub fn runs(steps: &[AxiomUse]) -> impl Iterator<Item = &[AxiomUse]> {
    steps.chunk_by(|first, second| (first.axiom, first.backward) == (second.axiom, second.backward))
}

fn rearrange(lines: &mut Vec<(Term, Axioms)>, from: &Term, to: &Term) {
    let axioms = rearrangement(from, to);
    if !axioms.is_empty() {
        lines.push((to.clone(), axioms));
    }
}
