//! Verdicts on systems with infinitely many states, where a first exploration has left a claim open.

use std::mem::{Discriminant, discriminant};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{SHALLOW, shallowly};
use crate::base::budget::Limit;
use crate::engine::process::{Node, Term};
use crate::engine::symbolic::{
    Claim, Comparison, Grammar, Halt, Machine, Outlook, Pump, Reasoned, Shape, find_families,
};
use crate::engine::{Explorer, Space};
use crate::language::syntax::Outcome;
use crate::systems::equivalence::{Property, Relation};

/// A system with no more states than this is simply explored.
pub(super) const SMALL: usize = 1_000;
/// The work allowed for what is tried on finite systems too.
const QUICK: usize = 200_000;
/// The work allowed for a relation or an invariant.
pub const THOROUGH: usize = 1_500_000;

/// What symbolic reasoning has found so far. `None` stands for an attempt that failed.
#[derive(Clone, Default)]
pub struct Findings {
    outlooks: FxHashMap<Term, Rc<Outlook>>,
    grammars: FxHashMap<[Term; 2], Option<Rc<Argument>>>,
    families: FxHashMap<(Claim, Vec<Term>), Option<Rc<Argument>>>,
    /// The arguments on which verdicts rest.
    relations: FxHashMap<(Relation, [Term; 2]), Rc<Argument>>,
    properties: FxHashMap<(Discriminant<Property>, Term), Rc<Argument>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Early,
    Late,
}

pub enum Argument {
    /// The checker has accepted these families for this claim.
    Families(Claim, Vec<Shape>),
    ContextFree {
        comparison: Comparison,
        has_silent_steps: bool,
    },
    /// Every state is a sequence of these, and each can act.
    Symbols(Vec<Shape>),
    Pump(Pump),
}

/// The relation that a claim about pairs shows.
pub fn relation_of(claim: Claim) -> Relation {
    match claim {
        Claim::Rooted => Relation::Rooted,
        Claim::Branching => Relation::Branching,
        Claim::Strong | Claim::DeadlockFree => Relation::Strong,
    }
}

/// The weakest claim that implies a relation.
pub fn sufficient(relation: Relation) -> Option<Claim> {
    let claims = [Claim::Branching, Claim::Rooted, Claim::Strong];
    claims.into_iter().find(|&claim| relation_of(claim).is_as_fine_as(relation))
}

