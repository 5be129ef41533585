//! The proofs that stand, and their checking again after the definitions have changed.

use std::collections::BTreeSet;

use serde::Serialize;

use super::checking::recheck;
use super::{ProofContext, WrittenProof};
use crate::base::budget::Limit;
use crate::engine::algebra::recursion::{Reasons, Theorem};
use crate::engine::algebra::{self, Axiom, Axioms, Signature, Term};
use crate::language::syntax::{Expr, Name, Outcome};

use crate::systems::lts::Frontier;

/// Oldest first. Reasons cite them by their place.
#[derive(Clone, Default)]
pub struct Proofs(pub(super) Vec<Proof>);

/// A chain that passed the checker, or a named equation for which a proof was found.
///
/// It counts only under the definitions that it was checked with. After a change it is checked again
/// before it is used, and with it all that it may cite.
#[derive(Clone)]
pub(super) struct Proof {
    written: WrittenProof,
    /// The engine's generation, which changes with any definition that the check has looked at.
    checked_in: usize,
    standing: Option<Standing>,
}

#[derive(Clone)]
pub(super) struct Standing {
    pub theorem: Theorem,
    pub effort: ProofEffort,
}

/// How much of the work the author did.
#[derive(Clone, Copy, Default)]
pub(super) struct ProofEffort {
    /// The most axioms that one step cites, in the proof or in a lemma that it rests on.
    pub widest_step: usize,
    pub uses_first_steps: bool,
    pub uses_the_machine: bool,
}

impl ProofEffort {
    pub fn of_step(reasons: &Reasons, earlier: &[Proof]) -> ProofEffort {
        let cited = reasons.axioms;
        let by_first_steps = [Axiom::Hnf, Axiom::Kfar, Axiom::Cfar];
        let own = ProofEffort {
            widest_step: cited.without(Axioms::REARRANGING).iter().count() + reasons.laws.len(),
            uses_first_steps: by_first_steps.into_iter().any(|rule| cited.contains(rule)),
            uses_the_machine: false,
        };
        own.with_lemmas(&reasons.lemmas, earlier)
    }

    pub fn with_lemmas(self, lemmas: &[usize], earlier: &[Proof]) -> ProofEffort {
        let lemmas = lemmas.iter().filter_map(|&lemma| earlier[lemma].standing.as_ref());
        lemmas.fold(self, |effort, lemma| effort.and(lemma.effort))
    }

    pub fn and(self, other: ProofEffort) -> ProofEffort {
        ProofEffort {
            widest_step: self.widest_step.max(other.widest_step),
            uses_first_steps: self.uses_first_steps || other.uses_first_steps,
            uses_the_machine: self.uses_the_machine || other.uses_the_machine,
        }
    }
}

impl Proof {
    pub(super) fn new(written: WrittenProof, standing: Standing, context: &ProofContext) -> Proof {
        Proof { written, checked_in: context.generation(), standing: Some(standing) }
    }

    pub(super) fn name(&self) -> Option<Name> {
        self.written.name
    }

    pub(super) fn written(&self) -> &WrittenProof {
        &self.written
    }

    fn is_fresh(&self, context: &ProofContext) -> bool {
        self.checked_in == context.generation()
    }

    /// `None` if it no longer holds, or was not checked since the last change.
    pub(super) fn theorem(&self, context: &ProofContext) -> Option<&Theorem> {
        self.standing.as_ref().filter(|_| self.is_fresh(context)).map(|it| &it.theorem)
    }
}

/// The numbers of the lemmas that a proof cites by name.
pub(super) fn cited_by(written: &WrittenProof, earlier: &[Proof]) -> Vec<usize> {
    let lemmas = written.links.iter().flat_map(|(_, cited)| &cited.lemmas);
    lemmas
        .filter_map(|it| earlier.iter().rposition(|proof| proof.name() == Some(it.name)))
        .collect()
}

/// Checks these proofs again if they are from before the last change, and first what they rest on.
pub(super) fn refresh(
    wanted: impl IntoIterator<Item = usize>,
    proofs: &mut [Proof],
    context: &mut ProofContext,
) -> Outcome<()> {
    let is_stale = |&number: &usize| !proofs[number].is_fresh(context);
    let mut pending = BTreeSet::from_iter(wanted.into_iter().filter(is_stale));
    let mut stale = Vec::new();
    while let Some(number) = pending.pop_last() {
        stale.push(number);
        let written = &proofs[number].written;
        if written.cites_rsp() {
            stale.extend((0..number).rev().filter(is_stale));
            break;
        }
        pending.extend(cited_by(written, &proofs[..number]).into_iter().filter(is_stale));
    }
    for number in stale.into_iter().rev() {
        let (earlier, [proof, ..]) = proofs.split_at_mut(number) else { continue };
        proof.standing = match recheck(&proof.written, earlier, context) {
            Err(fault) if matches!(fault.limit(), None | Some(Limit::Fixed { .. })) => None,
            standing => standing?,
        };
        proof.checked_in = context.generation();
    }

    Ok(())
}

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Shortcut {
    /// HNF, KFAR or CFAR, where the table's axioms suffice.
    FirstSteps,
    /// A lemma that `prove` has found by itself.
    FoundLemma,
    /// HNF, where the exercise gives axioms of its own.
    Rules,
    /// An axiom that the user has added, and the exercise has not given.
    OwnAxiom,
    /// A use of A1, A2 or A5 that is left unsaid, where `strictly` asks for them.
    Rearranging,
}

