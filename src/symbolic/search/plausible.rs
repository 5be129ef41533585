//! Whether a claim survives a few steps from a member without variables.

use rustc_hash::FxHashMap;

use crate::symbolic::{Claim, Halt, Machine, Reasoned, Shape};

/// A step that makes a state heavier uses this much of the horizon, and any other 1. So the test
/// looks far enough to empty a small buffer, without filling it in every possible way.
const GROWTH_COST: usize = 3;

pub struct Oracle {
    claim: Claim,
    /// The horizon up to which a member is known to pass; `None` if it has failed.
    known: FxHashMap<Shape, Option<usize>>,
}

pub fn weight(ground: &Shape) -> i64 {
    ground.weight().map_or(i64::MAX, |weight| weight.constant)
}

impl Oracle {
    pub fn new(claim: Claim) -> Oracle {
        Oracle { claim: claim.later(), known: FxHashMap::default() }
    }

    pub fn passes_all(
        &mut self,
        machine: &mut Machine,
        members: &[Shape],
        horizon: usize,
    ) -> Reasoned<bool> {
        for member in members {
            if !self.passes(machine, member, horizon)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn passes(&mut self, machine: &mut Machine, member: &Shape, horizon: usize) -> Reasoned<bool> {
        match self.known.get(member) {
            Some(None) => return Ok(false),
            Some(Some(passed)) if *passed >= horizon => return Ok(true),
            _ if horizon == 0 => return Ok(true),
            _ => {}
        }
        machine.spend(4)?;
        let passes = match self.try_steps(machine, member, horizon) {
            Err(Halt::Stuck(_) | Halt::Split(_)) => false,
            outcome => outcome?,
        };
        self.known.insert(member.clone(), passes.then_some(horizon));
        Ok(passes)
    }

    fn try_steps(
        &mut self,
        machine: &mut Machine,
        member: &Shape,
        horizon: usize,
    ) -> Reasoned<bool> {
        let Some(duties) = self.claim.duties(machine, member)? else { return Ok(false) };
        let weights = Vec::from_iter(self.claim.states(member).iter().map(weight));
        for duty in duties {
            machine.spend(2)?;
            let grows = weight(&duty.step.target) > weights[duty.side as usize];
            let left = horizon.saturating_sub(if grows { GROWTH_COST } else { 1 });
            match duty.is_answered(machine, |machine, needs| self.passes_all(machine, &needs, left))
            {
                Ok(false) => return Ok(false),
                // The answer may lie beyond the silent steps that were tried.
                Ok(true) | Err(Halt::Stuck(_)) => {}
                Err(halt) => return Err(halt),
            }
        }
        Ok(true)
    }
}
