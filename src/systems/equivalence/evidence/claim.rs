//! The formulas that come from attacks: their meaning, and their spelling in the logic.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use crate::base::budget::{Limit, deeper};
use crate::systems::equivalence::arena::Arena;
use crate::systems::equivalence::moves::{DIVERGE, Steps};
use crate::systems::logic::{Formula, Regular};
use crate::systems::lts::{Label, Predecessors, Silent, State};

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    AsItIs,
    Opposite,
}

/// Whether a claim must hold however the frontier continues, or just for some way in which it may.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Certainty {
    Surely,
    Possibly,
}

impl Certainty {
    /// A denial surely holds unless the move is possible, and the other way round.
    pub fn of_move(self, claim: &Claim) -> Certainty {
        let is_sure = (self == Certainty::Surely) != claim.is_denied;
        if is_sure { Certainty::Surely } else { Certainty::Possibly }
    }
}

impl Claim {
    /// It has no `not` around any modality, and `tau*` only where silent steps are skipped.
    pub fn formula(&self, sense: Sense, tau: Silent) -> Formula<Label> {
        let is_positive = (sense == Sense::AsItIs) != self.is_denied;
        let sense = if is_positive { Sense::AsItIs } else { Sense::Opposite };
        let parts =
            |claims: &[Claim]| claims.iter().map(|it| deeper(|| it.formula(sense, tau))).collect();
        let all = |mut parts: Vec<Formula<Label>>| match (parts.len(), is_positive) {
            (1, _) => parts.remove(0),
            (0, true) => Formula::True,
            (0, false) => Formula::False,
            (_, true) => Formula::And(parts),
            (_, false) => Formula::Or(parts),
        };
        let silent = |body| match body {
            Formula::True | Formula::False => body,
            _ if tau == Silent::Counted || self.steps == Steps::Strong => body,
            _ => modal(sense, Regular::Star(Box::new(Regular::Step(Label::TAU))), body),
        };
        let step = Regular::Step(self.label);
        let after = all(parts(&self.after));
        let mut here: Vec<Formula<Label>> = parts(&self.before);
        here.push(match (self.label, self.steps) {
            (Label::DONE, _) if is_positive => Formula::Done,
            (Label::DONE, _) => Formula::Not(Box::new(Formula::Done)),
            (DIVERGE, _) => modal(sense, Regular::Step(Label::TAU), Formula::Var("X".into())),
            (Label::TAU, steps) if steps != Steps::Strong && self.before.is_empty() => after,
            (Label::TAU, Steps::Branching | Steps::DivBranching) => {
                modal(sense, Regular::Optional(Box::new(step)), after)
            }
            (_, Steps::Weak) => modal(sense, step, silent(after)),
            _ => modal(sense, step, after),
        });
        let fixpoint = if is_positive { Formula::Nu } else { Formula::Mu };
        let body = all(here);
        silent(if self.label == DIVERGE { fixpoint("X".into(), Box::new(body)) } else { body })
    }
}

/// `<a>F`, or in the opposite sense `[a]F`, where `<a><b>F` becomes `<a . b>F`.
fn modal(sense: Sense, first: Regular<Label>, body: Formula<Label>) -> Formula<Label> {
    let is_diamond = sense == Sense::AsItIs;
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

    /// Those of `states` where all claims hold.
    pub fn select(
        &self,
        claims: &[Claim],
        mut states: Vec<State>,
        certainty: Certainty,
    ) -> Result<Vec<State>, Limit> {
        for claim in claims {
            if !states.is_empty() {
                let able = deeper(|| self.able(claim, &states, certainty.of_move(claim)))?;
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
        certainty: Certainty,
    ) -> Result<FxHashSet<State>, Limit> {
        let arena = self.arena;
        let is_silent = claim.steps != Steps::Strong;
        let is_weak = claim.steps == Steps::Weak;
        let region = arena.reach(states.iter().copied(), claim.steps.silent())?;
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
        let good = self.select(&claim.after, ends.clone(), certainty)?;
        let good = if is_weak {
            self.reaching(good, &ends, certainty)
        } else {
            good.into_iter().collect()
        };
        let starts =
            region.iter().copied().filter(|&state| targets(state).any(|end| good.contains(&end)));
        let starts = self.select(&claim.before, starts.collect(), certainty)?;
        if is_silent {
            return Ok(self.reaching(starts, &region, certainty));
        }
        Ok(self.doubtful(&region, certainty).chain(starts).collect())
    }

    /// Those of `states` that may have any move, for all that is known.
    fn doubtful(&self, states: &[State], certainty: Certainty) -> impl Iterator<Item = State> {
        let is_possible = certainty == Certainty::Possibly;
        states.iter().copied().filter(move |&state| is_possible && self.arena.is_open(state))
    }

    /// The states of `region`, which τ does not leave, from which τ leads to `goals`.
    fn reaching(
        &self,
        mut goals: Vec<State>,
        region: &[State],
        certainty: Certainty,
    ) -> FxHashSet<State> {
        let predecessors = self.predecessors.get_or_init(|| Predecessors::of(&self.arena.lts));
        goals.extend(self.doubtful(region, certainty));
        let mut others = FxHashSet::from_iter(region.iter().copied());
        let mut found = FxHashSet::default();
        while let Some(state) = goals.pop() {
            if others.remove(&state) {
                found.insert(state);
                goals.extend_from_slice(predecessors.silent(state));
            }
        }
        found
    }
}