/// What the chains for an equation are worth.
#[derive(Default)]
pub struct Credit {
    /// Of the best chain that takes no shortcut.
    pub widest_step: Option<usize>,
    /// Of the latest that does take one.
    pub shortcut: Option<Shortcut>,
}

impl Proofs {
    pub fn names(&self) -> Vec<Option<Name>> {
        self.0.iter().map(Proof::name).collect()
    }

    /// `None` if it no longer holds, or was not checked since the last change.
    pub fn theorem(&self, number: usize, context: &ProofContext) -> Option<&Theorem> {
        self.0[number].theorem(context)
    }

    /// Looks at the user's proofs of this equation, from either side. Older ones are checked again only if
    /// each of the others has a step that is wider than `allowed`.
    pub fn credit(
        &mut self,
        sides: &[Expr; 2],
        allowed: usize,
        is_strict: bool,
        context: &mut ProofContext,
    ) -> Outcome<Credit> {
        let sides = [context.read(&sides[0])?, context.read(&sides[1])?];
        let credit = self.credit_among_fresh(&sides, is_strict, context)?;
        if credit.widest_step.is_some_and(|widest| widest <= allowed) {
            return Ok(credit);
        }
        refresh(0..self.0.len(), &mut self.0, context)?;
        self.credit_among_fresh(&sides, is_strict, context)
    }

    /// Whether a proof that stands has just these ends, and names every use of A1, A2 and A5, as
    /// each lemma of it does.
    fn is_strict(
        &self,
        number: usize,
        [left, right]: &[Term; 2],
        context: &mut ProofContext,
    ) -> Outcome<bool> {
        let [first, last] = context.ends(&self.0[number].written)?;
        let are_ends = |first, last| {
            Outcome::Ok(
                algebra::is_written_alike(first, left)? && algebra::is_written_alike(last, right)?,
            )
        };
        if !are_ends(&first, &last)? && !are_ends(&last, &first)? {
            return Ok(false);
        }
        let mut proofs = Frontier::<usize>::new([number]);
        while let Some((_, number)) = proofs.visit() {
            let chain = context.read_chain(&self.0[number].written, &self.0[..number])?;
            if context.first_loose_step(&chain, &self.0)?.is_some() {
                return Ok(false);
            }
            proofs.extend(chain.links.into_iter().flat_map(|(_, reasons)| reasons.lemmas));
        }
        Ok(true)
    }

    fn credit_among_fresh(
        &self,
        sides: &[Term; 2],
        is_strict: bool,
        context: &mut ProofContext,
    ) -> Outcome<Credit> {
        let [left, right] = &sides.each_ref().map(Term::flat);
        let mut credit = Credit::default();
        for (number, proof) in self.0.iter().enumerate() {
            let Some([first, last]) = proof.theorem(context).map(Theorem::sides) else { continue };
            let fits = first == left && last == right || first == right && last == left;
            let Some(Standing { effort, theorem }) = proof.standing.as_ref().filter(|_| fits)
            else {
                continue;
            };
            let given = Vec::from_iter(context.engine().store().given_axioms());
            let has_own_axiom = theorem.assumptions().iter().any(|name| !given.contains(name));
            if effort.uses_the_machine {
                let is_chain = proof.written.bare_equation().is_none();
                credit.shortcut = is_chain.then_some(Shortcut::FoundLemma).or(credit.shortcut);
            } else if has_own_axiom {
                credit.shortcut = Some(Shortcut::OwnAxiom);
            } else if is_strict && !self.is_strict(number, sides, context)? {
                credit.shortcut = Some(Shortcut::Rearranging);
            } else if effort.uses_first_steps
                && is_elementary(left, context)?
                && is_elementary(right, context)?
            {
                // HNF stands for many axioms at once. Where they suffice, they must be named.
                credit.shortcut =
                    Some(if given.is_empty() { Shortcut::FirstSteps } else { Shortcut::Rules });
            } else {
                credit.widest_step =
                    credit.widest_step.into_iter().chain([effort.widest_step]).min();
            }
        }
        Ok(credit)
    }
}

/// Whether the term is free of recursion, iteration and systems, also behind its names; and of
/// operators of the user's, unless the exercise gives axioms.
fn is_elementary(term: &Term, context: &mut ProofContext) -> Outcome<bool> {
    let has_axioms = context.engine().store().given_axioms().next().is_some();
    let needs_rules = |term: &Term| !has_axioms && term.has_defined_operator();
    if needs_rules(term) || !algebra::is_finite(term, context)? {
        return Ok(false);
    }
    let mut calls = Frontier::<u32>::new(term.calls());
    while let Some((_, call)) = calls.visit() {
        let Some(body) = context.unfold(call)?.filter(|it| !needs_rules(it)) else {
            return Ok(false);
        };
        calls.extend(body.calls());
    }
    Ok(true)
}
