//! Verdicts on systems with infinitely many states, where a first exploration has left a claim open.

use std::mem::{Discriminant, discriminant};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::SHALLOW;
use crate::budget::Limit;
use crate::engine::{Engine, Space};
use crate::equivalence::{Property, Relation};
use crate::process::{Node, Term};
use crate::symbolic::{
    Claim, Comparison, Grammar, Halt, Machine, Place, Pump, Reasoned, Shape, find_families,
};
use crate::syntax::Outcome;

/// A system with no more states than this is simply explored.
const SMALL: usize = 1_000;
/// The work allowed for what is tried on finite systems too.
const QUICK: usize = 200_000;
/// The work allowed for a relation or an invariant.
pub const THOROUGH: usize = 3_000_000;

/// What symbolic reasoning has found so far. `None` stands for an attempt that failed.
#[derive(Default)]
pub struct Findings {
    pumps: FxHashMap<Term, Option<Rc<Pumping>>>,
    grammars: FxHashMap<[Term; 2], Option<Rc<Argument>>>,
    families: FxHashMap<(Claim, Vec<Term>), Option<Rc<Argument>>>,
    /// The arguments on which verdicts rest.
    relations: FxHashMap<(Relation, [Term; 2]), Rc<Argument>>,
    properties: FxHashMap<(Discriminant<Property>, Term), Rc<Argument>>,
}

struct Pumping {
    pump: Pump,
    growing: FxHashSet<Place>,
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

/// The weakest claim that implies a relation.
pub fn sufficient(relation: Relation) -> Option<Claim> {
    use Relation::*;
    match relation {
        Iso => None,
        Rooted => Some(Claim::Rooted),
        Branching | Weak | Trace | Language | TracePreorder => Some(Claim::Branching),
        Strong | ReadySim | Sim | StrongTrace | DivBranching | SimPreorder | Failures
        | FailuresDivergences => Some(Claim::Strong),
    }
}

impl Engine {
    /// `None` unless the reasoning comes to an end.
    fn reasoning<T>(
        &mut self,
        fuel: usize,
        work: impl FnOnce(&mut Machine) -> Reasoned<Option<T>>,
    ) -> Outcome<Option<Rc<T>>> {
        match work(&mut Machine::new(self, fuel)) {
            Ok(found) => Ok(found.map(Rc::new)),
            Err(Halt::Stopped(limit)) => Err(limit.into()),
            Err(_) => Ok(None),
        }
    }

    fn pumping(&mut self, state: Term) -> Outcome<Option<Rc<Pumping>>> {
        if let Some(known) = self.cache.unbounded.pumps.get(&state) {
            return Ok(known.clone());
        }
        let found = self.reasoning(QUICK, |machine| {
            let start = machine.root(state)?;
            let found = Pump::find(machine, &start)?;
            Ok(found.map(|(pump, survey)| Pumping { pump, growing: survey.growing }))
        })?;
        self.cache.unbounded.pumps.insert(state, found.clone());
        Ok(found)
    }

    /// Why there are infinitely many states, if that can be shown.
    pub fn endless(&mut self, state: Term) -> Outcome<Option<Argument>> {
        let space = self.explore(state, SMALL)?;
        if space.stop.is_none() {
            return Ok(None);
        }
        Ok(self.pumping(space.root)?.map(|found| Argument::Pump(found.pump.clone())))
    }

    /// The limit that a question about these states has reached, or that no limit is high enough.
    pub fn unless_endless(&mut self, limit: Limit, states: &[Term]) -> Limit {
        let is_endless = matches!(limit, Limit::States(_) | Limit::Memory(_))
            && self.shallowly(|engine| {
                states.iter().any(|&state| matches!(engine.pumping(state), Ok(Some(_))))
            });
        if is_endless { Limit::Infinite } else { limit }
    }

