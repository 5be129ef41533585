//! Looks for a proof of an equation, and checks one that the user has written.

use super::standing::{Proof, ProofEffort, Standing, cited_by, refresh};
use super::{ProofContext, Proofs, WrittenProof};
use crate::base::budget::Limit;
use crate::engine::algebra::recursion::{self, Chain, Checker, Reasons, Script, Theorem, Unmet};
use crate::engine::algebra::{self, Assignment, Axiom, Axioms, Derivation, Finding, Review};
use crate::engine::algebra::{Semantics, Signature, Term};
use crate::language::syntax::Outcome;

/// RSP first looks for its equations among so many of the latest proofs, where they mostly are.
const RECENT_PROOFS: usize = 32;

/// What came of looking for a proof.
pub enum Attempt {
    Derived(Derivation),
    /// By getting rid of the user's operators on both sides.
    Eliminated(Chain, Theorem),
    ByRecursion(Script),
    Failed(Unproved),
}

pub enum Unproved {
    Refuted(Assignment),
    Open { limit: Option<Limit>, unmet: Option<Unmet>, semantics: Semantics },
}

/// A step that stands.
pub(super) struct Accepted {
    pub standing: Standing,
    /// If it takes the table's axioms alone.
    pub derivation: Option<Derivation>,
    spare: Axioms,
}

/// Why a step was not accepted.
pub enum Refusal {
    /// What is known of its equation.
    Found(Finding),
    /// With the condition of a rule that it does not meet, if there is one to name.
    Unjustified(Option<Unmet>),
    Unchecked(Limit),
    /// It is right, but not `strictly`.
    Loose,
}

pub struct Rejected {
    pub step: usize,
    pub refusal: Refusal,
}

/// What a chain proves, and for each step the axioms that it cites and does not need.
type Checked = Result<(Theorem, Vec<Axioms>), Rejected>;

impl Attempt {
    /// Only a proof with recursion has parts, so who `wants_parts` is spared the search for another.
    pub fn at(
        sides: [&Term; 2],
        wants_parts: bool,
        context: &mut ProofContext,
    ) -> Outcome<Attempt> {
        if let Err(refusal) = context.refuse_if_unlike_operands(sides) {
            if refusal.limit().is_none() && context.holds(sides[0], sides[1]).is_ok_and(|it| !it) {
                return Ok(Attempt::Failed(Unproved::Refuted(Assignment::default())));
            }
            return Err(refusal);
        }
        let look = if wants_parts { algebra::judge } else { algebra::investigate };
        let (mut limit, semantics) = match look(sides[0], sides[1], context)? {
            Finding::Derived(derivation) => return Ok(Attempt::Derived(derivation)),
            Finding::Refuted(instance) => return Ok(Attempt::Failed(Unproved::Refuted(instance))),
            Finding::Open { limit, semantics } => (limit, semantics),
        };
        if !wants_parts && let Some(found) = context.by_elimination(sides)? {
            return Ok(found);
        }
        let mut unmet = None;
        if !matches!(semantics, Semantics::Unknown { .. }) {
            match recursion::prove(sides, context) {
                Ok(Ok(script)) => return Ok(Attempt::ByRecursion(script)),
                Ok(Err(condition)) => unmet = condition,
                Err(fault) => {
                    limit =
                        Some(fault.limit().filter(|&it| it != Limit::Interrupted).ok_or(fault)?);
                }
            }
        }
        Ok(Attempt::Failed(Unproved::Open { limit, unmet, semantics }))
    }

    fn standing(&self) -> Option<Standing> {
        let theorem = match self {
            Attempt::Derived(derivation) => Theorem::derived(derivation),
            Attempt::Eliminated(_, theorem) => theorem.clone(),
            Attempt::ByRecursion(script) => script.theorem.clone(),
            Attempt::Failed(_) => return None,
        };
        let effort = ProofEffort { uses_the_machine: true, ..ProofEffort::default() };
        Some(Standing { theorem, effort })
    }
}

impl Proofs {
    /// Keeps an equation that has a name, if a proof of it was found.
    pub fn keep_found(
        &mut self,
        written: &WrittenProof,
        attempt: &Attempt,
        context: &ProofContext,
    ) {
        if let Some(standing) = attempt.standing().filter(|_| written.name.is_some()) {
            self.0.push(Proof::new(written.clone(), standing, context));
        }
    }

    /// Keeps the proof if it stands.
    pub fn check(
        &mut self,
        written: &WrittenProof,
        context: &mut ProofContext,
    ) -> Outcome<(Chain, Checked)> {
        let proofs = &mut self.0;
        if written.links.iter().any(|(_, cited)| cited.go_beyond_the_table()) {
            refresh(cited_by(written, proofs), proofs, context)?;
        }
        let chain = context.read_chain(written, proofs)?;
        let recent = Earlier { proofs, first_uncited: proofs.len().saturating_sub(RECENT_PROOFS) };
        let mut checked = recent.check_chain(&chain, context)?;
        if written.cites_rsp() && !checked.as_ref().is_ok_and(|(it, _)| !it.effort.uses_the_machine)
        {
            refresh(0..proofs.len(), proofs, context)?;
            checked = Earlier::all(proofs).check_chain(&chain, context)?;
        }
        if written.is_strict
            && checked.is_ok()
            && let Some(step) = context.first_loose_step(&chain, proofs)?
        {
            checked = Err(Rejected { step, refusal: Refusal::Loose });
        }
        let checked = checked.map(|(standing, spare)| {
            let theorem = standing.theorem.clone();
            proofs.push(Proof::new(written.clone(), standing, context));
            (theorem, spare)
        });
        Ok((chain, checked))
    }
}

