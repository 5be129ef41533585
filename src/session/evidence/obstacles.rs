//! What keeps an action from happening in a state.

use rustc_hash::{FxHashMap, FxHashSet};

use super::actions;
use super::premises::failed_premises;
use super::slips::partner_names;
use crate::base::budget::deeper;
use crate::engine::print::{self, Event};
use crate::engine::process::{FxIndexSet, Gamma, Node, Operator, RelabelId, Term, Terms};
use crate::engine::{Engine, Rules};
use crate::language::data::ActionSet;
use crate::language::store;
use crate::language::syntax::{Name, Outcome};
use crate::session::answer::walks::{
    FailedPremise, Half, Later, Mismatch, Obstacle, Offer, Partner, PremiseFlaw, Reason, Stuck,
};
use crate::systems::lts::{Label, State};

const MAX_COMPONENTS: usize = 256;
/// Of a network with more components than this, only a few are listed as waiting.
const MAX_WAITING: usize = 12;
const FEW_WAITING: usize = 4;
const MAX_PAIRS_TRIED: usize = 10_000;
/// How far to look for a later state in which the action can happen.
const LOOKAHEAD_STATES: usize = 2_000;
const LOOKAHEAD_STEPS: usize = 12;
/// A component with a longer state is called by its name alone.
const SHORT_COMPONENT: usize = 32;

/// For a state in which no action of `wanted`, which the user calls `action`, is enabled.
pub fn obstacle(
    engine: &mut Engine,
    state: Term,
    wanted: &ActionSet,
    action: String,
) -> Outcome<Obstacle> {
    let reason = match reason(engine, state, wanted, &mut FxHashSet::default())? {
        Some(reason) => reason,
        None => match labels(engine, state)?.as_slice() {
            [] if engine.is_final(state) => Reason::Terminated,
            [] => Reason::Deadlocked,
            enabled => Reason::NotOffered { enabled: actions(engine, enabled) },
        },
    };
    Ok(Obstacle { action, reason, later: later(engine, state, wanted) })
}

fn later(engine: &mut Engine, state: Term, wanted: &ActionSet) -> Later {
    let Ok(space) = engine.explorer().explore(state, LOOKAHEAD_STATES) else {
        return Later::NotSoon;
    };
    let lts = &space.lts;
    let is_enabled =
        |at: State| lts.edges(at).iter().any(|edge| wanted.covers(edge.label, &mut engine.actions));
    match lts.shortest_path(State::INITIAL, is_enabled) {
        Some(path) if path.len() <= LOOKAHEAD_STEPS => {
            Later::After(path.iter().map(|edge| print::action(engine, edge.label)).collect())
        }
        None if lts.is_complete() => Later::Never,
        _ => Later::NotSoon,
    }
}

/// What each program and component of a deadlocked state would like to do.
pub fn stuck(engine: &mut Engine, state: Term) -> Outcome<Stuck> {
    let network = Network::at(engine, state);
    let counted = count_components(&engine.terms, state, &mut FxHashMap::default());
    let count = network.components.len().max(counted);
    let listed = if count > MAX_WAITING { FEW_WAITING } else { network.components.len() };
    if listed < count {
        engine.note(Event::Abbreviated);
    }
    let mut waiting = Vec::new();
    for index in (0..listed).filter(|&index| network.components[index] != state) {
        let offered = labels(engine, network.components[index])?;
        let public = offered.iter().map(|&label| network.public_action(engine, label));
        let public = Vec::from_iter(public.collect::<Outcome<FxIndexSet<Label>>>()?);
        waiting.extend((!public.is_empty()).then(|| network.offer(engine, index, &public)));
    }
    // A count that has reached the largest number stays there.
    let others = if count == usize::MAX { count } else { count - listed };
    Ok(Stuck { programs: engine.semantics().obstacles(state)?, waiting, others })
}

/// There may be too many to list.
fn count_components(terms: &Terms, state: Term, known: &mut FxHashMap<Term, usize>) -> usize {
    let Node::Binary(Operator::Merge(_), x, y) = terms.node(print::unwrapped(terms, state)) else {
        return 1;
    };
    if let Some(&count) = known.get(&state) {
        return count;
    }
    let [left, right] = [x, y].map(|part| deeper(|| count_components(terms, part, known)));
    *known.entry(state).or_insert(left.saturating_add(right))
}