    /// Looks for families only if a state pumps, so that finite systems are spared the search.
    fn families(&mut self, claim: Claim, states: &[Term]) -> Outcome<Option<Rc<Argument>>> {
        let key = (claim, states.to_vec());
        if let Some(known) = self.cache.unbounded.families.get(&key) {
            return Ok(known.clone());
        }
        let mut growing = FxHashSet::default();
        for &state in states {
            growing.extend(self.pumping(state)?.iter().flat_map(|found| &found.growing));
        }
        let found = self.reasoning(THOROUGH, |machine| {
            if growing.is_empty() {
                return Ok(None);
            }
            let start = match *states {
                [left, right] => Shape::tuple(vec![machine.root(left)?, machine.root(right)?]),
                _ => machine.root(states[0])?,
            };
            let families = find_families(machine, claim, &start, &growing)?;
            Ok(families.map(|families| Argument::Families(claim, families)))
        })?;
        self.cache.unbounded.families.insert(key, found.clone());
        Ok(found)
    }

    /// The grammar of states that are no networks.
    fn with_grammar(
        &mut self,
        states: &[Term],
        work: impl FnOnce(&mut Machine, Grammar) -> Reasoned<Option<Argument>>,
    ) -> Outcome<Option<Rc<Argument>>> {
        let is_network =
            |&state: &Term| matches!(self.terms.node(state), Node::Merge(..) | Node::Apply(..));
        if states.iter().any(is_network) {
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
        if let Some(known) = self.cache.unbounded.grammars.get(&states) {
            return Ok(known.clone());
        }
        let found = self.with_grammar(&states, |machine, grammar| {
            let has_silent_steps = grammar.has_silent_steps;
            let comparison = grammar.compare(machine)?;
            Ok(comparison.map(|comparison| Argument::ContextFree { comparison, has_silent_steps }))
        })?;
        self.cache.unbounded.grammars.insert(states, found.clone());
        Ok(found)
    }

    /// For explored parts that do not settle the relation.
    pub fn decide_unbounded(
        &mut self,
        relation: Relation,
        spaces: &[Space; 2],
    ) -> Outcome<Option<bool>> {
        use Relation::*;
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
            let is_as_strong = relation == Strong
                || !has_silent_steps
                    && matches!(relation, Rooted | DivBranching | Branching | Weak);
            if !is_as_strong || states != given {
                argument = None;
            } else if spaces
                .iter()
                .all(|it| it.lts.state_count() < SHALLOW.min(self.budget.max_states))
            {
                // A difference near the start makes a better story.
                return Ok(None);
            } else {
                verdict = false;
            }
        }
        if argument.is_none() {
            argument = self.families(claim, &states)?;
        }
        let Some(argument) = argument else { return Ok(None) };
        if states == given {
            self.cache.unbounded.relations.insert((relation, states), argument);
        }
        Ok(Some(verdict))
    }

    /// For a state whose explored part does not settle the property.
    pub fn has_unbounded(&mut self, property: Property, state: Term) -> Outcome<Option<bool>> {
        let argument = match property {
            Property::Finite => self.endless(state)?.map(Rc::new),
            Property::DeadlockFree if self.pumping(state)?.is_some() => {
                let live =
                    |_: &mut Machine, it: Grammar| Ok(it.live_symbols().map(Argument::Symbols));
                match self.with_grammar(&[state], live)? {
                    None => self.families(Claim::DeadlockFree, &[state])?,
                    found => found,
                }
            }
            _ => None,
        };
        let Some(argument) = argument else { return Ok(None) };
        self.cache.unbounded.properties.insert((discriminant(&property), state), argument);
        Ok(Some(property != Property::Finite))
    }

    /// What [`Engine::decide_unbounded`] has rested its verdict on.
    pub fn argument_for_relation(
        &self,
        relation: Relation,
        states: [Term; 2],
    ) -> Option<Rc<Argument>> {
        self.cache.unbounded.relations.get(&(relation, states)).cloned()
    }

    /// What [`Engine::has_unbounded`] has rested its verdict on.
    pub fn argument_for_property(&self, property: Property, state: Term) -> Option<Rc<Argument>> {
        self.cache.unbounded.properties.get(&(discriminant(&property), state)).cloned()
    }
}
