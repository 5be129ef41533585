//! `prove`: the machine's derivations, and the check of a student's.

use super::calculations::axiom_names;
use super::failures::Refusal;
use super::standing::{Merit, Proof, Standing, cited_by, refresh};
use super::{Detail, World, Written};
use crate::base::budget::Limit;
use crate::engine::algebra::recursion::{self, Chain, Checker, Reasons, Script, Theorem};
use crate::engine::algebra::{self, Assignment, Axiom, Axioms, Derivation, Finding, Review};
use crate::engine::algebra::{Semantics, Signature, Term};
use crate::language::syntax::{Expr, Name, Outcome};
use crate::session::answer::algebra::{AlgebraAnswer, Failure, SpareAxioms};

/// RSP first looks for its equations among so many of the latest proofs, where they mostly are.
const RECENT_PROOFS: usize = 32;

pub(super) enum Search {
    Derived(Derivation),
    ByRecursion(Script),
    Failed(Failure),
}

/// A step that stands.
pub(super) struct Accepted {
    pub standing: Standing,
    /// If it takes the table's axioms alone.
    pub derivation: Option<Derivation>,
    spare: Axioms,
}

struct Rejected {
    step: usize,
    refusal: Refusal,
}

pub fn prove(
    written: &Written,
    detail: Detail,
    proofs: &mut Vec<Proof>,
    world: &mut World,
) -> Outcome<AlgebraAnswer> {
    let answer = match written.bare_equation() {
        Some(sides) => find(written, sides, detail, proofs, world),
        None => check(written, proofs, world),
    };
    answer.or_else(|fault| {
        Ok(AlgebraAnswer::UndecidedEquation { limit: fault.limit().ok_or(fault)? })
    })
}

fn find(
    written: &Written,
    sides: [&Expr; 2],
    detail: Detail,
    proofs: &mut Vec<Proof>,
    world: &mut World,
) -> Outcome<AlgebraAnswer> {
    let sides = [world.read(sides[0])?, world.read(sides[1])?];
    let search = world.search(sides.each_ref(), detail)?;
    let standing = search.standing().filter(|_| written.name.is_some());
    let answer = match search {
        Search::Derived(derivation) => {
            let chain = world.chain_of(&derivation, detail)?;
            let axioms = axiom_names(derivation.axioms());
            AlgebraAnswer::FoundDerivation { axioms, calculation: world.calculation(&chain) }
        }
        Search::ByRecursion(script) => {
            let taken: Vec<Name> = proofs.iter().filter_map(Proof::name).collect();
            AlgebraAnswer::RecursionProof(world.script(&script, written.name, &taken, detail)?)
        }
        Search::Failed(failure) => AlgebraAnswer::NoDerivation { failure },
    };
    proofs.extend(standing.map(|standing| Proof::new(written.clone(), standing, world)));
    Ok(answer)
}

fn check(written: &Written, proofs: &mut Vec<Proof>, world: &mut World) -> Outcome<AlgebraAnswer> {
    if written.links.iter().any(|(_, cited)| cited.go_beyond_the_table()) {
        refresh(cited_by(written, proofs), proofs, world)?;
    }
    let chain = world.read_chain(written, proofs)?;
    world.first_uncited = proofs.len().saturating_sub(RECENT_PROOFS);
    let mut checked = world.check_chain(&chain, proofs)?;
    world.first_uncited = 0;
    if written.cites_rsp() && !checked.as_ref().is_ok_and(|(it, _)| !it.merit.uses_the_machine) {
        refresh(0..proofs.len(), proofs, world)?;
        checked = world.check_chain(&chain, proofs)?;
    }
    match checked {
        Ok((standing, spare)) => {
            proofs.push(Proof::new(written.clone(), standing, world));
            let name = written.name.map(|name| name.to_string());
            Ok(AlgebraAnswer::CorrectProof { name, steps: chain.links.len(), spare })
        }
        Err(Rejected { step, refusal }) => {
            let before = step.checked_sub(1).map_or(&chain.start, |last| &chain.links[last].0);
            let (after, cited) = &chain.links[step];
            Ok(AlgebraAnswer::BadStep {
                step: step + 1,
                before: world.text(before),
                after: world.marked(after, before),
                objection: world.objection(refusal, [before, after], cited)?,
            })
        }
    }
}

impl Search {
    fn standing(&self) -> Option<Standing> {
        let theorem = match self {
            Search::Derived(derivation) => Theorem::derived(derivation),
            Search::ByRecursion(script) => script.theorem.clone(),
            Search::Failed(_) => return None,
        };
        Some(Standing { theorem, merit: Merit { uses_the_machine: true, ..Merit::default() } })
    }
}

