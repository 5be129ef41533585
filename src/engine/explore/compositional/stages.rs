//! Adds one component at a time to what has been built, and minimises the result.

use rustc_hash::FxHashMap;

use super::parts::{Parts, Rule, local};
use crate::base::budget::{Budget, Limit};
use crate::engine::explore::Halt;
use crate::engine::process::FxIndexSet;
use crate::language::store::FxIndexMap;
use crate::systems::equivalence::{self, Relation};
use crate::systems::lts::{Edge, Label, Lts, Pair, State};

/// What it costs to build a transition of a stage and minimise it, in those of plain exploration.
const TRANSITION_WORK: usize = 5;

/// A rule while components are added: the offers of those that are in have given way to one label
/// of what has been built.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Pending {
    built: Option<Label>,
    rest: Rule,
}

/// What a label of a product stands for. Steps with the same future share one, and can be merged.
#[derive(PartialEq, Eq, Hash)]
enum Future {
    Result(Label),
    /// What later components must add, in one way or another.
    Rules(Vec<Rule>),
}

/// A way for a label of what has been built, or for none, to make a step of the product.
struct Join {
    own: Option<Label>,
    label: Label,
}

/// A step of a product, with the part that each side has in it.
pub struct Joined {
    pub label: Label,
    pub built: Option<Edge>,
    pub own: Option<State>,
}

impl Joined {
    pub fn target(&self, (built, own): Pair) -> Pair {
        (self.built.map_or(built, |edge| edge.target), self.own.unwrap_or(own))
    }
}

/// The adding of one component.
pub struct Stage {
    pub leaf: usize,
    before: Lts,
    component: Lts,
    joins: FxHashMap<Option<Label>, Vec<Join>>,
    /// For each state after it: a state before it, and one of the component, that it stands for.
    pub representatives: Vec<Pair>,
}

/// Which of the components that are equally close to what has been built comes first.
#[derive(Clone, Copy)]
pub enum Order {
    FromFirst,
    FromLast,
}

#[derive(Clone, Copy)]
pub struct Plan {
    pub congruence: Relation,
    pub order: Order,
    /// Of all stages together. More count as the limit of states.
    pub max_transitions: usize,
}

pub struct Staged {
    /// It has the results of the rules as its labels.
    pub lts: Lts,
    pub stages: Vec<Stage>,
    pub congruence: Relation,
    /// The label of each result in the last stage.
    pub last_labels: FxHashMap<Label, Label>,
}

impl Stage {
    pub fn steps(&self, (built, state): Pair, mut step: impl FnMut(Joined)) {
        for built in self.before.edges(built).iter().copied().map(Some).chain([None]) {
            let joins = self.joins.get(&built.map(|edge| edge.label));
            for &Join { own, label } in joins.into_iter().flatten() {
                let Some(own) = own else {
                    step(Joined { label, built, own: None });
                    continue;
                };
                for edge in self.component.sorted_edges_with(state, own) {
                    step(Joined { label, built, own: Some(edge.target) });
                }
            }
        }
    }

