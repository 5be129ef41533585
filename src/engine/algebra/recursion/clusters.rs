//! Finding the cluster of a term, for KFAR and CFAR.

use super::agreement::{Agreement, Proved, after_tau};
use super::theorem::Cluster;
use super::{Checker, Theorem, Unmet};
use crate::base::budget::Limit;
use crate::engine::algebra::guards::Guardedness;
use crate::engine::algebra::{Axiom, Axioms, Op, Term};
use crate::language::operators::RelabelId;
use crate::language::syntax::Outcome;
use crate::systems::lts::{Frontier, Label, Lts, State};

/// In all the terms that are expanded at once. Terms that grow for ever end here.
pub const MAX_SYMBOLS_EXPANDED: usize = 20_000_000;

/// What fair abstraction makes of a term that lies on a cycle.
#[derive(Clone)]
pub enum Fairness {
    Fair { theorem: Theorem, is_one_cycle: bool },
    NotGuarded(Guardedness),
    OnlyTau,
}

pub fn count_symbols(symbols: &mut usize, term: &Term) -> Result<(), Limit> {
    *symbols += term.size();
    match *symbols > MAX_SYMBOLS_EXPANDED {
        true => Err(Limit::Fixed { max: MAX_SYMBOLS_EXPANDED, unit: "symbols in an expansion" }),
        false => Ok(()),
    }
}

/// The rule for fair abstraction among these. CFAR can do all that KFAR can.
pub fn fairness(axioms: Axioms) -> Option<Axiom> {
    [Axiom::Cfar, Axiom::Kfar].into_iter().find(|&rule| axioms.contains(rule))
}

impl Checker<'_> {
    /// `tau . term = tau . exits`.
    pub(super) fn fair(
        &mut self,
        term: &Term,
        rule: Axiom,
        lemmas: &[Theorem],
    ) -> Outcome<Result<Theorem, Unmet>> {
        let found = match self.cluster_by_lemmas(term, lemmas)? {
            None => self.cluster(term)?,
            found => found,
        };
        Ok(match found {
            Some(Fairness::Fair { is_one_cycle: false, .. }) if rule == Axiom::Kfar => {
                Err(Unmet::SeveralCycles(term.clone()))
            }
            Some(Fairness::Fair { theorem, .. }) => Ok(theorem),
            Some(Fairness::NotGuarded(guardedness)) => Err(Unmet::NotGuarded(rule, guardedness)),
            Some(Fairness::OnlyTau) => Err(Unmet::OnlyTau(rule, term.clone())),
            None => Err(Unmet::NoCluster(rule, term.clone())),
        })
    }

    /// By first steps. This settles all terms that the term reaches silently.
    fn cluster(&mut self, term: &Term) -> Outcome<Option<Fairness>> {
        let equations = self.reached_internally(term, None, &mut |checker, term| {
            if checker.clusters.contains_key(term) { Ok(None) } else { checker.expansion(term) }
        })?;
        self.clusters.extend(equations.iter().map(|equation| (equation.left().clone(), None)));
        for members in components(equations, &mut Label::is_tau) {
            let is_one_cycle = is_one_cycle(&Cluster::of(&members, &mut Label::is_tau));
            let terms: Vec<Term> = members.iter().map(|member| member.left().clone()).collect();
            let fair = |theorem| Fairness::Fair { theorem, is_one_cycle };
            let found = match Theorem::fair(&terms, &mut self.expander, self.signature)? {
                Some(theorems) => theorems.into_iter().map(fair).collect(),
                None => {
                    let calls: Vec<u32> = terms.iter().flat_map(Term::calls).collect();
                    vec![Fairness::NotGuarded(self.signature.guardedness(&calls)?); terms.len()]
                }
            };
            self.clusters.extend(terms.into_iter().zip(found.into_iter().map(Some)));
        }
        Ok(self.clusters.get(term).cloned().flatten())
    }

    /// For `hide(I, x)`, where a lemma gives the equation of `x` or of a term on its way.
    fn cluster_by_lemmas(&mut self, term: &Term, lemmas: &[Theorem]) -> Outcome<Option<Fairness>> {
        let (Some(set), [start], [_, ..]) = (term.op().hidden_set(), term.parts(), lemmas) else {
            return Ok(None);
        };
        let oriented = lemmas.iter().flat_map(|lemma| [lemma.clone(), lemma.clone().reversed()]);
        let begins = |side: &Term| side.summands().any(|summand| summand.split_action().is_some());
        let oriented: Vec<Theorem> = oriented.filter(|lemma| begins(lemma.right())).collect();
        let mut has_used_one = false;
        let equations = self.reached_internally(start, Some(set), &mut |checker, term| {
            let lemma = oriented.iter().find(|lemma| lemma.left() == term).cloned();
            has_used_one |= lemma.is_some();
            if lemma.is_some() { Ok(lemma) } else { checker.expansion(term) }
        })?;
        let mut is_internal = |action: Label| action.is_tau() || self.signature.covers(set, action);
        let mut all = components(equations, &mut is_internal).into_iter();
        let Some(members) = all.find(|members| has_used_one && members[0].left() == start) else {
            return Ok(None);
        };
        let is_one_cycle = is_one_cycle(&Cluster::of(&members, &mut is_internal));
        Ok(Some(match Theorem::fair_under_hiding(&members, set, self.signature) {
            Some(mut theorems) => Fairness::Fair { theorem: theorems.swap_remove(0), is_one_cycle },
            None => Fairness::OnlyTau,
        }))
    }

    /// The equations of the terms that τ and the actions of the set lead to, nearest first.
    fn reached_internally(
        &mut self,
        start: &Term,
        set: Option<RelabelId>,
        equation: &mut Equations,
    ) -> Outcome<Vec<Theorem>> {
        let mut terms = Frontier::<Term>::new([start.clone()]);
        let mut equations = Vec::new();
        let mut symbols = 0;
        while let Some((index, term)) = terms.visit() {
            self.signature.budget().admit(index)?;
            count_symbols(&mut symbols, &term)?;
            let Some(equation) = equation(self, &term)? else { continue };
            for (action, rest) in equation.right().summands().filter_map(Term::split_action) {
                if action.is_tau() || set.is_some_and(|set| self.signature.covers(set, action)) {
                    terms.add(rest);
                }
            }
            equations.push(equation);
        }
        Ok(equations)
    }
}