fn labels(engine: &mut Engine, state: Term) -> Outcome<Vec<Label>> {
    let steps = engine.semantics().steps(state)?;
    Ok(FxIndexSet::from_iter(steps.iter().map(|step| step.label)).into_iter().collect())
}

/// The parts that are no networks, inside every operator, and the functions under which they run.
struct Network {
    components: Vec<Term>,
    functions: FxIndexSet<Gamma>,
}

/// An action of the component with this index.
#[derive(Clone, Copy)]
struct Offered {
    component: usize,
    label: Label,
}

impl Network {
    fn at(engine: &Engine, state: Term) -> Network {
        let mut network = Network { components: Vec::new(), functions: FxIndexSet::default() };
        let mut pending = vec![state];
        while let Some(term) = pending.pop().filter(|_| network.components.len() < MAX_COMPONENTS) {
            match engine.terms.node(term) {
                Node::Binary(operator, x, y) if Rules::of(operator).communicates() => {
                    network.functions.insert(operator.gamma());
                    pending.extend([y, x]);
                }
                Node::Unary(Operator::Relabel(_), x) | Node::Within(_, x) => pending.push(x),
                _ => network.components.push(term),
            }
        }
        network
    }

    fn offer(&self, engine: &mut Engine, index: usize, labels: &[Label]) -> Offer {
        let term = self.components[index];
        let mut component = print::state(engine, term);
        let title = print::title(engine, term);
        if title.is_some_and(|title| title.is_private || component.len() > SHORT_COMPONENT) {
            engine.note(Event::Abbreviated);
            component = print::labels(engine, &self.components).swap_remove(index);
        }
        Offer { component, actions: actions(engine, labels) }
    }

    /// A module's own action is known to the user by the communication that it is half of.
    fn public_action(&self, engine: &mut Engine, label: Label) -> Outcome<Label> {
        let name = engine.actions.name(label);
        if engine.store().is_private(name) {
            for &gamma in &self.functions {
                if let Some(&partner) = engine.semantics().partners(gamma, label)?.exact.first() {
                    let result = engine.semantics().communicate(gamma, label, partner)?;
                    return Ok(result.unwrap_or(label));
                }
            }
        }
        Ok(label)
    }

    fn offers(&self, engine: &mut Engine, names: &[Name]) -> Outcome<Vec<Offered>> {
        let mut found = Vec::new();
        for (component, &term) in self.components.iter().enumerate() {
            let own = labels(engine, term)?
                .into_iter()
                .filter(|&label| names.contains(&engine.actions.name(label)));
            found.extend(own.map(|label| Offered { component, label }));
        }
        Ok(found)
    }

    /// All that the first of these components offers.
    fn first_offer(&self, engine: &mut Engine, offers: &[Offered]) -> Option<Offer> {
        let first = offers.first()?.component;
        let own = offers.iter().filter(|offer| offer.component == first).map(|offer| offer.label);
        Some(self.offer(engine, first, &Vec::from_iter(own)))
    }

    fn partner(&self, engine: &mut Engine, label: Label) -> Outcome<Option<Partner>> {
        let mut names = Vec::new();
        for &gamma in &self.functions {
            names.extend(partner_names(engine, gamma, label)?);
        }
        let Some(first) = names.first() else {
            return Ok((!self.functions.is_empty()).then_some(Partner::NoRule));
        };
        let offers = self.offers(engine, &names)?;
        for other in &offers {
            for &gamma in &self.functions {
                if let Some(result) = engine.semantics().communicate(gamma, label, other.label)? {
                    let [action, result] =
                        [other.label, result].map(|label| print::action(engine, label));
                    return Ok(Some(Partner::Ready { action, result }));
                }
            }
        }
        let absent = || Partner::Absent { action: first.to_string() };
        Ok(Some(self.first_offer(engine, &offers).map_or_else(absent, Partner::OtherData)))
    }

