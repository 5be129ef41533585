//! The verdict on an equation, and on a step of a student's proof.

use serde::Serialize;

use super::laws::{Trial, try_instances};
use super::rearrange::rearrangement;
use super::search::{ProofSearch, used};
use super::{Assignment, Axioms, Derivation, Signature, Term};
use crate::base::budget::Limit;
use crate::language::syntax::Outcome;

pub enum Finding {
    Derived(Derivation),
    /// The assignment is empty for a closed equation.
    Refuted(Assignment),
    /// Neither. `limit` is what stopped the search for a derivation, if anything did.
    Open {
        limit: Option<Limit>,
        semantics: Semantics,
    },
}

/// What the transition rules say of an equation that they do not refute.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Semantics {
    Holds,
    NotRefuted { instances: usize },
    Unknown { limit: Limit },
}

pub fn investigate(left: &Term, right: &Term, signature: &mut dyn Signature) -> Outcome<Finding> {
    let mut search = ProofSearch::new(signature);
    let flat = [left.flat(), right.flat()];
    let steps =
        if flat[0] == flat[1] { Some(Vec::new()) } else { search.shortest(&flat[0], &flat[1])? };
    let limit = search.limit;
    if let Some(steps) = steps {
        return Ok(Finding::Derived(Derivation::checked([left, right], steps, signature)?));
    }
    Ok(match judge(left, right, signature)? {
        Finding::Open { semantics, .. } => Finding::Open { limit, semantics },
        refuted => refuted,
    })
}

/// By the transition rules alone, without looking for a derivation.
pub fn judge(left: &Term, right: &Term, signature: &mut dyn Signature) -> Outcome<Finding> {
    let semantics = match try_instances([left, right], usize::MAX, signature) {
        Ok(Trial::Refuted(assignment)) => return Ok(Finding::Refuted(assignment)),
        Ok(Trial::Holds) => Semantics::Holds,
        Ok(Trial::NotRefuted(instances)) => Semantics::NotRefuted { instances },
        Err(fault) => Semantics::Unknown {
            limit: fault.limit().filter(|&limit| limit != Limit::Interrupted).ok_or(fault)?,
        },
    };
    Ok(Finding::Open { limit: None, semantics })
}

pub enum Review {
    /// `spare` are the cited axioms that were not needed.
    Valid { derivation: Derivation, spare: Axioms },
    /// The cited axioms were not seen to give the step; this is what is known of it.
    Invalid(Finding),
    /// Too large to tell.
    Unchecked(Limit),
}

/// A step may use the cited axioms any number of times, in either direction, modulo A1, A2 and A5.
pub fn review(
    before: &Term,
    after: &Term,
    cited: Axioms,
    signature: &mut dyn Signature,
) -> Outcome<Review> {
    let (flat, rewriting) = ([before.flat(), after.flat()], cited.without(Axioms::REARRANGING));
    let mut search = ProofSearch::new(signature);
    let steps = if flat[0] == flat[1] {
        // A step that only rearranges needs no reason, but one that is given must be a right one.
        let needed = rearrangement(before, after);
        (cited.is_empty() || needed.is_empty() || needed.without(cited) != needed).then(Vec::new)
    } else {
        search.using(&flat[0], &flat[1], rewriting)?
    };
    let limit = search.limit;
    if let Some(steps) = steps {
        let spare = rewriting.without(used(&steps));
        let derivation = Derivation::checked([before, after], steps, signature)?;
        return Ok(Review::Valid { derivation, spare });
    }
    Ok(match (investigate(before, after, signature)?, limit) {
        (Finding::Derived(derivation), _)
            if !derivation.steps().is_empty() && derivation.axioms().without(cited).is_empty() =>
        {
            Review::Valid { spare: rewriting.without(derivation.axioms()), derivation }
        }
        (finding @ Finding::Refuted(_), _) | (finding, None) => Review::Invalid(finding),
        (_, Some(limit)) => Review::Unchecked(limit),
    })
}
