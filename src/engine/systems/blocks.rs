//! `lts` and `automaton` blocks.

use std::cell::RefCell;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::NAME_LIMIT;
use crate::data::{Bindings, Kind, Value};
use crate::engine::rules::drop_repeats;
use crate::engine::{Engine, Env, Mode, Model};
use crate::lts::{Edge, State};
use crate::print;
use crate::process::{Call, FxIndexSet, Term};
use crate::syntax::{Block, BlockBody, Diagnostic, Expr, Items, Name, Outcome, Span, Transition};

use crate::engine::eval::unbounded::Unbounded;

pub struct BlockSystem {
    block: Rc<Block>,
    parameters: Bindings,
    /// The transitions and final states that range over an infinite set, by their places in the block.
    endless_transitions: Vec<(usize, Unbounded)>,
    endless_finals: Vec<(usize, Unbounded)>,
    known: RefCell<Known>,
}

#[derive(Default)]
struct Known {
    states: FxIndexSet<Value>,
    /// By state: those of the transitions that range over finite sets.
    edges: Vec<SmallVec<[Edge; 2]>>,
    finals: FixedBitSet,
}

impl BlockSystem {
    pub fn is_final(&self, state: State) -> bool {
        self.known.borrow().finals.contains(state.index())
    }

    /// The block, and the values of its parameters.
    pub fn definition(&self) -> (&Rc<Block>, &[(Name, Value)]) {
        (&self.block, &self.parameters)
    }

    pub fn value(&self, state: State) -> Value {
        self.known.borrow().states[state.index()].clone()
    }

    /// Every state that the block names, reachable or not; `None` if it has infinitely many.
    pub fn listed_states(&self) -> Option<Vec<Value>> {
        self.endless_transitions
            .is_empty()
            .then(|| self.known.borrow().states.iter().cloned().collect())
    }

    pub fn final_state_with_edges(&self) -> Option<State> {
        let known = self.known.borrow();
        known.finals.ones().find(|&index| !known.edges[index].is_empty()).map(State::at)
    }

    fn items(&self) -> &Items {
        match &self.block.body {
            BlockBody::Lts(items) | BlockBody::Automaton(items) => items,
            _ => unreachable!("only these blocks become a `BlockSystem`"),
        }
    }

    fn env(&self) -> Env {
        Env::new(self.parameters.clone(), Mode::Lenient)
    }

    fn refuse_final(&self, state: State, fault: &str, span: &Span) -> Outcome<()> {
        if matches!(self.block.body, BlockBody::Automaton(_)) || !self.is_final(state) {
            return Ok(());
        }
        Diagnostic::new(format!("the final state `{}` {fault}", self.value(state)))
            .at(span)
            .note("in an `lts`, a final state has terminated: it has no transitions and is not initial")
            .help("write `automaton` in place of `lts` to allow both")
            .fail()
    }
}

impl Engine {
    /// What a state of a block is.
    pub fn block_value(&self, system: &BlockSystem, state: State) -> Value {
        system.value(state)
    }

    /// Every state that a block names, reachable or not; `None` if it has infinitely many.
    pub fn listed_states(&self, system: &BlockSystem) -> Option<Vec<Value>> {
        system.listed_states()
    }

    /// The initial state of the block that `term` calls.
    pub fn instantiate(&mut self, block: &Rc<Block>, term: Term, call: &Call) -> Outcome<Term> {
        if let Some(state) = self.cache.rules.normal_forms.get(term) {
            return Ok(state);
        }
        let (mut parameters, name) = (Bindings::new(), print::exact(self, term, NAME_LIMIT));
        if !self.matching(call.key.scope, &mut parameters, |matcher| {
            matcher.all(&block.parameters, &call.arguments)
        }) {
            let head = block.parameters.last().map_or(call.key.name.to_string(), |last| {
                format!("{})", block.head.span.to(&last.span).text())
            });
            return Diagnostic::new(format!("`{name}` does not fit the {} `{head}`", block.word()))
                .fail();
        }
        let model = match &block.body {
            BlockBody::Lts(_) | BlockBody::Automaton(_) => {
                Model::Block(self.block_system(block, parameters)?)
            }
            BlockBody::Net(items) => super::nets::model(self.net_of_items(items, parameters)?),
            BlockBody::ComposedNet(body) => {
                super::nets::model(self.composed_net(body, parameters)?)
            }
            BlockBody::Program(text) => self.control_flow(super::programs::parse(text)?),
        };
        Ok(self.add_system(name, model, matches!(block.body, BlockBody::Automaton(_))))
    }