    /// If `wanted` is the result of a communication: which half is lacking.
    fn communication(&self, engine: &mut Engine, wanted: &ActionSet) -> Outcome<Option<Reason>> {
        let Some(names) = halves_of(engine, wanted) else { return Ok(None) };
        let offers = [self.offers(engine, &names[..1])?, self.offers(engine, &names[1..])?];
        let halves = [0, 1].map(|side| Half {
            action: names[side].to_string(),
            offer: self.first_offer(engine, &offers[side]),
        });
        let pairs = offers[0].iter().flat_map(|x| offers[1].iter().map(|y| [x.label, y.label]));
        let mut mismatch = None;
        for [left, right] in pairs.take(MAX_PAIRS_TRIED) {
            mismatch.get_or_insert(Mismatch::DataOrRule);
            for &gamma in &self.functions {
                let result = engine.semantics().communicate(gamma, left, right)?;
                if result.is_some_and(|label| wanted.covers(label, &mut engine.actions)) {
                    mismatch = Some(Mismatch::DifferentMerges);
                }
            }
        }
        Ok(Some(Reason::Communication { halves, mismatch }))
    }
}

fn halves_of(engine: &mut Engine, wanted: &ActionSet) -> Option<[Name; 2]> {
    let exact = wanted.exact.first().map(|&label| engine.actions.name(label));
    let result = wanted.names.first().copied().or(exact)?;
    let rule =
        engine.store().rules().all().find(|rule| store::Rules::name_of(&rule.result) == result);
    rule.map(|rule| rule.operands.each_ref().map(store::Rules::name_of)).or_else(|| {
        let port = result.as_str().strip_prefix("c_")?;
        Some(["s", "r"].map(|kind| Name::new(&format!("{kind}_{port}"))))
    })
}

fn reason(
    engine: &mut Engine,
    state: Term,
    wanted: &ActionSet,
    seen: &mut FxHashSet<Term>,
) -> Outcome<Option<Reason>> {
    engine.budget.tick()?;
    if !seen.insert(state) {
        return Ok(None);
    }
    let Some((operator, operands)) = engine.terms.application(state) else {
        return Ok(None);
    };
    let rules = Rules::of(operator);
    if let Operator::Relabel(id) = operator {
        return under_relabelling(engine, id, operands[0], wanted, seen);
    } else if rules.communicates()
        && let Some(reason) = Network::at(engine, state).communication(engine, wanted)?
    {
        return Ok(Some(reason));
    }
    let failed = operator
        .defined_id()
        .map(|id| failed_premises(engine, id, &operands, wanted))
        .transpose()?;
    // An operand that lacks the step may have a better reason.
    let lacks_step = |it: &FailedPremise| matches!(it.flaw, PremiseFlaw::NoStep { .. });
    let parts = match operator {
        _ if failed.as_ref().is_some_and(|all| all.is_empty() || !all.iter().all(lacks_step)) => {
            Vec::new()
        }
        Operator::Choice => engine.terms.summands(state),
        _ => (0..operands.len()).filter(|&it| rules.acts(it)).map(|it| operands[it]).collect(),
    };
    for part in parts.into_iter().take(MAX_COMPONENTS) {
        if let Some(reason) = deeper(|| reason(engine, part, wanted, seen))? {
            // Of several parts, one that merely has no such step says little.
            if matches!(&reason, Reason::Premises { failed, .. } if failed.iter().all(lacks_step)) {
                continue;
            }
            return Ok(Some(reason));
        }
    }
    Ok(failed.map(|failed| Reason::Premises {
        operator: engine.terms.spelling(operator).to_string(),
        state: print::term(engine, state),
        failed,
    }))
}

fn under_relabelling(
    engine: &mut Engine,
    id: RelabelId,
    inner: Term,
    wanted: &ActionSet,
    seen: &mut FxHashSet<Term>,
) -> Outcome<Option<Reason>> {
    let offered =
        labels(engine, inner)?.into_iter().find(|&label| wanted.covers(label, &mut engine.actions));
    let Some(label) = offered else { return deeper(|| reason(engine, inner, wanted, seen)) };
    let relabelling = engine.terms.relabelling(id).clone();
    let offered = print::action(engine, label);
    let operator = id.kind.word();
    let set = print::relabelling(engine, id);
    Ok(Some(match relabelling.image(label, &mut engine.actions) {
        Some(image) => {
            Reason::Changed { offered, operator, set, into: print::action(engine, image) }
        }
        None => {
            let partner = Network::at(engine, inner).partner(engine, label)?;
            Reason::Blocked { offered, operator, set, partner }
        }
    }))
}
