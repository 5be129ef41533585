//! The formulas that come from attacks: their meaning, and their spelling in the logic.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use crate::budget::{Limit, deeper};
use crate::equivalence::arena::Arena;
use crate::equivalence::moves::{DIVERGE, Steps};
use crate::logic::{Formula, Regular};
use crate::lts::{Label, Predecessors, State};

/// "There is a move with this label, from a state where all of `before` hold to one where all of
/// `after` hold", or its denial. No bisimulation that has these steps can change its truth.
#[derive(Clone)]
pub struct Claim {
    pub is_denied: bool,
    pub steps: Steps,
    pub label: Label,
    pub before: Vec<Claim>,
    pub after: Vec<Claim>,
}

impl Claim {
    /// The claim, or with `is_positive` false its opposite, without a `not` around any modality.
    /// Without `has_tau` the silent steps are left out.
    pub fn formula(&self, is_positive: bool, has_tau: bool) -> Formula<Label> {
        let is_positive = is_positive != self.is_denied;
        let parts = |claims: &[Claim]| {
            claims.iter().map(|it| deeper(|| it.formula(is_positive, has_tau))).collect()
        };
        let all = |mut parts: Vec<Formula<Label>>| match (parts.len(), is_positive) {
            (1, _) => parts.remove(0),
            (0, true) => Formula::True,
            (0, false) => Formula::False,
            (_, true) => Formula::And(parts),
            (_, false) => Formula::Or(parts),
        };
        let silent = |body| match body {
            Formula::True | Formula::False => body,
            _ if !has_tau || self.steps == Steps::Strong => body,
            _ => modal(is_positive, Regular::Star(Box::new(Regular::Step(Label::TAU))), body),
        };
        let (step, after) = (Regular::Step(self.label), all(parts(&self.after)));
        let mut here: Vec<Formula<Label>> = parts(&self.before);
        here.push(match (self.label, self.steps) {
            (Label::DONE, _) if is_positive => Formula::Done,
            (Label::DONE, _) => Formula::Not(Box::new(Formula::Done)),
            (DIVERGE, _) => modal(is_positive, Regular::Step(Label::TAU), Formula::Var("X".into())),
            (Label::TAU, steps) if steps != Steps::Strong && self.before.is_empty() => after,
            (Label::TAU, Steps::Branching | Steps::DivBranching) => {
                modal(is_positive, Regular::Optional(Box::new(step)), after)
            }
            (_, Steps::Weak) => modal(is_positive, step, silent(after)),
            _ => modal(is_positive, step, after),
        });
        let fixpoint = if is_positive { Formula::Nu } else { Formula::Mu };
        silent(if self.label == DIVERGE {
            fixpoint("X".into(), Box::new(all(here)))
        } else {
            all(here)
        })
    }
}

/// `<a>F` or `[a]F`, where `<a><b>F` becomes `<a . b>F`.
fn modal(is_diamond: bool, first: Regular<Label>, body: Formula<Label>) -> Formula<Label> {
    let (paths, body) = match (body, is_diamond) {
        (Formula::Diamond(rest, body), true) | (Formula::Box(rest, body), false) => {
            let mut parts = if let Regular::Sequence(parts) = rest { parts } else { vec![rest] };
            if !(matches!(first, Regular::Star(_)) && parts[0] == first) {
                parts.insert(0, first);
            }
            (if parts.len() == 1 { parts.remove(0) } else { Regular::Sequence(parts) }, body)
        }
        (body, _) => (first, Box::new(body)),
    };
    if is_diamond { Formula::Diamond(paths, body) } else { Formula::Box(paths, body) }
}

/// Evaluates claims in a quotient, looking only at the states that they reach.
pub struct Judge<'a> {
    arena: &'a Arena<'a>,
    predecessors: OnceCell<Predecessors>,
    /// The states looked at so far.
    pub effort: Cell<usize>,
}

impl<'a> Judge<'a> {
    pub fn new(arena: &'a Arena<'a>) -> Judge<'a> {
        Judge { arena, predecessors: OnceCell::new(), effort: Cell::new(0) }
    }

    /// Those of `states` where all claims hold: for certain, or with `hopes` for some frontier.
    pub fn select(
        &self,
        claims: &[Claim],
        mut states: Vec<State>,
        hopes: bool,
    ) -> Result<Vec<State>, Limit> {
        for claim in claims {
            if !states.is_empty() {
                let able = deeper(|| self.able(claim, &states, hopes != claim.is_denied))?;
                states.retain(|state| able.contains(state) != claim.is_denied);
            }
        }
        Ok(states)
    }

    /// A set in which each of `states` lies just if it has the move of the claim.
    fn able(
        &self,
        claim: &Claim,
        states: &[State],
        hopes: bool,
    ) -> Result<FxHashSet<State>, Limit> {
        let (arena, is_silent, is_weak) =
            (self.arena, claim.steps != Steps::Strong, claim.steps == Steps::Weak);
        let region =
            if is_silent { arena.closure(states.iter().copied())? } else { states.to_vec() };
        let targets = |state: State| {
            let stays = is_silent && claim.label.is_tau()
                || claim.label == DIVERGE && arena.is_on_silent_cycle(state);
            arena.targets(state, claim.label).chain(stays.then_some(state))
        };
        let mut ends: Vec<State> = region.iter().flat_map(|&state| targets(state)).collect();
        ends.sort_unstable();
        ends.dedup();
        let ends = if is_weak { arena.closure(ends)? } else { ends };
        self.effort.set(self.effort.get() + region.len() + ends.len());
        arena.budget.check()?;
        let good = self.select(&claim.after, ends.clone(), hopes)?;
        let good =
            if is_weak { self.reaching(good, &ends, hopes) } else { good.into_iter().collect() };
        let starts =
            region.iter().copied().filter(|&state| targets(state).any(|end| good.contains(&end)));
        let starts = self.select(&claim.before, starts.collect(), hopes)?;
        let open = region.iter().copied().filter(|&state| hopes && arena.is_open(state));
        Ok(if is_silent {
            self.reaching(starts, &region, hopes)
        } else {
            open.chain(starts).collect()
        })
    }

    /// The states of `region`, which τ does not leave, from which τ leads to `goals`.
    fn reaching(&self, mut goals: Vec<State>, region: &[State], hopes: bool) -> FxHashSet<State> {
        let predecessors = self.predecessors.get_or_init(|| Predecessors::of(&self.arena.lts));
        goals.extend(region.iter().filter(|&&state| hopes && self.arena.is_open(state)));
        let (mut others, mut found) =
            (FxHashSet::from_iter(region.iter().copied()), FxHashSet::default());
        while let Some(state) = goals.pop() {
            if others.remove(&state) {
                found.insert(state);
                goals.extend_from_slice(predecessors.silent(state));
            }
        }
        found
    }
}
