//! The places in a term that keep it from being in normal form.

use rustc_hash::FxHashSet;

use super::spot::Spot;
use super::{Axiom, Axiom::*, Axioms, Op, Term};
use crate::engine::rules::Rules;
use crate::language::operators::{Gamma, Operator::*, RelabelKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Only what decides the first so many actions; recursion and iteration are unfolded there.
    Actions(usize),
    /// Everywhere, with the τ laws, but nothing that could go on for ever.
    Everywhere,
}

pub fn is_silent(summand: &Term) -> bool {
    summand.op() == Op::SEQ && summand.parts()[0].op() == Op::TAU
}

fn awaits_action(term: &Term) -> bool {
    term.op() == Op::SEQ && !term.parts()[0].op().is_constant()
}

/// Outermost first, each with those of the axioms that are worth a try there.
pub fn sites(term: &Term, axioms: Axioms, reach: Reach) -> Vec<(Axioms, Spot)> {
    let mut sites = Sites { axioms, path: Vec::new(), found: Vec::new() };
    sites.visit(term, reach);
    sites.found
}

struct Sites {
    axioms: Axioms,
    path: Vec<usize>,
    found: Vec<(Axioms, Spot)>,
}

impl Sites {
    fn add(&mut self, axioms: &[Axiom], picked: impl IntoIterator<Item = usize>) {
        let axioms: Axioms =
            axioms.iter().copied().filter(|&axiom| self.axioms.contains(axiom)).collect();
        if !axioms.is_empty() {
            self.found.push((axioms, Spot::new(&self.path, picked)));
        }
    }

    fn visit(&mut self, term: &Term, reach: Reach) {
        let (parts, everywhere) = (term.parts(), reach == Reach::Everywhere);
        let head = if everywhere { reach } else { Reach::Actions(1) };
        let mut inside = (0..parts.len(), head);
        match term.op() {
            _ if reach == Reach::Actions(0) => return,
            Op::ALT => {
                self.add_summands(parts);
                inside.1 = reach;
            }
            Op::SEQ => match reach {
                Reach::Everywhere => {
                    (0..parts.len()).for_each(|index| self.add_factor(parts, index, true))
                }
                Reach::Actions(depth) => {
                    let index =
                        parts.iter().take_while(|part| matches!(part.op(), Op::Action(_))).count();
                    if index >= depth.min(parts.len()) {
                        return;
                    }
                    self.add_factor(parts, index, false);
                    let is_last = index + 1 == parts.len();
                    let reach = if is_last { Reach::Actions(depth - index) } else { head };
                    inside = (index..index + 1, reach);
                }
            },
            Op::Call(_) => self.add(&[Def], []),
            // The body is left as it is, since it comes back after every round.
            Op::Of(Iteration | Omega) if !everywhere => return self.add(&[Bks1, Nei], []),
            Op::Of(Omega) => self.add(&[Nei], []),
            Op::Of(Merge(Gamma::DEFAULT)) if self.axioms.contains(Cm1) => self.add(&[Cm1], []),
            Op::Of(Merge(_)) => self.add(&[Exp], []),
            Op::Of(LeftMerge) => {
                self.add(&[Cm2, Cm3, Cm4], []);
                inside.0.end = if everywhere { 2 } else { 1 };
            }
            Op::Of(CommunicationMerge) => self.add(&[Cf1, Cf2, Cm5, Cm6, Cm7, Cm8, Cm9], []),
            // D4 and its like wait for a first action, so that what follows it stays in one piece.
            Op::Of(Relabel(_)) if !everywhere && awaits_action(&parts[0]) => {}
            Op::Of(Relabel(id)) => match id.kind {
                RelabelKind::Encap => self.add(&[D1, D2, D3, D4], []),
                RelabelKind::Hide => self.add(&[Ti1, Ti2, Ti3, Ti4], []),
                RelabelKind::Rename => self.add(&[Rn1, Rn2, Rn3], []),
            },
            Op::Of(Defined(_)) => self.add(&[Hnf], []),
            Op::Of(_) | Op::Action(_) | Op::Delta | Op::Variable(_) | Op::Slot(_) => {}
        }
        let outer = self.axioms;
        if term.op().sees_tau() {
            self.axioms = outer.without(Axioms::TAU_LAWS);
        }
        // A guarded operand of the user's operator may be the name whose right-hand side this is.
        let waits = |index| {
            !everywhere
                && matches!(term.op(), Op::Of(it @ Defined(_)) if !Rules::of(it).acts(index))
        };
        for index in inside.0.filter(|&index| !waits(index)) {
            self.path.push(index);
            self.visit(&parts[index], inside.1);
            self.path.pop();
        }
        self.axioms = outer;
    }

    fn add_summands(&mut self, summands: &[Term]) {
        if let Some(index) = summands.iter().rposition(|summand| summand.op() == Op::Delta) {
            self.add(&[A6], [index.max(1) - 1, index.max(1)]);
        }
        let mut seen = FxHashSet::default();
        if let Some(second) = summands.iter().position(|summand| !seen.insert(summand)) {
            let first = summands.iter().position(|summand| *summand == summands[second]);
            self.add(&[A3], first.into_iter().chain([second]));
        }
    }

    fn add_factor(&mut self, factors: &[Term], index: usize, everywhere: bool) {
        let (factor, rest) = (&factors[index], index..factors.len());
        match factor.op() {
            Op::Delta if rest.len() > 1 => self.add(&[A7], rest),
            Op::ALT if rest.len() > 1 => self.add(&[A4], rest),
            Op::Of(Iteration) if rest.len() > 1 && everywhere => self.add(&[Bks2], rest),
            _ => {}
        }
        match factor.op() {
            _ if index == 0 || !everywhere => {}
            Op::TAU => self.add(&[B1], [index - 1, index]),
            Op::ALT if factor.parts().iter().any(is_silent) => self.add(&[B2], [index - 1, index]),
            _ => {}
        }
    }
}
