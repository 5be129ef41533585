//! The verdict for each relation.

use std::collections::BTreeSet;

use super::apart::Apart;
use super::arena::{Arena, Pair};
use super::moves::{Second, Steps};
use super::pairs::Favour;
use super::refine::{self, Bisimulation, Partition};
use super::weak::{self, Effort};
use super::{Method, Relation, horizon, inclusion, iso, lockstep};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Label, Lts, Side, State};

/// Rounds may cost this much for each weak move, before listing all weak moves is the better way.
const EFFORT_PER_WEAK_MOVE: usize = 16;

/// Whether the two are related. Of partial systems it says only what holds however their
/// frontiers continue, and else `None`.
pub fn decide(
    relation: Relation,
    left: &Lts,
    right: &Lts,
    budget: &Budget,
) -> Result<Option<bool>, Limit> {
    if relation.method() == Method::Isomorphism && left.is_complete() && right.is_complete() {
        return Ok(Some(iso::isomorphism(left, right, budget)?.is_some()));
    } else if relation.method() == Method::Isomorphism && has_outgrown(left, right).is_some() {
        return Ok(Some(false));
    } else if lockstep::hangs_on_frontier(relation, [left, right], budget)? {
        return Ok(None);
    }
    decide_in(relation, &Arena::new(left, right, budget)?)
}

/// An N for which the explored parts show that the two are related `within N`.
pub fn agreement_depth(
    relation: Relation,
    left: &Lts,
    right: &Lts,
    budget: &Budget,
) -> Result<Option<usize>, Limit> {
    let arena = Arena::new(left, right, budget)?;
    let Some((depth, first_steps)) = horizon::unfold(&arena)? else { return Ok(None) };
    let agree = relation.method() != Method::Isomorphism
        && decide_in(relation, &first_steps)? == Some(true);
    Ok(agree.then_some(depth))
}

/// The partial side, if it already has more states than the other has in all.
pub fn has_outgrown(left: &Lts, right: &Lts) -> Option<Side> {
    let outgrows =
        |one: &Lts, other: &Lts| other.is_complete() && one.state_count() > other.state_count();
    if outgrows(left, right) {
        Some(Side::Left)
    } else {
        outgrows(right, left).then_some(Side::Right)
    }
}

pub(super) fn decide_in(relation: Relation, arena: &Arena) -> Result<Option<bool>, Limit> {
    let rules = match relation.method().game() {
        Ok(rules) => rules,
        Err(observed) => {
            let reduced = arena.quotient(observed.bisimulation())?.arena;
            let agrees = |favour| {
                Ok(inclusion::difference(observed, relation.sides(), &reduced, favour)?.is_none())
            };
            return match agrees(Favour::Defender)? {
                true if !arena.is_complete() => Ok(agrees(Favour::Attacker)?.then_some(true)),
                verdict => Ok(Some(verdict)),
            };
        }
    };
    if rules.second == Second::Anything && arena.is_complete() {
        return are_bisimilar(relation, rules.steps, arena).map(Some);
    }
    let quotient = arena.quotient(rules.steps.bisimulation())?;
    let apart = Apart::by_game(relation, rules, arena, quotient, arena.roots, Favour::Defender)?;
    if is_refuted(relation, &apart)? {
        Ok(Some(false))
    } else if arena.is_complete() && apart.is_settled() {
        Ok(Some(true))
    } else if arena.is_complete() {
        Err(Limit::States(arena.budget.max_states))
    } else if !apart.is_settled() {
        drop(apart);
        let Some((_, first_steps)) = horizon::unfold(arena)? else { return Ok(None) };
        Ok(decide_in(relation, &first_steps)?.filter(|&verdict| !verdict))
    } else if relation.is_preorder() {
        // Only here can a side do without its frontier: in all other games, both must be answered.
        let apart =
            Apart::by_game(relation, rules, arena, apart.quotient, arena.roots, Favour::Attacker)?;
        Ok((apart.is_settled() && !is_refuted(relation, &apart)?).then_some(true))
    } else {
        Ok(None)
    }
}

