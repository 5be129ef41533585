//! Why two systems are not related.

mod claim;
mod formula;
mod play;
pub mod shape;
pub mod traces;

pub use formula::{Operands, distinguishing};

use serde::Serialize;

use super::apart::{Apart, Attack};
use super::arena::{Arena, facing};
use super::moves::{Rules, Second, Steps};
use super::relation::Method;
use super::{Relation, decide, horizon};
use crate::base::budget::Limit;
use crate::systems::logic::Formula;
use crate::systems::lts::{Label, Side};

/// What an attack shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Ground {
    NoBisimulation,
    NoSimulation,
    NoReadySimulation,
    NotEvenStrong,
    NotEvenBranching,
    /// The root condition fails, and maybe more.
    Root,
    /// The two are branching bisimilar.
    RootAlone,
    /// These three say the same of rooted weak bisimilarity.
    NotEvenWeak,
    WeakRoot,
    WeakRootAlone,
}

/// An attack on the initial states that wins against every defence.
pub struct Refutation<'a> {
    pub apart: Apart<'a>,
    pub attack: Attack,
    pub ground: Ground,
    /// The operand that comes first in the attacked pair: in a simulation, the one to be simulated.
    pub first: Side,
}

impl<'a> Refutation<'a> {
    fn find(relation: Relation, rules: Rules, arena: &'a Arena<'a>) -> Result<Option<Self>, Limit> {
        let apart = Apart::quickest(relation, rules, arena, arena.roots)?;
        if !decide::is_refuted(relation, &apart)? {
            return Ok(None);
        }
        let is_reversed = apart.rank(arena.roots).is_none() && !relation.is_rooted();
        let first = if is_reversed { Side::Right } else { Side::Left };
        let pair = facing(first, arena.roots);
        let Some(attack) = apart.attack(pair)? else {
            let is_certain = arena.is_original_and_complete() && apart.is_settled();
            let ground = match (rules.steps.is_weak(), is_certain) {
                (false, false) => Ground::Root,
                (false, true) => Ground::RootAlone,
                (true, false) => Ground::WeakRoot,
                (true, true) => Ground::WeakRootAlone,
            };
            let attack = apart.root_attack(pair)?;
            return Ok(attack.map(|attack| Refutation { apart, attack, ground, first }));
        };
        let ground = match (relation.method(), rules.second) {
            (Method::RootedBisimulation(Steps::Weak), _) => Ground::NotEvenWeak,
            (Method::RootedBisimulation(_), _) => Ground::NotEvenBranching,
            (Method::Isomorphism, _) => Ground::NotEvenStrong,
            (_, Second::Anything) => Ground::NoBisimulation,
            (_, Second::Offer) => Ground::NoReadySimulation,
            (_, Second::Nothing) => Ground::NoSimulation,
        };
        Ok(Some(Refutation { apart, attack, ground, first }))
    }

    /// How many moves the attacker needs.
    pub fn depth(&self) -> usize {
        self.apart.rank_after(&self.attack) as usize + 1
    }

    /// True of the left and false of the right; `None` if it would be too large.
    pub fn formula(&self, operands: Operands) -> Result<Option<Formula<Label>>, Limit> {
        distinguishing(&self.apart, &self.attack, self.first, operands)
    }
}

/// Hands `tell` a refutation, if there is one. It may be played on a copy of the first steps of a
/// partial arena, which lives no longer than this call.
pub fn refute<T, E: From<Limit>>(
    relation: Relation,
    rules: Rules,
    arena: &Arena,
    tell: impl FnOnce(&Refutation) -> Result<T, E>,
) -> Result<Option<T>, E> {
    if let Some(refutation) = Refutation::find(relation, rules, arena)? {
        return tell(&refutation).map(Some);
    } else if arena.is_complete() {
        return Ok(None);
    }
    let Some((_, first_steps)) = horizon::unfold(arena)? else { return Ok(None) };
    Refutation::find(relation, rules, &first_steps)?.as_ref().map(tell).transpose()
}
