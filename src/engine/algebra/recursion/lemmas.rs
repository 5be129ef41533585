//! Lemmas and rules as ways to rewrite a term.

use rustc_hash::{FxHashMap, FxHashSet};

use super::agreement::is_written_out;
use super::clusters::fairness;
use super::{Checker, Reasons, Theorem};
use crate::engine::algebra::matcher::matches;
use crate::engine::algebra::moves::{places, selections};
use crate::engine::algebra::spot::Spot;
use crate::engine::algebra::{Assignment, Axiom, Op, Term};
use crate::language::syntax::{Name, Outcome};

const MAX_MATCHES_AT_A_SPOT: usize = 8;

pub struct Lemmas {
    all: Vec<Theorem>,
    /// Their numbers by their sides.
    by_sides: FxHashMap<[Term; 2], usize>,
    /// Those with variables.
    open: Vec<usize>,
}

impl Lemmas {
    pub fn new(all: Vec<Theorem>) -> Lemmas {
        let by_sides = all.iter().map(|lemma| lemma.sides().clone()).zip(0..).collect();
        let open = (0..all.len()).filter(|&at| !variables(all[at].sides()).is_empty()).collect();
        Lemmas { all, by_sides, open }
    }

    pub fn all(&self) -> &[Theorem] {
        &self.all
    }

    pub fn instance(&self, x: &Term, y: &Term) -> Option<Theorem> {
        self.find(x, y).map(|(_, theorem)| theorem)
    }

    /// `x = y` as an instance of a lemma, read either way, and the number of that lemma.
    pub fn find(&self, x: &Term, y: &Term) -> Option<(usize, Theorem)> {
        let forward = |sides: [&Term; 2]| {
            if let Some(&at) = self.by_sides.get(&sides.map(Term::clone)) {
                return Some((at, self.all[at].clone()));
            }
            self.open.iter().rev().find_map(|&at| {
                let [left, right] = self.all[at].sides();
                let mut found = instances(&self.all[at], &[[left, sides[0]], [right, sides[1]]]);
                Some((at, found.pop()?))
            })
        };
        forward([x, y]).or_else(|| forward([y, x]).map(|(at, theorem)| (at, theorem.reversed())))
    }
}

fn variables(terms: &[Term]) -> Vec<Op> {
    let mut seen = FxHashSet::default();
    let ops = terms.iter().flat_map(Term::descendants).map(Term::op);
    ops.filter(|&op| matches!(op, Op::Variable(_)) && seen.insert(op)).collect()
}

/// Those in which each pattern becomes its term, and no variable is left to choose.
pub(super) fn instances(lemma: &Theorem, pairs: &[[&Term; 2]]) -> Vec<Theorem> {
    let holes = variables(lemma.sides());
    let name = |hole: &Op| if let Op::Variable(name) = *hole { Some(name) } else { None };
    let names: Vec<Name> = holes.iter().filter_map(name).collect();
    let found = matches(pairs, &holes, MAX_MATCHES_AT_A_SPOT).into_iter();
    let assignments = found.map(|values| Assignment(names.iter().copied().zip(values).collect()));
    assignments.map(|assignment| lemma.instance(&assignment)).collect()
}

/// One use of a lemma or rule.
#[derive(Debug, Clone)]
pub struct Rewrite {
    pub spot: Spot,
    /// From the whole term to what it becomes.
    pub theorem: Theorem,
}

impl Checker<'_> {
    /// In the order of the text, each result once. With KFAR or CFAR, the lemmas serve that rule.
    pub fn rewrites(
        &mut self,
        term: &Term,
        reasons: &Reasons,
        backward: bool,
    ) -> Outcome<Vec<Rewrite>> {
        let lemmas = self.cited(reasons, &[term])?;
        let rule = fairness(reasons.axioms);
        let mut found = Vec::new();
        let mut add = |spot: Spot, theorem: Theorem| {
            found.extend(theorem.inside(term, &spot).map(|theorem| Rewrite { theorem, spot }));
        };
        for (path, node) in places(term) {
            self.signature.budget().tick()?;
            for lemma in lemmas.iter().filter(|_| rule.is_none()) {
                let lemma = if backward { lemma.clone().reversed() } else { lemma.clone() };
                let mut picks = node.occurrences(lemma.left());
                if !variables(lemma.sides()).is_empty() {
                    picks.extend(selections(node));
                }
                for spot in picks.into_iter().map(|picked| Spot::new(&path, picked)) {
                    let instances = instances(&lemma, &[[lemma.left(), &term.at(&spot)]]);
                    instances.into_iter().for_each(|instance| add(spot.clone(), instance));
                }
            }
            if backward {
                continue;
            }
            if reasons.axioms.contains(Axiom::Hnf)
                && !is_written_out(node)
                && let Some(expansion) = self.expansion(node)?
            {
                add(Spot::new(&path, []), expansion);
            }
            let factors = if node.op() == Op::SEQ { node.parts() } else { &[] };
            for (index, pair) in factors.windows(2).enumerate() {
                if let Some(rule) = rule
                    && let Ok(fair) = self.fair(&pair[1], rule, &lemmas)?
                    && let Some(theorem) = self.prefixed(&Theorem::reflexive(&pair[0]), &fair)?
                {
                    add(Spot::new(&path, [index, index + 1]), theorem);
                }
            }
        }
        let mut seen = FxHashSet::from_iter([term.clone()]);
        found.retain(|Rewrite { theorem, .. }| {
            theorem.right().clone().within_limits().is_ok() && seen.insert(theorem.right().clone())
        });
        Ok(found)
    }
}
