//! Terms and chains as text.

use super::{Detail, World};
use crate::engine::algebra::recursion::{Chain, Reasons};
use crate::engine::algebra::{Axiom, Axioms, Derivation, Goal, Op, Shown, Term};
use crate::engine::print;
use crate::engine::process::{self, Operator};
use crate::language::syntax::Outcome;
use crate::session::answer::algebra::{Calculation, CalculationLine, Equation, MarkedTerm};
use crate::systems::lts::Side;

/// Of one call with its arguments.
const MAX_CALL_BYTES: usize = 100_000;
/// The lines of a reply that are not steps of its calculation.
const OTHER_LINES: usize = 4;

pub fn axiom_names(axioms: Axioms) -> Vec<String> {
    axioms.iter().map(|axiom| axiom.to_string()).collect()
}

impl World<'_> {
    fn notation(&mut self, op: Op) -> String {
        let engine = &mut *self.engine;
        let text = self.texts.entry(op).or_insert_with(|| match op {
            Op::Action(label) => print::action(engine, label),
            Op::Call(call) => print::exact(engine, process::Term(call), MAX_CALL_BYTES),
            Op::Of(Operator::Relabel(id)) => print::whole_relabelling(engine, id),
            _ => String::new(),
        });
        text.clone()
    }

    pub(super) fn name(&mut self, call: u32) -> String {
        self.notation(Op::Call(call))
    }

    pub(super) fn shown(&mut self, term: &Term) -> Shown {
        term.show(&mut |op| self.notation(op))
    }

    pub(super) fn text(&mut self, term: &Term) -> String {
        self.shown(term).text
    }

    pub(super) fn marked(&mut self, term: &Term, earlier: &Term) -> MarkedTerm {
        let Shown { text, changed, .. } = term.show_after(earlier, &mut |op| self.notation(op));
        MarkedTerm { text, changed }
    }

    pub(super) fn equation(&mut self, name: u32, body: &Term) -> Equation {
        Equation { name: self.name(name), body: self.text(body) }
    }

    /// RSP comes last, since its solution follows it.
    pub(super) fn reasons(&self, reasons: &Reasons) -> Vec<String> {
        let lemmas = reasons.lemmas.iter().filter_map(|&lemma| *self.lemma_names.get(lemma)?);
        let unique = reasons.axioms.contains(Axiom::Rsp).then(|| Axiom::Rsp.to_string());
        let axioms = axiom_names(reasons.axioms.without(Axiom::Rsp.into()));
        axioms.into_iter().chain(lemmas.map(|name| name.to_string())).chain(unique).collect()
    }

    pub(super) fn chain_of(&mut self, derivation: &Derivation, detail: Detail) -> Outcome<Chain> {
        Ok(match detail {
            Detail::All => derivation.chain_of(derivation.lines_in_detail(self)?),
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
            lines.push(CalculationLine {
                term: self.marked(&term, &before),
                by: self.reasons(&reasons),
                solution: reasons
                    .solution
                    .iter()
                    .map(|(name, it)| self.equation(*name, it))
                    .collect(),
            });
        }
        Calculation { start: self.text(start), omitted: length - lines.len(), lines }
    }
}