pub(super) fn recheck(
    written: &WrittenProof,
    earlier: &[Proof],
    context: &mut ProofContext,
) -> Outcome<Option<Standing>> {
    let chain = context.read_chain(written, earlier)?;
    if written.name.is_some() && written.bare_equation().is_some() {
        return Ok(Attempt::at([&chain.start, chain.end()], false, context)?.standing());
    }
    let checked = context.without_running(|it| Earlier::all(earlier).check_chain(&chain, it))?;
    Ok(checked.ok().map(|(standing, _)| standing))
}

/// The proofs that a step may rest on.
pub(super) struct Earlier<'a> {
    proofs: &'a [Proof],
    /// The number of the oldest that RSP may use without citing it.
    first_uncited: usize,
}

impl Earlier<'_> {
    pub fn all(proofs: &[Proof]) -> Earlier<'_> {
        Earlier { proofs, first_uncited: 0 }
    }

    fn check_chain(
        &self,
        chain: &Chain,
        context: &mut ProofContext,
    ) -> Outcome<Result<(Standing, Vec<Axioms>), Rejected>> {
        let theorem = Theorem::reflexive(&chain.start.flat());
        let mut whole = Standing { theorem, effort: ProofEffort::default() };
        let mut spare = Vec::new();
        let mut before = &chain.start;
        for (step, (after, reasons)) in chain.links.iter().enumerate() {
            let accepted = match self.check_step([before, after], reasons, context)? {
                Ok(accepted) => accepted,
                Err(refusal) => return Ok(Err(Rejected { step, refusal })),
            };
            let Some(theorem) = whole.theorem.then(&accepted.standing.theorem) else {
                return Ok(Err(Rejected { step, refusal: Refusal::Unjustified(None) }));
            };
            whole = Standing { theorem, effort: whole.effort.and(accepted.standing.effort) };
            spare.push(accepted.spare);
            before = after;
        }
        Ok(Ok((whole, spare)))
    }

    /// Unless the reasons are plain, the earlier proofs must have been refreshed.
    pub fn check_step(
        &self,
        [before, after]: [&Term; 2],
        reasons: &Reasons,
        context: &mut ProofContext,
    ) -> Outcome<Result<Accepted, Refusal>> {
        context.refuse_if_unlike_operands([before, after])?;
        let effort = ProofEffort::of_step(reasons, self.proofs);
        let mut unmet = None;
        if !reasons.are_plain() {
            match self.checker(reasons, context).step(before, after, reasons) {
                Ok(Ok(justified))
                    if *justified.theorem.sides() == [before.flat(), after.flat()] =>
                {
                    let effort = effort.with_lemmas(&justified.lemmas, self.proofs);
                    let standing = Standing { theorem: justified.theorem, effort };
                    return Ok(Ok(Accepted {
                        standing,
                        derivation: None,
                        spare: Axioms::default(),
                    }));
                }
                Ok(outcome) => unmet = outcome.err().flatten(),
                Err(fault) => match fault.limit() {
                    Some(limit @ Limit::Fixed { .. }) => return Ok(Err(Refusal::Unchecked(limit))),
                    _ => return Err(fault),
                },
            }
        }
        let plain = reasons.axioms.without(Axioms::FOR_RECURSION);
        if unmet.is_some()
            || plain.is_empty() && !reasons.are_plain() && before.flat() != after.flat()
        {
            return Ok(Err(Refusal::Unjustified(unmet)));
        }
        Ok(match algebra::review(before, after, plain, context)? {
            Review::Valid { derivation, spare } => Ok(Accepted {
                standing: Standing { theorem: Theorem::derived(&derivation), effort },
                spare: spare.iter().chain(reasons.axioms.without(plain).iter()).collect(),
                derivation: Some(derivation),
            }),
            Review::Invalid(finding) => Err(Refusal::Found(finding)),
            Review::Unchecked(limit) => Err(Refusal::Unchecked(limit)),
        })
    }

    /// Only RSP may use a proof without citing it.
    pub fn checker<'c>(&self, reasons: &Reasons, context: &'c mut ProofContext) -> Checker<'c> {
        let end = self.proofs.len();
        let first = if reasons.axioms.contains(Axiom::Rsp) { self.first_uncited } else { end };
        let usable = reasons.lemmas.iter().copied().chain(first..end);
        let known =
            usable.filter_map(|at| Some((at, self.proofs[at].theorem(context)?.clone()))).collect();
        Checker::new(context, known)
    }
}
