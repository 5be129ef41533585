//! A network as its components, each a finished system, and the rules by which they act.

use rustc_hash::FxHashSet;

use super::Pace;
use crate::engine::Explorer;
use crate::engine::explore::Halt;
use crate::engine::explore::network::Network;
use crate::engine::process::FxIndexSet;
use crate::systems::lts::{Goal, Label, Lts, State};

/// The result of the step that ends the first phase of [`Parts::watching_divergence`]. No action is it.
pub const FREEZE: Label = Label::DONE;

/// What a step of a component costs, in transitions of plain exploration: it needs the rules.
const STEP_WORK: usize = 30;

/// An action of one component.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Offer {
    pub leaf: usize,
    pub label: Label,
}

/// A way for the network to act.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule {
    pub offers: Vec<Offer>,
    pub result: Label,
}

#[derive(Clone, Default)]
pub struct Parts {
    /// Their edges are sorted, and their labels mean something only to the rules.
    pub components: Vec<Lts>,
    pub rules: Vec<Rule>,
    /// The component that [`Parts::observe`] has added.
    pub observer: Option<usize>,
}

/// Labels from 2 on, since τ and termination are taken.
pub fn local(index: usize) -> Label {
    Label(index as u32 + 2)
}

impl Parts {
    /// Explores each component on its own, up to so many states.
    pub fn of(
        explorer: &mut Explorer,
        network: &mut Network,
        max_states: usize,
        pace: &mut Pace,
    ) -> Result<Parts, Halt> {
        for leaf in 0..network.leaves.len() {
            let mut number = 0;
            while number < network.leaves[leaf].state_count() {
                if network.leaves[leaf].state_count() > max_states + 1 {
                    return Err(Halt::NeedsPlainRules);
                }
                let known = network.move_count();
                network.expand(explorer, leaf, number as u32)?;
                pace.pay(explorer, (1 + network.move_count() - known) * STEP_WORK)?;
                number += 1;
            }
        }
        Ok(Parts::tabled(network))
    }

    fn tabled(network: &Network) -> Parts {
        let offer = |number: u32| Offer {
            leaf: network.offers[number as usize].leaf as usize,
            label: local(number as usize),
        };
        let mut rules = FxIndexSet::default();
        for (index, leader) in network.offers.iter().enumerate() {
            for (others, result) in &leader.leads {
                let offers = [index as u32].iter().chain(others).copied().map(offer).collect();
                rules.insert(Rule { offers, result: *result });
            }
        }
        let components = network.leaves.iter().enumerate().map(|(index, leaf)| {
            let mut transitions = Vec::new();
            for (number, row) in leaf.rows.iter().enumerate() {
                let Some(row) = row else { continue };
                let source = State::at(number);
                for (result, target) in row.alone.clone().map(|at| network.lone_moves[at as usize])
                {
                    let label = local(network.offers.len() + result.index());
                    rules.insert(Rule { offers: vec![Offer { leaf: index, label }], result });
                    transitions.push((source, label, State(target)));
                }
                for step in row.joint.clone().map(|at| network.joint_moves[at as usize]) {
                    transitions.push((source, offer(step.offer).label, State(step.target)));
                }
            }
            Lts::from_transitions(leaf.state_count(), transitions, leaf.done.map(State))
        });
        Parts {
            components: components.collect(),
            rules: rules.into_iter().collect(),
            observer: None,
        }
    }

    /// The actions that the network may do.
    pub fn results(&self) -> FxIndexSet<Label> {
        self.rules.iter().map(|rule| rule.result).filter(|result| !result.is_tau()).collect()
    }

    pub fn hide_all_but(&mut self, visible: &FxIndexSet<Label>) {
        for rule in self.rules.iter_mut().filter(|rule| !visible.contains(&rule.result)) {
            rule.result = Label::TAU;
        }
    }

    /// Adds a component that takes part in every visible action, and allows only what
    /// [`super::Interest::Trace`] asks about.
    pub fn observe(&mut self, trace: &[Label], goal: Goal) {
        let (leaf, end) = (self.components.len(), trace.len());
        let next = if goal == Goal::AllStates { self.results() } else { FxIndexSet::default() };
        let steps =
            trace.iter().copied().zip(0..).chain(next.into_iter().map(|label| (label, end)));
        let steps = steps.map(|(label, at)| (State::at(at), label, State::at(at + 1)));
        let finals = (goal == Goal::FinalState).then_some(State::at(end));
        let observer = Lts::from_transitions(end + 2, steps, finals);
        let allowed = observer.labels();
        self.rules
            .retain(|rule| rule.result.is_tau() || allowed.binary_search(&rule.result).is_ok());
        for rule in self.rules.iter_mut().filter(|rule| !rule.result.is_tau()) {
            rule.offers.push(Offer { leaf, label: rule.result });
        }
        self.components.push(observer);
        self.observer = Some(leaf);
    }

    /// The silent rules that a τ-cycle can use. On a cycle of the network each component goes round
    /// cycles of its own, so every offer of such a rule lies on one that only such rules make up.
    fn cyclic_silent_rules(&self) -> Vec<Rule> {
        let mut rules = self.rules.clone();
        rules.retain(|rule| rule.result.is_tau());
        loop {
            let used = FxHashSet::from_iter(rules.iter().flat_map(|rule| &rule.offers).copied());
            let mut cyclic = FxHashSet::default();
            for (leaf, component) in self.components.iter().enumerate() {
                let is_used = |label| used.contains(&Offer { leaf, label });
                let cycle_of = component.components(is_used).0;
                for (source, label, target) in component.transitions() {
                    if cycle_of[source.index()] == cycle_of[target.index()] {
                        cyclic.insert(Offer { leaf, label });
                    }
                }
            }
            let count = rules.len();
            rules.retain(|rule| rule.offers.iter().all(|offer| cyclic.contains(offer)));
            if rules.len() == count {
                return rules;
            }
        }
    }

    /// A network that first does whatever this one does, but silently, and after a joint step
    /// [`FREEZE`] only what is silent here. So it diverges after that step just if this one can
    /// diverge, though it has no other action that would keep states apart. State s + n of a component
    /// with n states is s, frozen. `None` if the components alone show that there is no τ-cycle.
    pub fn watching_divergence(mut self) -> Option<Parts> {
        let mut frozen_rules = self.cyclic_silent_rules();
        if frozen_rules.is_empty() {
            return None;
        }
        let last = self.components.iter().flat_map(Lts::labels).max().unwrap_or_default();
        let freeze = Label(last.0 + 1);
        let frozen = |label: Label| Label(label.0 + freeze.0);
        for component in &mut self.components {
            let count = component.state_count();
            let copy = |state: State| State::at(state.index() + count);
            let copies =
                component.transitions().map(|(s, label, t)| (copy(s), frozen(label), copy(t)));
            let freezing = component.states().map(|state| (state, freeze, copy(state)));
            let all = component.transitions().chain(freezing).chain(copies);
            *component = Lts::from_transitions(2 * count, all, []);
        }
        for offer in frozen_rules.iter_mut().flat_map(|rule| &mut rule.offers) {
            offer.label = frozen(offer.label);
        }
        self.hide_all_but(&FxIndexSet::default());
        let everyone = (0..self.components.len()).map(|leaf| Offer { leaf, label: freeze });
        self.rules.push(Rule { offers: everyone.collect(), result: FREEZE });
        self.rules.extend(frozen_rules);
        Some(self)
    }
}