pub fn is_refuted(relation: Relation, apart: &Apart) -> Result<bool, Limit> {
    let (left, right) = apart.arena.roots;
    Ok(apart.rank((left, right)).is_some()
        || !relation.is_preorder() && apart.rank((right, left)).is_some()
        || relation.is_rooted() && apart.root_attack((left, right))?.is_some())
}

fn are_bisimilar(relation: Relation, steps: Steps, arena: &Arena) -> Result<bool, Limit> {
    if steps == Steps::Weak && !relation.is_rooted() {
        let quotient = arena.quotient(Bisimulation::Branching)?.arena;
        let (left, right) = quotient.roots;
        return Ok(left == right || {
            let block_of = weak_blocks(&quotient, Some(quotient.roots))?;
            block_of[left.index()] == block_of[right.index()]
        });
    }
    let class_of = classes(steps, arena)?;
    let first_moves = |root: State| {
        // A weak bisimulation already answers every other first step as the root condition asks.
        let only = steps.is_weak().then_some(Label::TAU);
        let moves = arena.moves(steps.at_root(), root, only)?.0.into_iter();
        Ok(BTreeSet::from_iter(moves.map(|one| (one.label, class_of[one.to.index()]))))
    };
    let (left, right) = arena.roots;
    Ok(class_of[left.index()] == class_of[right.index()]
        && (!relation.is_rooted() || first_moves(left)? == first_moves(right)?))
}

/// The class of each state of a complete arena, numbered in the order of their first states.
pub fn classes(steps: Steps, arena: &Arena) -> Result<Vec<u32>, Limit> {
    if steps != Steps::Weak {
        return Ok(arena.partition(steps.bisimulation())?.class_of);
    }
    let quotient = arena.quotient(Bisimulation::Branching)?;
    let block_of = weak_blocks(&quotient.arena, None)?;
    let keys = arena.lts.states().map(|state| block_of[quotient.class(state).index()]).collect();
    Ok(Partition::from_keys(keys).class_of)
}

/// The weak classes of a branching quotient, or any blocks that rightly part `goal`.
fn weak_blocks(quotient: &Arena, goal: Option<Pair>) -> Result<Vec<u32>, Limit> {
    let is_affordable = |effort: Effort| effort.spent / EFFORT_PER_WEAK_MOVE <= effort.weak_moves;
    Ok(match weak::refine(quotient, goal, is_affordable)? {
        Some(splits) => quotient.lts.states().map(|state| splits.block(state)).collect(),
        None => {
            let saturated = quotient.saturated()?;
            refine::partition(&saturated, Bisimulation::Strong, quotient.budget)?.class_of
        }
    })
}

/// The classes of the greatest bisimulation of this kind on two complete systems, each as its left
/// and its right states. For isomorphism they are the pairs of a bijection, if there is one.
pub fn related_states(
    relation: Relation,
    left: &Lts,
    right: &Lts,
    budget: &Budget,
) -> Result<Vec<[Vec<State>; 2]>, Limit> {
    if relation.method() == Method::Isomorphism {
        let pairs = iso::isomorphism(left, right, budget)?.unwrap_or_default();
        return Ok(pairs.into_iter().map(|(left, right)| [vec![left], vec![right]]).collect());
    }
    let arena = Arena::new(left, right, budget)?;
    let class_of = classes(relation.steps(), &arena)?;
    let mut members: Vec<[Vec<State>; 2]> = Vec::new();
    for (index, &class) in class_of[..arena.sink().index()].iter().enumerate() {
        let (side, state) = arena.locate(State::at(index));
        members.resize_with(members.len().max(class as usize + 1), Default::default);
        members[class as usize][side as usize].push(state);
    }
    Ok(members)
}