    /// A state or a place: a name there stands for itself, even if it is also an action's.
    pub fn state_value(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Value> {
        let value = self.eval_as(Mode::Open, expr, env)?;
        Ok(if value.holds_action() { value.map(&mut action_as_symbol)? } else { value })
    }

    pub fn eval_as(&mut self, mode: Mode, expr: &Expr, env: &mut Env) -> Outcome<Value> {
        let outer = std::mem::replace(&mut env.mode, mode);
        let value = self.eval(expr, env);
        env.mode = outer;
        value
    }

    fn block_system(&mut self, block: &Rc<Block>, parameters: Bindings) -> Outcome<BlockSystem> {
        let (endless_transitions, endless_finals, known) = Default::default();
        let mut system = BlockSystem {
            block: block.clone(),
            parameters,
            endless_transitions,
            endless_finals,
            known,
        };
        let (BlockBody::Lts(items) | BlockBody::Automaton(items)) = &block.body else {
            return Ok(system);
        };
        let env = &mut system.env();
        for (index, (_, qualifiers)) in items.finals.iter().enumerate() {
            system.endless_finals.extend(self.unbounded(qualifiers, env)?.map(|it| (index, it)));
        }
        let initial = self.state_value(&items.initial, env)?;
        self.intern_state(&system, initial)?;
        for (index, (state, qualifiers)) in items.finals.iter().enumerate() {
            if system.endless_finals.iter().all(|(endless, _)| *endless != index) {
                self.for_each(qualifiers, env, &mut |engine, env| {
                    let value = engine.state_value(state, env)?;
                    let state = engine.intern_state(&system, value)?;
                    system.known.borrow_mut().finals.grow_and_insert(state.index());
                    Ok(())
                })?;
            }
        }
        system.refuse_final(State::INITIAL, "is also the initial one", &items.initial.span)?;
        for (index, transition) in items.transitions.iter().enumerate() {
            match self.unbounded(&transition.qualifiers, env)? {
                Some(unbounded) => system.endless_transitions.push((index, unbounded)),
                None => self.for_each(&transition.qualifiers, env, &mut |engine, env| {
                    let source = engine.state_value(&transition.source, env)?;
                    let source = engine.intern_state(&system, source)?;
                    let edge = engine.block_edge(&system, source, transition, env)?;
                    system.known.borrow_mut().edges[source.index()].push(edge);
                    Ok(())
                })?,
            }
        }
        self.add_listed_states(&system, items, env)?;
        Ok(system)
    }

    fn add_listed_states(
        &mut self,
        system: &BlockSystem,
        items: &Items,
        env: &mut Env,
    ) -> Outcome<()> {
        let mut listed = Vec::new();
        for set in &items.states {
            if self.is_infinite_set(set, env)? {
                return Ok(());
            }
            let value = self.state_value(set, env)?;
            if !value.is_collection() {
                return Err(self.mismatch("a set of states", &value, &set.span));
            }
            listed.extend_from_slice(value.items());
        }
        let Some(first) = items.states.first() else { return Ok(()) };
        let all: FxHashSet<&Value> = listed.iter().collect();
        if let Some(stray) = system.known.borrow().states.iter().find(|state| !all.contains(state))
        {
            return Diagnostic::new(format!(
                "the block uses the state `{stray}`, which `states` does not list"
            ))
            .at(&first.span)
            .fail();
        }
        listed.into_iter().try_for_each(|value| self.intern_state(system, value).map(drop))
    }

    fn intern_state(&mut self, system: &BlockSystem, value: Value) -> Outcome<State> {
        if let Some(index) = system.known.borrow().states.get_index_of(&value) {
            return Ok(State::at(index));
        }
        let mut is_final = false;
        for (index, unbounded) in &system.endless_finals {
            self.for_each_fitting(
                unbounded,
                &system.items().finals[*index].0,
                &value,
                &mut system.env(),
                &mut |_, _| {
                    is_final = true;
                    Ok(())
                },
            )?;
        }
        let known = &mut *system.known.borrow_mut();
        let (index, _) = known.states.insert_full(value);
        known.edges.resize(known.states.len(), SmallVec::new());
        if is_final {
            known.finals.grow_and_insert(index);
        }
        Ok(State::at(index))
    }

    fn block_edge(
        &mut self,
        system: &BlockSystem,
        source: State,
        transition: &Transition,
        env: &mut Env,
    ) -> Outcome<Edge> {
        system.refuse_final(source, "has a transition", &transition.source.span)?;
        let label = self.block_label(transition, env)?;
        let target = self.state_value(&transition.target, env)?;
        Ok(Edge { label, target: self.intern_state(system, target)? })
    }

    pub fn block_label(
        &mut self,
        transition: &Transition,
        env: &mut Env,
    ) -> Outcome<crate::lts::Label> {
        let action = self.eval_as(Mode::Strict, &transition.label, env)?;
        self.as_label(&action, &transition.label.span)
    }

    pub fn block_edges(&mut self, system: &BlockSystem, state: State) -> Outcome<Vec<Edge>> {
        let mut edges = system.known.borrow().edges[state.index()].clone();
        for (index, unbounded) in &system.endless_transitions {
            let (transition, value) = (&system.items().transitions[*index], system.value(state));
            self.for_each_fitting(
                unbounded,
                &transition.source,
                &value,
                &mut system.env(),
                &mut |engine, env| {
                    edges.push(engine.block_edge(system, state, transition, env)?);
                    Ok(())
                },
            )?;
        }
        drop_repeats(&mut edges);
        Ok(edges.into_vec())
    }

    pub fn block_state(&mut self, system: &BlockSystem, value: &Value) -> Outcome<Option<State>> {
        let exists =
            !system.endless_transitions.is_empty() || system.known.borrow().states.contains(value);
        exists.then(|| self.intern_state(system, value.clone())).transpose()
    }
}

pub fn action_as_symbol(part: &Value) -> Option<Value> {
    let Some(Kind::Action(name)) = part.kind() else { return None };
    let items =
        part.items().iter().map(|item| item.map(&mut action_as_symbol)).collect::<Result<_, _>>();
    Value::compound(Kind::Symbol(name), items.ok()?).ok()
}
