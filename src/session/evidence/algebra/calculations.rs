//! Terms and chains as text.

use super::{Detail, Narrator};
use crate::engine::algebra::recursion::{Chain, Reasons};
use crate::engine::algebra::{Axiom, Axioms, Derivation, Goal, Shown, Term};
use crate::engine::proofs::WrittenProof;
use crate::language::syntax::{Expr, Outcome, on_one_line};
use crate::session::answer::algebra::{Calculation, CalculationLine, Equation, MarkedTerm};
use crate::systems::lts::Side;

/// The lines of a reply that are not steps of its calculation.
const OTHER_LINES: usize = 4;
/// Of the terms that a reply leaves out, so much is kept for `export`.
const MAX_MIDDLE_BYTES: usize = 100_000;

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
        let link = |at: usize| chain.links[at].clone();
        let mut calculation = self.with_ends(&chain.start, chain.links.len(), &link, self.ends());
        let mut bytes = 0;
        for index in (self.ends()..).take(calculation.omitted) {
            let line = self.line(&chain.start, &link, index);
            bytes += line.term.text.len();
            if bytes > MAX_MIDDLE_BYTES {
                break;
            }
            calculation.middle.push(line);
        }
        calculation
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
        let shown = (0..head).chain(length.saturating_sub(count).max(head)..length);
        let lines = Vec::from_iter(shown.map(|index| self.line(start, link, index)));
        let (start, omitted) = (self.context.text(start), length - lines.len());
        Calculation { start, lines, omitted, middle: Vec::new() }
    }

    fn line(
        &mut self,
        start: &Term,
        link: &dyn Fn(usize) -> (Term, Reasons),
        index: usize,
    ) -> CalculationLine {
        let before = index.checked_sub(1).map_or_else(|| start.clone(), |last| link(last).0);
        let (term, reasons) = link(index);
        let (term, by) = (self.marked(&term, &before), self.reasons(&reasons));
        let solution = reasons.solution.iter().map(|(name, it)| self.equation(*name, it));
        CalculationLine { term, by, solution: solution.collect() }
    }
}

/// A user's chain with the names, sums and brackets that it was written with.
pub fn as_written(written: &WrittenProof) -> Calculation {
    let text = |expr: &Expr| on_one_line(expr.span.text(), |_, _| None);
    let lines = written.links.iter().map(|(term, cited)| {
        let lemmas = cited.lemmas.iter().map(|lemma| lemma.name.to_string());
        let solution = cited.solution.iter();
        CalculationLine {
            term: MarkedTerm { text: text(term), changed: Vec::new() },
            by: axiom_names(cited.axioms).into_iter().chain(lemmas).collect(),
            solution: solution.map(|[x, p]| Equation { name: text(x), body: text(p) }).collect(),
        }
    });
    Calculation {
        start: text(&written.start),
        lines: lines.collect(),
        omitted: 0,
        middle: Vec::new(),
    }
}