type Equations<'a> = dyn FnMut(&mut Checker, &Term) -> Outcome<Option<Theorem>> + 'a;

/// The equations that lie on cycles, grouped and each group in the order given.
fn components(
    equations: Vec<Theorem>,
    is_internal: &mut dyn FnMut(Label) -> bool,
) -> Vec<Vec<Theorem>> {
    let graph: Lts = Cluster::of(&equations, is_internal).inside;
    let (component, count) = graph.components(|_| true);
    let mut groups = vec![Vec::new(); count];
    for (index, equation) in equations.into_iter().enumerate() {
        let edges = graph.edges(State::at(index));
        if edges.iter().any(|edge| component[edge.target.index()] == component[index]) {
            groups[component[index] as usize].push(equation);
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn is_one_cycle(cluster: &Cluster) -> bool {
    cluster.inside.transition_count() == cluster.inside.state_count()
}

impl Agreement {
    /// `tau . x = tau . y`, where `y` has the exits of the cluster of `x`.
    pub(super) fn by_cluster(&mut self, x: &Term, y: &Term, checker: &mut Checker) -> Proved {
        let Some(rule) = fairness(self.axioms) else { return Ok(None) };
        let fair = match checker.fair(x, rule, self.lemmas.all())? {
            Ok(fair) => fair,
            Err(unmet) => return Ok(self.note(unmet)),
        };
        let Some((_, exits)) = fair.right().split_action() else { return Ok(None) };
        let own = checker.fair(y, rule, self.lemmas.all())?.ok();
        let targets = [Theorem::reflexive(&after_tau(y))].into_iter().chain(own);
        // The exits may be written in any form that has the same first steps.
        let mut expanding = Agreement::new(Axiom::Hnf.into(), Vec::new());
        for target in targets {
            let sides = [fair.right().clone(), target.right().clone()];
            if let Some(same) = expanding.between(&sides, checker)? {
                self.has_used_a_rule = true;
                return Ok(fair.then(&same).and_then(|it| it.then(&target.reversed())));
            }
        }
        Ok(self.note(Unmet::OtherExits { rule, term: x.clone(), exits }))
    }

    /// That some term lies on no cycle says least.
    fn note(&mut self, unmet: Unmet) -> Option<Theorem> {
        let says_little = |unmet: &Unmet| matches!(unmet, Unmet::NoCluster(..));
        if self.unmet.as_ref().is_none_or(|first| says_little(first) && !says_little(&unmet)) {
            self.unmet = Some(unmet);
        }
        None
    }

    pub(super) fn unmet_by_cluster(
        &mut self,
        sides: &[Term; 2],
        checker: &mut Checker,
    ) -> Outcome<Option<Unmet>> {
        let Some(rule) = fairness(self.axioms) else { return Ok(None) };
        let is_after_step = |side: &Term| side.op() == Op::SEQ && side.split_action().is_some();
        for side in sides[0].differences(&sides[1]).iter().flatten().filter(|it| !is_after_step(it))
        {
            let fair = checker.fair(side, rule, self.lemmas.all())?;
            self.note(fair.map_or_else(|unmet| unmet, |_| Unmet::AtTheRoot(rule, side.clone())));
        }
        Ok(self.unmet.take())
    }
}