    /// Before it is minimised; with the pair that each state is. `admit` hears of each state's steps.
    pub fn product<E: From<Limit>>(
        &self,
        budget: &Budget,
        mut admit: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<(Lts, Vec<Pair>), E> {
        Lts::product(&self.before, &self.component, budget, |pair, steps| {
            self.steps(pair, |step| steps.push((step.label, step.target(pair))));
            admit(steps.len())
        })
    }
}

pub(in crate::engine::explore) fn reduce(
    parts: Parts,
    plan: Plan,
    budget: &Budget,
    pay: &mut dyn FnMut(usize) -> Result<(), Halt>,
) -> Result<Staged, Halt> {
    let mut waiting: Vec<Option<Lts>> = parts.components.into_iter().map(Some).collect();
    let mut rules =
        Vec::from_iter(parts.rules.into_iter().map(|rest| Pending { built: None, rest }));
    let mut built = Lts::from_transitions(1, [], [State::INITIAL]);
    let mut stages = Vec::new();
    let mut transitions_left = plan.max_transitions;
    while let Some(leaf) = closest_component(&rules, &waiting, plan.order, parts.observer)
        && let Some(component) = waiting[leaf].take()
    {
        pay(rules.len() * TRANSITION_WORK)?;
        let joins = join(leaf, &mut rules);
        let mut stage =
            Stage { leaf, before: built, component, joins, representatives: Vec::new() };
        let mut room = transitions_left;
        let (product, pairs) = stage.product(budget, |count| {
            room = room.checked_sub(count).ok_or(Limit::States(budget.max_states))?;
            pay(count * TRANSITION_WORK)
        })?;
        transitions_left -= product.transition_count();
        let reduced = if plan.congruence == Relation::Trace {
            equivalence::shrink_by_traces(&product, budget, |count| pay(count * TRANSITION_WORK))?
        } else {
            equivalence::minimize(&product, plan.congruence, budget)?
        };
        stage
            .representatives
            .extend(reduced.representative.iter().map(|state| pairs[state.index()]));
        built = reduced.lts;
        stages.push(stage);
        budget.report("components combined", stages.len());
    }
    let ends = || rules.iter().filter_map(|rule| Some((rule.built?, rule.rest.result)));
    let results: FxHashMap<Label, Label> = ends().collect();
    let transitions = built.transitions().map(|(source, label, target)| {
        (source, results.get(&label).copied().unwrap_or(label), target)
    });
    let lts = Lts::from_transitions(built.state_count(), transitions, built.finals());
    let last_labels = ends().map(|(label, result)| (result, label)).collect();
    Ok(Staged { lts, stages, congruence: plan.congruence, last_labels })
}

/// The component that communicates in the most ways with what has been built. An observer comes
/// first, so that it restricts every stage; all are tied to it, so those ties do not count.
fn closest_component(
    rules: &[Pending],
    waiting: &[Option<Lts>],
    order: Order,
    observer: Option<usize>,
) -> Option<usize> {
    if observer.is_some_and(|leaf| waiting[leaf].is_some()) {
        return observer;
    }
    let counts =
        |rule: &&Pending| rule.built.is_some() && (observer.is_none() || rule.rest.result.is_tau());
    let mut ties = vec![0usize; waiting.len()];
    for offer in rules.iter().filter(counts).flat_map(|rule| &rule.rest.offers) {
        ties[offer.leaf] += 1;
    }
    let candidates = (0..waiting.len()).filter(|&leaf| waiting[leaf].is_some());
    match order {
        Order::FromFirst => candidates.rev().max_by_key(|&leaf| ties[leaf]),
        Order::FromLast => candidates.max_by_key(|&leaf| ties[leaf]),
    }
}

/// How what has been built and one more component act together. Updates the rules.
fn join(leaf: usize, rules: &mut Vec<Pending>) -> FxHashMap<Option<Label>, Vec<Join>> {
    let mut updated = FxIndexSet::default();
    let mut by_labels = FxIndexMap::<[Option<Label>; 2], Vec<Rule>>::default();
    for Pending { built, mut rest } in rules.drain(..) {
        let place = rest.offers.iter().position(|offer| offer.leaf == leaf);
        match [built, place.map(|place| rest.offers.remove(place).label)] {
            [None, None] => _ = updated.insert(Pending { built, rest }),
            labels => by_labels.entry(labels).or_default().push(rest),
        }
    }
    let stays_silent = vec![Join { own: None, label: Label::TAU }];
    let mut joins = FxHashMap::from_iter([(Some(Label::TAU), stays_silent)]);
    let mut futures = FxIndexSet::default();
    for ([built, own], mut rests) in by_labels {
        rests.sort_unstable();
        rests.dedup();
        let joins: &mut Vec<Join> = joins.entry(built).or_default();
        for complete in rests.extract_if(.., |rest| rest.offers.is_empty()) {
            if complete.result.is_tau() {
                joins.push(Join { own, label: Label::TAU });
            } else {
                let label = local(futures.insert_full(Future::Result(complete.result)).0);
                joins.push(Join { own, label });
                updated.insert(Pending { built: Some(label), rest: complete });
            }
        }
        if !rests.is_empty() {
            let label = local(futures.insert_full(Future::Rules(rests.clone())).0);
            joins.push(Join { own, label });
            updated.extend(rests.into_iter().map(|rest| Pending { built: Some(label), rest }));
        }
    }
    rules.extend(updated);
    joins
}
