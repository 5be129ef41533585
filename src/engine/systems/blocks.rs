//! `lts` and `automaton` blocks.

use std::cell::RefCell;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::NAME_LIMIT;
use crate::engine::compiled::ProgramId;
use crate::engine::eval::unbounded::Unbounded;
use crate::engine::print;
use crate::engine::process::{Call, FxIndexSet, Term};
use crate::engine::semantics::drop_repeats;
use crate::engine::{Engine, Env, Mode, Model};
use crate::language::data::{Bindings, Item, Kind, Value};
use crate::language::syntax::{
    Block, BlockBody, Diagnostic, Expr, Items, Name, Outcome, Span, Transition,
};
use crate::systems::lts::{Buckets, Edge, Label, State};

#[derive(Clone)]
pub struct BlockSystem {
    block: Rc<Block>,
    parameters: Bindings,
    endless_transitions: Vec<Endless>,
    endless_finals: Vec<Endless>,
    /// By source: those of the transitions that range over finite sets.
    edges: Buckets<Edge>,
    /// The states that were known once those had been listed.
    listed_sources: usize,
    known: RefCell<Known>,
}

/// A transition or a final state that ranges over an infinite set.
#[derive(Clone)]
struct Endless {
    /// Its place in the block.
    index: usize,
    unbounded: Unbounded,
    program: Option<ProgramId>,
}

#[derive(Clone, Default)]
struct Known {
    states: FxIndexSet<Item>,
    finals: FixedBitSet,
    /// Room for what a program pushes.
    spare: Vec<u32>,
}

impl BlockSystem {
    pub fn is_final(&self, state: State) -> bool {
        self.known.borrow().finals.contains(state.index())
    }

    /// The block, and the values of its parameters.
    pub fn definition(&self) -> (&Rc<Block>, &[(Name, Value)]) {
        (&self.block, &self.parameters)
    }

    pub fn final_state_with_edges(&self) -> Option<State> {
        let known = self.known.borrow();
        known.finals.ones().map(State::at).find(|&state| !self.listed_edges(state).is_empty())
    }

    fn listed_edges(&self, state: State) -> &[Edge] {
        if state.index() < self.listed_sources { self.edges.get(state.index()) } else { &[] }
    }

    fn item(&self, state: State) -> Item {
        self.known.borrow().states[state.index()]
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
}

impl Engine {
    /// What a state of a block is.
    pub fn block_value(&self, system: &BlockSystem, state: State) -> Value {
        self.terms.values.export(system.item(state))
    }

    /// Every state that a block names, reachable or not; `None` if it has infinitely many.
    pub fn listed_states(&self, system: &BlockSystem) -> Option<Vec<Value>> {
        let known = system.known.borrow();
        let values = known.states.iter().map(|&item| self.terms.values.export(item));
        system.endless_transitions.is_empty().then(|| values.collect())
    }