impl World<'_> {
    /// Only a proof with recursion has parts, so who asks for one is spared the search for another.
    pub(super) fn search(&mut self, sides: [&Term; 2], detail: Detail) -> Outcome<Search> {
        if let Err(refusal) = self.refuse_if_unlike_operands(sides) {
            let is_refuted =
                refusal.limit().is_none() && self.holds(sides[0], sides[1]).is_ok_and(|it| !it);
            return match is_refuted {
                true => Ok(Search::Failed(self.refutation(&Assignment::default(), sides)?)),
                false => Err(refusal),
            };
        }
        let finding = match detail {
            Detail::Part(_) => algebra::judge(sides[0], sides[1], self)?,
            Detail::Usual | Detail::All => algebra::investigate(sides[0], sides[1], self)?,
        };
        let (mut limit, semantics) = match finding {
            Finding::Derived(derivation) => return Ok(Search::Derived(derivation)),
            Finding::Refuted(instance) => {
                return Ok(Search::Failed(self.refutation(&instance, sides)?));
            }
            Finding::Open { limit, semantics } => (limit, semantics),
        };
        let mut unmet = None;
        if !matches!(semantics, Semantics::Unknown(_)) {
            match recursion::prove(sides, self) {
                Ok(Ok(script)) => return Ok(Search::ByRecursion(script)),
                Ok(Err(condition)) => unmet = condition,
                Err(fault) => {
                    limit =
                        Some(fault.limit().filter(|&it| it != Limit::Interrupted).ok_or(fault)?);
                }
            }
        }
        Ok(Search::Failed(self.open(limit, unmet, semantics)?))
    }

    pub(super) fn recheck(
        &mut self,
        written: &Written,
        earlier: &[Proof],
    ) -> Outcome<Option<Standing>> {
        let chain = self.read_chain(written, earlier)?;
        if written.name.is_some() && written.bare_equation().is_some() {
            return Ok(self.search([&chain.start, chain.end()], Detail::Usual)?.standing());
        }
        self.may_run = false;
        let checked = self.check_chain(&chain, earlier);
        self.may_run = true;
        Ok(checked?.ok().map(|(standing, _)| standing))
    }

    fn check_chain(
        &mut self,
        chain: &Chain,
        earlier: &[Proof],
    ) -> Outcome<Result<(Standing, Vec<SpareAxioms>), Rejected>> {
        let theorem = Theorem::reflexive(&chain.start.flat());
        let mut whole = Standing { theorem, merit: Merit::default() };
        let mut spare = Vec::new();
        let mut before = &chain.start;
        for (step, (after, reasons)) in chain.links.iter().enumerate() {
            let accepted = match self.check_step([before, after], reasons, earlier)? {
                Ok(accepted) => accepted,
                Err(refusal) => return Ok(Err(Rejected { step, refusal })),
            };
            let Some(theorem) = whole.theorem.then(&accepted.standing.theorem) else {
                return Ok(Err(Rejected { step, refusal: Refusal::Unjustified(None) }));
            };
            whole = Standing { theorem, merit: whole.merit.and(accepted.standing.merit) };
            let axioms = axiom_names(accepted.spare);
            spare.extend((!axioms.is_empty()).then_some(SpareAxioms { step: step + 1, axioms }));
            before = after;
        }
        Ok(Ok((whole, spare)))
    }

    /// Unless the reasons are plain, the earlier proofs must have been refreshed.
    pub(super) fn check_step(
        &mut self,
        [before, after]: [&Term; 2],
        reasons: &Reasons,
        earlier: &[Proof],
    ) -> Outcome<Result<Accepted, Refusal>> {
        self.refuse_if_unlike_operands([before, after])?;
        let merit = Merit::of_step(reasons, earlier);
        let mut unmet = None;
        if !reasons.are_plain() {
            match self.checker(earlier, reasons).step(before, after, reasons) {
                Ok(Ok(justified)) => {
                    let merit = merit.with_lemmas(&justified.lemmas, earlier);
                    let standing = Standing { theorem: justified.theorem, merit };
                    return Ok(Ok(Accepted {
                        standing,
                        derivation: None,
                        spare: Axioms::default(),
                    }));
                }
                Ok(Err(condition)) => unmet = condition,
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
        Ok(match algebra::review(before, after, plain, self)? {
            Review::Valid { derivation, spare } => Ok(Accepted {
                standing: Standing { theorem: Theorem::derived(&derivation), merit },
                spare: spare.iter().chain(reasons.axioms.without(plain).iter()).collect(),
                derivation: Some(derivation),
            }),
            Review::Invalid(finding) => Err(Refusal::Found(finding)),
            Review::Unchecked(limit) => Err(Refusal::Unchecked(limit)),
        })
    }

    /// Only RSP may use a proof without citing it.
    pub(super) fn checker(&mut self, earlier: &[Proof], reasons: &Reasons) -> Checker<'_> {
        let first =
            if reasons.axioms.contains(Axiom::Rsp) { self.first_uncited } else { earlier.len() };
        let usable = reasons.lemmas.iter().copied().chain(first..earlier.len());
        let known =
            usable.filter_map(|at| Some((at, earlier[at].theorem(self)?.clone()))).collect();
        Checker::new(self, known)
    }
}
