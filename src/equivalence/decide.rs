//! The verdict for each relation.

use super::apart::Apart;
use super::arena::Arena;
use super::moves::{Rules, Second, Steps};
use super::pairs::Favour;
use super::refine::{self, Bisimulation};
use super::{Relation, horizon, inclusion, iso};
use crate::budget::{Budget, Limit};
use crate::lts::{Lts, Side, State};

/// Whether the two are related. Of partial systems it says only what holds however their
/// frontiers continue, and else `None`.
pub fn decide(
    relation: Relation,
    left: &Lts,
    right: &Lts,
    budget: &Budget,
) -> Result<Option<bool>, Limit> {
    if relation == Relation::Iso && left.is_complete() && right.is_complete() {
        return Ok(Some(iso::isomorphism(left, right, budget)?.is_some()));
    } else if relation == Relation::Iso && has_outgrown(left, right).is_some() {
        return Ok(Some(false));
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
    match horizon::unfold(&Arena::new(left, right, budget)?)? {
        Some((depth, arena))
            if relation != Relation::Iso && decide_in(relation, &arena)? == Some(true) =>
        {
            Ok(Some(depth))
        }
        _ => Ok(None),
    }
}

/// The partial side, if it already has more states than the other has in all.
pub fn has_outgrown(left: &Lts, right: &Lts) -> Option<Side> {
    let outgrows =
        |one: &Lts, other: &Lts| other.is_complete() && one.state_count() > other.state_count();
    [(Side::Left, outgrows(left, right)), (Side::Right, outgrows(right, left))]
        .iter()
        .find(|it| it.1)
        .map(|it| it.0)
}

fn decide_in(relation: Relation, arena: &Arena) -> Result<Option<bool>, Limit> {
    let Some(rules) = Rules::of(relation) else {
        let reduced = inclusion::reduce(relation, arena)?.arena;
        let agrees = |favour| Ok(inclusion::difference(relation, &reduced, favour)?.is_none());
        return match agrees(Favour::Defender)? {
            true if !arena.is_complete() => Ok(agrees(Favour::Attacker)?.then_some(true)),
            verdict => Ok(Some(verdict)),
        };
    };
    if rules.second == Second::Anything && arena.is_complete() {
        return are_bisimilar(relation, rules.steps, arena).map(Some);
    }
    let quotient = arena.quotient(rules.steps.bisimulation())?;
    let apart = Apart::by_game(relation, rules, arena, quotient, arena.roots, Favour::Defender)?;
    if is_refuted(relation, &apart)? {
        Ok(Some(false))
    } else if arena.is_complete() {
        if apart.is_settled() {
            Ok(Some(true))
        } else {
            Err(Limit::States(arena.budget.max_states))
        }
    } else if !apart.is_settled() {
        drop(apart);
        let Some((_, first_steps)) = horizon::unfold(arena)? else { return Ok(None) };
        Ok(decide_in(relation, &first_steps)?.filter(|&verdict| !verdict))
    } else if relation == Relation::SimPreorder {
        // Only here can a side do without its frontier: all other games let both sides attack.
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
        || relation == Relation::Rooted && apart.root_attack((left, right))?.is_some())
}

fn are_bisimilar(relation: Relation, steps: Steps, arena: &Arena) -> Result<bool, Limit> {
    // Saturation can square the number of edges, and branching bisimilarity often makes it needless.
    if steps == Steps::Weak && are_bisimilar(Relation::Branching, Steps::Branching, arena)? {
        return Ok(true);
    }
    let class_of = classes(steps, arena)?;
    let first_steps = |root: State| {
        let edges = arena.lts.edges(root).iter();
        edges
            .map(|edge| (edge.label, class_of[edge.target.index()]))
            .collect::<std::collections::BTreeSet<_>>()
    };
    let (left, right) = arena.roots;
    Ok(class_of[left.index()] == class_of[right.index()]
        && (relation != Relation::Rooted || first_steps(left) == first_steps(right)))
}

/// The class of each state of a complete arena, numbered in the order of their first states.
pub fn classes(steps: Steps, arena: &Arena) -> Result<Vec<u32>, Limit> {
    if steps != Steps::Weak {
        return Ok(arena.partition(steps.bisimulation())?.class_of);
    }
    let quotient = arena.quotient(Bisimulation::Branching)?;
    let weak = refine::partition(&quotient.arena.saturated()?, Bisimulation::Strong, arena.budget)?;
    Ok(arena.lts.states().map(|state| weak.class_of[quotient.class(state).index()]).collect())
}

/// The classes of the greatest bisimulation of this kind on two complete systems, each as its left
/// and its right states. For isomorphism they are the pairs of a bijection, if there is one.
pub fn related_states(
    relation: Relation,
    left: &Lts,
    right: &Lts,
    budget: &Budget,
) -> Result<Vec<[Vec<State>; 2]>, Limit> {
    if relation == Relation::Iso {
        let pairs = iso::isomorphism(left, right, budget)?.unwrap_or_default();
        return Ok(pairs.into_iter().map(|(left, right)| [vec![left], vec![right]]).collect());
    }
    let arena = Arena::new(left, right, budget)?;
    let class_of = classes(Rules::of(relation).map_or(Steps::Strong, |rules| rules.steps), &arena)?;
    let mut members: Vec<[Vec<State>; 2]> = Vec::new();
    for (index, &class) in class_of[..arena.sink().index()].iter().enumerate() {
        let (side, state) = arena.locate(State::at(index));
        members.resize_with(members.len().max(class as usize + 1), Default::default);
        members[class as usize][side as usize].push(state);
    }
    Ok(members)
}