    /// The initial state of the block that `term` calls.
    pub(in crate::engine) fn instantiate(
        &mut self,
        block: &Rc<Block>,
        term: Term,
        call: &Call,
    ) -> Outcome<Term> {
        if let Some(state) = self.cache.semantics.normal_forms.get(term) {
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

    pub(in crate::engine) fn eval_as(
        &mut self,
        mode: Mode,
        expr: &Expr,
        env: &mut Env,
    ) -> Outcome<Value> {
        let outer = std::mem::replace(&mut env.mode, mode);
        let value = self.eval(expr, env);
        env.mode = outer;
        value
    }

    fn block_system(&mut self, block: &Rc<Block>, parameters: Bindings) -> Outcome<BlockSystem> {
        let mut system = BlockSystem {
            block: block.clone(),
            parameters,
            endless_transitions: Vec::new(),
            endless_finals: Vec::new(),
            edges: Buckets::new(0, std::iter::empty),
            listed_sources: 0,
            known: RefCell::default(),
        };
        let (BlockBody::Lts(items) | BlockBody::Automaton(items)) = &block.body else {
            return Ok(system);
        };
        let env = &mut system.env();
        for (index, (state, qualifiers)) in items.finals.iter().enumerate() {
            if let Some(unbounded) = self.unbounded(qualifiers, env)? {
                let program = self.compile_fitting(state, None, &unbounded, &system.parameters);
                system.endless_finals.push(Endless { index, unbounded, program });
            }
        }
        self.written_state(&system, &items.initial, env)?;
        for (index, (state, qualifiers)) in items.finals.iter().enumerate() {
            if system.endless_finals.iter().all(|endless| endless.index != index) {
                self.for_each(qualifiers, env, &mut |engine, env| {
                    let state = engine.written_state(&system, state, env)?;
                    system.known.borrow_mut().finals.grow_and_insert(state.index());
                    Ok(())
                })?;
            }
        }
        self.refuse_final(&system, State::INITIAL, "is also the initial one", &items.initial.span)?;
        let mut listed = Vec::new();
        for (index, transition) in items.transitions.iter().enumerate() {
            let Some(unbounded) = self.unbounded(&transition.qualifiers, env)? else {
                self.list_transitions(&system, transition, &mut listed)?;
                continue;
            };
            let source = &transition.source;
            let program =
                self.compile_fitting(source, Some(transition), &unbounded, &system.parameters);
            system.endless_transitions.push(Endless { index, unbounded, program });
        }
        system.listed_sources = system.known.borrow().states.len();
        let by_source =
            || listed.iter().map(|&(source, edge): &(State, Edge)| (source.index(), edge));
        system.edges = Buckets::new(system.listed_sources, by_source);
        self.add_listed_states(&system, items, env)?;
        Ok(system)
    }

    /// Those of a line that ranges over finite sets.
    fn list_transitions(
        &mut self,
        system: &BlockSystem,
        transition: &Transition,
        listed: &mut Vec<(State, Edge)>,
    ) -> Outcome<()> {
        let mut found = Vec::new();
        if !transition.qualifiers.is_empty() && self.may_compile() {
            let program = self.compile_transition(transition, &system.parameters);
            if self.run_in_block(program, &[], &mut found)? {
                for &[source, label, target] in found.as_chunks().0 {
                    self.budget.tick()?;
                    let source = self.intern_state(system, source)?;
                    listed.push((
                        source,
                        self.found_edge(system, source, transition, [label, target])?,
                    ));
                }
                return Ok(());
            }
        }
        self.for_each(&transition.qualifiers, &mut system.env(), &mut |engine, env| {
            let source = engine.written_state(system, &transition.source, env)?;
            listed.push((source, engine.block_edge(system, source, transition, env)?));
            Ok(())
        })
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
            listed.extend(value.items().iter().map(|state| self.terms.values.import(state)));
        }
        let Some(first) = items.states.first() else { return Ok(()) };
        let all: FxHashSet<&Item> = listed.iter().collect();
        if let Some(&stray) = system.known.borrow().states.iter().find(|state| !all.contains(state))
        {
            return Diagnostic::new(format!(
                "the block uses the state `{}`, which `states` does not list",
                self.terms.values.export(stray)
            ))
            .at(&first.span)
            .fail();
        }
        listed.into_iter().try_for_each(|item| self.intern_state(system, item).map(drop))
    }

    fn written_state(
        &mut self,
        system: &BlockSystem,
        expr: &Expr,
        env: &mut Env,
    ) -> Outcome<State> {
        let value = self.state_value(expr, env)?;
        let item = self.terms.values.import(&value);
        self.intern_state(system, item)
    }

    #[inline]
    fn intern_state(&mut self, system: &BlockSystem, item: Item) -> Outcome<State> {
        let mut is_final = false;
        if !system.endless_finals.is_empty() && !system.known.borrow().states.contains(&item) {
            for endless in &system.endless_finals {
                is_final |= self.is_among_finals(system, endless, item)?;
            }
        }
        let known = &mut *system.known.borrow_mut();
        let (index, _) = known.states.insert_full(item);
        if is_final {
            known.finals.grow_and_insert(index);
        }
        Ok(State::at(index))
    }

    fn is_among_finals(
        &mut self,
        system: &BlockSystem,
        endless: &Endless,
        item: Item,
    ) -> Outcome<bool> {
        let mut found = Vec::new();
        if !self.run_fitting(endless, item, &mut found)? {
            let written = &system.items().finals[endless.index].0;
            let value = self.terms.values.export(item);
            self.for_each_fitting(
                &endless.unbounded,
                written,
                &value,
                &mut system.env(),
                &mut |_, _| {
                    found.push(item);
                    Ok(())
                },
            )?;
        }
        Ok(!found.is_empty())
    }

    #[inline]
    fn run_fitting(
        &mut self,
        endless: &Endless,
        state: Item,
        found: &mut Vec<u32>,
    ) -> Outcome<bool> {
        match endless.program {
            Some(program) if self.may_compile() => self.run_in_block(program, &[state], found),
            _ => Ok(false),
        }
    }

    #[inline]
    fn refuse_final(
        &self,
        system: &BlockSystem,
        state: State,
        fault: &str,
        span: &Span,
    ) -> Outcome<()> {
        if matches!(system.block.body, BlockBody::Automaton(_)) || !system.is_final(state) {
            return Ok(());
        }
        Diagnostic::new(format!("the final state `{}` {fault}", self.block_value(system, state)))
            .at(span)
            .note("in an `lts`, a final state has terminated: it has no transitions and is not initial")
            .help("write `automaton` in place of `lts` to allow both")
            .fail()
    }

    fn block_edge(
        &mut self,
        system: &BlockSystem,
        source: State,
        transition: &Transition,
        env: &mut Env,
    ) -> Outcome<Edge> {
        self.refuse_final(system, source, "has a transition", &transition.source.span)?;
        let label = self.block_label(transition, env)?;
        Ok(Edge { label, target: self.written_state(system, &transition.target, env)? })
    }

    /// The same from what a program has pushed.
    #[inline]
    fn found_edge(
        &mut self,
        system: &BlockSystem,
        source: State,
        transition: &Transition,
        [label, target]: [u32; 2],
    ) -> Outcome<Edge> {
        self.refuse_final(system, source, "has a transition", &transition.source.span)?;
        Ok(Edge { label: Label(label), target: self.intern_state(system, target)? })
    }

    pub(super) fn block_label(&mut self, transition: &Transition, env: &mut Env) -> Outcome<Label> {
        let action = self.eval_as(Mode::Strict, &transition.label, env)?;
        self.as_label(&action, &transition.label.span)
    }

    /// Replaces `all` by the edges of `state`.
    pub(super) fn block_edges(
        &mut self,
        system: &BlockSystem,
        state: State,
        all: &mut Vec<Edge>,
    ) -> Outcome<()> {
        let mut edges = SmallVec::<[Edge; 16]>::from_slice(system.listed_edges(state));
        let mut found = std::mem::take(&mut system.known.borrow_mut().spare);
        let item = system.item(state);
        for endless in &system.endless_transitions {
            let transition = &system.items().transitions[endless.index];
            if self.run_fitting(endless, item, &mut found)? {
                for &edge in found.as_chunks().0 {
                    edges.push(self.found_edge(system, state, transition, edge)?);
                }
                continue;
            }
            self.for_each_fitting(
                &endless.unbounded,
                &transition.source,
                &self.terms.values.export(item),
                &mut system.env(),
                &mut |engine, env| {
                    edges.push(engine.block_edge(system, state, transition, env)?);
                    Ok(())
                },
            )?;
        }
        system.known.borrow_mut().spare = found;
        drop_repeats(&mut edges);
        edges.as_slice().clone_into(all);
        Ok(())
    }

    pub fn block_state(&mut self, system: &BlockSystem, value: &Value) -> Outcome<Option<State>> {
        let item = self.terms.values.import(value);
        let exists =
            !system.endless_transitions.is_empty() || system.known.borrow().states.contains(&item);
        exists.then(|| self.intern_state(system, item)).transpose()
    }
}

pub fn action_as_symbol(part: &Value) -> Option<Value> {
    let Some(Kind::Action(name)) = part.kind() else { return None };
    let items =
        part.items().iter().map(|item| item.map(&mut action_as_symbol)).collect::<Result<_, _>>();
    Value::compound(Kind::Symbol(name), items.ok()?).ok()
}
