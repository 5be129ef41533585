//! Terms and chains as text.

use super::{Detail, Narrator};
use crate::engine::algebra::recursion::{Chain, Reasons};
use crate::engine::algebra::{Axiom, Axioms, Derivation, Goal, Shown, Term};
use crate::language::syntax::Outcome;
use crate::session::answer::algebra::{Calculation, CalculationLine, Equation, MarkedTerm};
use crate::systems::lts::Side;

/// The lines of a reply that are not steps of its calculation.
const OTHER_LINES: usize = 4;

pub fn axiom_names(axioms: Axioms) -> Vec<String> {
    axioms.iter().map(|axiom| axiom.to_string()).collect()
}

impl Narrator<'_, '_> {
    pub(super) fn marked(&mut self, term: &Term, earlier: &Term) -> MarkedTerm {
        let Shown { text, changed, .. } =
            term.show_after(earlier, &mut |op| self.context.notation(op));
        MarkedTerm { text, changed }
    }

    pub(super) fn equation(&mut self, name: u32, body: &Term) -> Equation {
        Equation { name: self.context.name(name), body: self.context.text(body) }
    }

    /// RSP comes last, since its solution follows it.
    pub(super) fn reasons(&self, reasons: &Reasons) -> Vec<String> {
        let lemmas = reasons.lemmas.iter().filter_map(|&lemma| *self.lemma_names.get(lemma)?);
        let unique = reasons.axioms.contains(Axiom::Rsp).then(|| Axiom::Rsp.to_string());
        let axioms = axiom_names(reasons.axioms.without(Axiom::Rsp.into()));
        axioms
            .into_iter()
            .chain(reasons.laws.iter().copied().chain(lemmas).map(|name| name.to_string()))
            .chain(unique)
            .collect()
    }

    pub(super) fn chain_of(&mut self, derivation: &Derivation, detail: Detail) -> Outcome<Chain> {
        Ok(match detail {
            Detail::All => derivation.chain_of(derivation.lines_in_detail(self.context)?),
            Detail::Usual | Detail::Part(_) => derivation.chain(),
        })
    }

    /// A long one loses its middle.
    pub(super) fn calculation(&mut self, chain: &Chain) -> Calculation {
        self.with_ends(&chain.start, chain.links.len(), &|at| chain.links[at].clone(), self.ends())
    }

    pub(super) fn whole_calculation(&mut self, chain: &Chain) -> Calculation {
        let length = chain.links.len();
        self.with_ends(&chain.start, length, &|at| chain.links[at].clone(), length)
    }

    pub(super) fn history(&mut self, goal: &Goal, side: Side) -> Calculation {
        let (start, moves) = goal.history(side);
        let link = |at: usize| (moves[at].result.clone(), moves[at].reasons());
        self.with_ends(start, moves.len(), &link, self.ends())
    }

    fn ends(&self) -> usize {
        self.max_lines.saturating_sub(OTHER_LINES).div_ceil(2)
    }

    /// Of a chain of `length` links, so many from each end.
    fn with_ends(
        &mut self,
        start: &Term,
        length: usize,
        link: &dyn Fn(usize) -> (Term, Reasons),
        count: usize,
    ) -> Calculation {
        let head = count.min(length);
        let mut lines = Vec::new();
        for index in (0..head).chain(length.saturating_sub(count).max(head)..length) {
            let before = index.checked_sub(1).map_or_else(|| start.clone(), |last| link(last).0);
            let (term, reasons) = link(index);
            let (term, by) = (self.marked(&term, &before), self.reasons(&reasons));
            let solution = reasons.solution.iter().map(|(name, it)| self.equation(*name, it));
            lines.push(CalculationLine { term, by, solution: solution.collect() });
        }
        Calculation { start: self.context.text(start), omitted: length - lines.len(), lines }
    }
}
