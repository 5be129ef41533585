//! Whether a claim survives a few steps from a member without variables.

use rustc_hash::FxHashMap;

use crate::engine::symbolic::{Claim, Halt, Machine, Reasoned, Shape};

/// A step that makes a member heavier uses this much of the horizon, and any other 1. So the test
/// looks far enough to empty a small buffer, without filling it in every possible way.
const GROWTH_COST: usize = 3;

#[derive(Clone, Copy)]
pub struct Effort {
    pub horizon: usize,
    /// After so many members, the horizon is widened no more.
    pub visits: usize,
}

impl Effort {
    /// Enough to refute most wrong guesses.
    pub const GLANCE: Effort = Effort { horizon: 2, visits: 0 };
}

pub struct Oracle {
    claim: Claim,
    visits: usize,
    /// The horizon up to which a member is known to pass; `None` if it has failed.
    known: FxHashMap<Shape, Option<usize>>,
}

impl Oracle {
    pub fn new(claim: Claim) -> Oracle {
        Oracle { claim: claim.later(), visits: 0, known: FxHashMap::default() }
    }

    /// Looks further and further, until the effort is spent.
    pub fn looks_right(
        &mut self,
        machine: &mut Machine,
        members: &[Shape],
        effort: Effort,
    ) -> Reasoned<bool> {
        let start = self.visits;
        for horizon in 1..=effort.horizon {
            if !self.passes_all(machine, members, horizon)? {
                return Ok(false);
            } else if horizon >= Effort::GLANCE.horizon && self.visits - start > effort.visits {
                break;
            }
        }
        Ok(true)
    }

    fn passes_all(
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
        self.visits += 1;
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
        let weight = member.least_weight();
        for duty in duties {
            machine.spend(2)?;
            let is_answered = duty.is_answered(machine, |machine, needs| {
                let grows = needs.iter().any(|need| need.least_weight() > weight);
                let cost = if grows { GROWTH_COST } else { 1 };
                self.passes_all(machine, &needs, horizon.saturating_sub(cost))
            });
            match is_answered {
                Ok(false) => return Ok(false),
                // The answer may lie beyond the silent steps that were tried.
                Ok(true) | Err(Halt::Stuck(_)) => {}
                Err(halt) => return Err(halt),
            }
        }
        Ok(true)
    }
}