impl Explorer<'_> {
    /// `None` unless the reasoning comes to an end.
    fn reasoning<T>(
        &mut self,
        fuel: usize,
        work: impl FnOnce(&mut Machine) -> Reasoned<Option<T>>,
    ) -> Outcome<Option<Rc<T>>> {
        match work(&mut Machine::new(self.explorer(), fuel)) {
            Ok(found) => Ok(found.map(Rc::new)),
            Err(Halt::Stopped(limit)) => Err(limit.into()),
            Err(_) => Ok(None),
        }
    }

    fn outlook(&mut self, state: Term) -> Outcome<Rc<Outlook>> {
        if let Some(known) = self.exploration.findings.outlooks.get(&state) {
            return Ok(known.clone());
        }
        let found = self.reasoning(QUICK, |machine| {
            let start = machine.root(state)?;
            Outlook::of(machine, &start).map(Some)
        })?;
        Ok(self
            .exploration
            .findings
            .outlooks
            .entry(state)
            .or_insert(found.unwrap_or_default())
            .clone())
    }

    /// Whether exploration has gone as far as it does before the long haul.
    fn stage(&self, spaces: &[Space]) -> Stage {
        let enough = SHALLOW.min(self.budget.max_states);
        let is_far = |space: &Space| space.stop.is_some() && space.lts.state_count() >= enough;
        if spaces.iter().any(is_far) { Stage::Late } else { Stage::Early }
    }

    /// Why there are infinitely many states, if that can be shown.
    pub fn endless(&mut self, state: Term) -> Outcome<Option<Argument>> {
        let space = self.explore(state, SMALL)?;
        if space.stop.is_none() {
            return Ok(None);
        }
        Ok(self.outlook(space.root)?.pump.clone().map(Argument::Pump))
    }

    /// The limit that a question about these states has reached, or that no limit is high enough.
    pub fn unless_endless(&mut self, limit: Limit, states: &[Term]) -> Limit {
        let is_endless = matches!(limit, Limit::States(_) | Limit::Memory(_))
            && shallowly(self, |explorer| {
                states
                    .iter()
                    .any(|&state| explorer.outlook(state).is_ok_and(|it| it.pump.is_some()))
            });
        if is_endless { Limit::Infinite } else { limit }
    }

    /// Unless a state pumps, the systems may well be finite. Then the search is late and short.
    fn families(
        &mut self,
        claim: Claim,
        states: &[Term],
        stage: Stage,
    ) -> Outcome<Option<Rc<Argument>>> {
        let key = (claim, states.to_vec());
        if let Some(known) = self.exploration.findings.families.get(&key) {
            return Ok(known.clone());
        }
        let mut growing = FxHashSet::default();
        let mut pumps = false;
        for &state in states {
            let outlook = self.outlook(state)?;
            growing.extend(&outlook.growing);
            pumps |= outlook.pump.is_some();
        }
        if growing.is_empty() || !pumps && stage == Stage::Early {
            return Ok(None);
        }
        let found = self.reasoning(if pumps { THOROUGH } else { QUICK }, |machine| {
            let start = match *states {
                [left, right] => Shape::tuple(vec![machine.root(left)?, machine.root(right)?]),
                _ => machine.root(states[0])?,
            };
            let families = find_families(machine, claim, &start, &growing)?;
            Ok(families.map(|families| Argument::Families(claim, families)))
        })?;
        self.exploration.findings.families.insert(key, found.clone());
        Ok(found)
    }

    /// The grammar of states that are no networks.
    fn with_grammar(
        &mut self,
        states: &[Term],
        work: impl FnOnce(&mut Machine, Grammar) -> Reasoned<Option<Argument>>,
    ) -> Outcome<Option<Rc<Argument>>> {
        let mut nodes = states.iter().map(|&state| self.terms.node(state));
        if nodes.any(|node| node.is_merge() || node.is_relabelled()) {
            return Ok(None);
        }
        self.reasoning(QUICK, |machine| {
            let starts: Vec<Shape> =
                states.iter().map(|&it| machine.root(it)).collect::<Reasoned<_>>()?;
            let Some(grammar) = Grammar::of(machine, &starts)? else { return Ok(None) };
            machine.refuel(THOROUGH);
            work(machine, grammar)
        })
    }

    fn as_context_free(&mut self, states: [Term; 2]) -> Outcome<Option<Rc<Argument>>> {
        if let Some(known) = self.exploration.findings.grammars.get(&states) {
            return Ok(known.clone());
        }
        let found = self.with_grammar(&states, |machine, grammar| {
            let has_silent_steps = grammar.has_silent_steps;
            let comparison = grammar.compare(machine)?;
            Ok(comparison.map(|comparison| Argument::ContextFree { comparison, has_silent_steps }))
        })?;
        self.exploration.findings.grammars.insert(states, found.clone());
        Ok(found)
    }

    /// For explored parts that do not settle the relation.
    pub fn decide_unbounded(
        &mut self,
        relation: Relation,
        spaces: &[Space; 2],
    ) -> Outcome<Option<bool>> {
        let given = spaces.each_ref().map(|space| space.root);
        // What holds of the whole systems holds within a bound.
        let states = given.map(|state| match self.terms.node(state) {
            Node::Within(_, whole) => whole,
            _ => state,
        });
        let Some(claim) = sufficient(relation) else { return Ok(None) };
        let mut argument = self.as_context_free(states)?;
        let mut verdict = true;
        if let Some(Argument::ContextFree { comparison, has_silent_steps }) = argument.as_deref()
            && !matches!(comparison, Comparison::Equal(_))
        {
            let is_as_strong = relation == Relation::Strong
                || !has_silent_steps && relation.is_as_fine_as(Relation::Weak);
            if !is_as_strong || states != given {
                argument = None;
            } else if self.stage(spaces) == Stage::Early {
                // A difference near the start makes a better story.
                return Ok(None);
            } else {
                verdict = false;
            }
        }
        if argument.is_none() {
            argument = self.families(claim, &states, self.stage(spaces))?;
        }
        let Some(argument) = argument else { return Ok(None) };
        if states == given {
            self.exploration.findings.relations.insert((relation, states), argument);
        }
        Ok(Some(verdict))
    }

    /// Why no reachable state is a deadlock.
    fn invariant(&mut self, state: Term) -> Outcome<Option<Rc<Argument>>> {
        let outlook = self.outlook(state)?;
        if outlook.growing.is_empty()
            || outlook.pump.is_none() && self.explore(state, SHALLOW)?.stop.is_none()
        {
            return Ok(None);
        }
        let live = |_: &mut Machine, it: Grammar| Ok(it.live_symbols().map(Argument::Symbols));
        match self.with_grammar(&[state], live)? {
            None => self.families(Claim::DeadlockFree, &[state], Stage::Late),
            found => Ok(found),
        }
    }

    /// For a state whose explored part does not settle the property.
    pub fn has_unbounded(&mut self, property: Property, state: Term) -> Outcome<Option<bool>> {
        let argument = match property {
            Property::Finite => self.endless(state)?.map(Rc::new),
            Property::DeadlockFree => self.invariant(state)?,
            _ => None,
        };
        let Some(argument) = argument else { return Ok(None) };
        self.exploration.findings.properties.insert((discriminant(&property), state), argument);
        Ok(Some(property != Property::Finite))
    }

    /// What [`Explorer::decide_unbounded`] has rested its verdict on.
    pub fn argument_for_relation(
        &self,
        relation: Relation,
        states: [Term; 2],
    ) -> Option<Rc<Argument>> {
        self.exploration.findings.relations.get(&(relation, states)).cloned()
    }

    /// What [`Explorer::has_unbounded`] has rested its verdict on.
    pub fn argument_for_property(&self, property: Property, state: Term) -> Option<Rc<Argument>> {
        self.exploration.findings.properties.get(&(discriminant(&property), state)).cloned()
    }
}
