//! Normal forms, proofs and solutions for terms with operators of the user's.

use super::{Attempt, ProofContext};
use crate::base::budget::Limit;
use crate::engine::algebra::guards::Guardedness;
use crate::engine::algebra::recursion::{Chain, Checker, Theorem};
use crate::engine::algebra::{self, Signature, Term};
use crate::engine::explore::shallowly;
use crate::engine::process;
use crate::language::syntax::{Name, Outcome};
use crate::systems::equivalence::Property;

pub struct Eliminated {
    pub chain: Chain,
    pub theorem: Theorem,
    /// The number of actions to which the term was expanded, unless that was all the way.
    pub depth: Option<usize>,
}

impl ProofContext<'_> {
    /// Without a `depth`: all the way if that ends, and else to head normal form.
    pub fn eliminate(
        &mut self,
        term: &Term,
        depth: Option<usize>,
        laws: &[Name],
    ) -> Outcome<Eliminated> {
        let mut depth =
            if depth.is_some() || self.comes_to_an_end(term)? { depth } else { Some(1) };
        let mut found = Checker::new(self, Default::default()).eliminate(term, depth, laws);
        // With variables, only trying shows that an operator goes on for ever.
        if depth.is_none()
            && found.as_ref().is_err_and(|it| matches!(it.limit(), Some(Limit::Fixed { .. })))
        {
            depth = Some(1);
            found = Checker::new(self, Default::default()).eliminate(term, depth, laws);
        }
        let (chain, theorem) = found?;
        Ok(Eliminated { chain, theorem, depth })
    }

    fn has_operators(&mut self) -> bool {
        self.engine().store().operators().next().is_some()
    }

    /// Guardedness, and whether the one solution is so only up to strong bisimilarity.
    pub fn uniqueness(&mut self, calls: &[u32]) -> Outcome<Guardedness> {
        let found = self.guardedness(calls)?;
        if found != Guardedness::Guarded || !self.has_operators() {
            return Ok(found);
        }
        let calls = Vec::from_iter(calls.iter().map(|&call| process::Term(call)));
        self.engine().semantics().uniqueness_under_operators(&calls)
    }

    /// An operator can end a recursion, or go on for ever by itself. So a closed term is run.
    fn comes_to_an_end(&mut self, term: &Term) -> Outcome<bool> {
        if !term.variables().is_empty() {
            return algebra::is_finite(term, self);
        }
        let state = self.state(term)?;
        match shallowly(self.engine(), |engine| engine.decider().has(Property::Finite, state)) {
            Err(fault) if matches!(fault.limit(), Some(Limit::States(_) | Limit::Infinite)) => {
                Ok(false)
            }
            verdict => verdict,
        }
    }

    /// By the rules alone if they suffice, since an axiom of the user's is only assumed. But the
    /// axioms of an exercise are there to be used.
    pub(super) fn by_elimination(&mut self, sides: [&Term; 2]) -> Outcome<Option<Attempt>> {
        if !self.has_operators() {
            return Ok(None);
        }
        let given = Vec::from_iter(self.engine().store().given_axioms());
        let mut found = self.meeting(sides, &given);
        if matches!(found, Ok(None)) && sides.iter().any(|side| !side.variables().is_empty()) {
            found = self.unrefuted_laws().and_then(|laws| self.meeting(sides, &laws));
        }
        match found {
            Err(fault) if matches!(fault.limit(), None | Some(Limit::Fixed { .. })) => Ok(None),
            found => found,
        }
    }

    fn meeting(&mut self, sides: [&Term; 2], laws: &[Name]) -> Outcome<Option<Attempt>> {
        let (left, right) =
            (self.eliminate(sides[0], None, laws)?, self.eliminate(sides[1], None, laws)?);
        let Some(theorem) = left.theorem.then(&right.theorem.reversed()) else { return Ok(None) };
        let mut chain = left.chain;
        if let Some((end, _)) = chain.links.last_mut().filter(|_| right.chain.links.is_empty()) {
            *end = sides[1].clone();
        }
        chain.links.extend(right.chain.reversed().links);
        let is_needed = chain.start.has_defined_operator()
            || chain.links.iter().any(|(term, _)| term.has_defined_operator())
            || !theorem.assumptions().is_empty();
        Ok(is_needed.then_some(Attempt::Eliminated(chain, theorem)))
    }
}
