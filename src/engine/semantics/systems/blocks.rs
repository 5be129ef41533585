//! `lts` and `automaton` blocks.

use std::cell::RefCell;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::engine::eval::compiled::ProgramId;
use crate::engine::eval::unbounded::Unbounded;
use crate::engine::process::FxIndexSet;
use crate::engine::semantics::drop_repeats;
use crate::engine::{Env, Evaluator, Mode, Vocabulary, Workspace};
use crate::language::data::{Bindings, Item, Value};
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

    pub(super) fn of(
        evaluator: &mut Evaluator,
        block: &Rc<Block>,
        parameters: Bindings,
    ) -> Outcome<BlockSystem> {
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
            if let Some(unbounded) = evaluator.unbounded(qualifiers, env)? {
                let program =
                    evaluator.compile_fitting(state, None, &unbounded, &system.parameters);
                system.endless_finals.push(Endless { index, unbounded, program });
            }
        }
        system.written_state(evaluator, &items.initial, env)?;
        for (index, (state, qualifiers)) in items.finals.iter().enumerate() {
            if system.endless_finals.iter().all(|endless| endless.index != index) {
                evaluator.for_each(qualifiers, env, &mut |evaluator, env| {
                    let state = system.written_state(evaluator, state, env)?;
                    system.known.borrow_mut().finals.grow_and_insert(state.index());
                    Ok(())
                })?;
            }
        }
        let start = &items.initial.span;
        system.refuse_final(evaluator, State::INITIAL, "is also the initial one", start)?;
        let mut listed = Vec::new();
        for (index, transition) in items.transitions.iter().enumerate() {
            let Some(unbounded) = evaluator.unbounded(&transition.qualifiers, env)? else {
                system.list_transitions(evaluator, transition, &mut listed)?;
                continue;
            };
            let source = &transition.source;
            let program =
                evaluator.compile_fitting(source, Some(transition), &unbounded, &system.parameters);
            system.endless_transitions.push(Endless { index, unbounded, program });
        }
        system.listed_sources = system.known.borrow().states.len();
        let by_source =
            || listed.iter().map(|&(source, edge): &(State, Edge)| (source.index(), edge));
        system.edges = Buckets::new(system.listed_sources, by_source);
        system.add_listed_states(evaluator, items, env)?;
        Ok(system)
    }

    /// What a state of a block is.
    pub fn value(&self, workspace: &Workspace, state: State) -> Value {
        workspace.terms.values.export(self.item(state))
    }

    /// Every state that a block names, reachable or not; `None` if it has infinitely many.
    pub fn listed_states(&self, workspace: &Workspace) -> Option<Vec<Value>> {
        let known = self.known.borrow();
        let values = known.states.iter().map(|&item| workspace.terms.values.export(item));
        self.endless_transitions.is_empty().then(|| values.collect())
    }

    /// Those of a line that ranges over finite sets.
    fn list_transitions(
        &self,
        evaluator: &mut Evaluator,
        transition: &Transition,
        listed: &mut Vec<(State, Edge)>,
    ) -> Outcome<()> {
        let mut found = Vec::new();
        if !transition.qualifiers.is_empty() && evaluator.may_compile() {
            let program = evaluator.compile_transition(transition, &self.parameters);
            if evaluator.run_in_block(program, &[], &mut found)? {
                for &[source, label, target] in found.as_chunks().0 {
                    evaluator.budget.tick()?;
                    let source = self.intern_state(evaluator, source)?;
                    let edge = self.found_edge(evaluator, source, transition, [label, target])?;
                    listed.push((source, edge));
                }
                return Ok(());
            }
        }
        evaluator.for_each(&transition.qualifiers, &mut self.env(), &mut |evaluator, env| {
            let source = self.written_state(evaluator, &transition.source, env)?;
            listed.push((source, self.edge(evaluator, source, transition, env)?));
            Ok(())
        })
    }

    fn add_listed_states(
        &self,
        evaluator: &mut Evaluator,
        items: &Items,
        env: &mut Env,
    ) -> Outcome<()> {
        let mut listed = Vec::new();
        for set in &items.states {
            if evaluator.is_infinite_set(set, env)? {
                return Ok(());
            }
            let value = evaluator.state_value(set, env)?;
            if !value.is_collection() {
                return Err(evaluator.mismatch("a set of states", &value, &set.span));
            }
            listed.extend(value.items().iter().map(|state| evaluator.terms.values.import(state)));
        }
        let Some(first) = items.states.first() else { return Ok(()) };
        let all: FxHashSet<&Item> = listed.iter().collect();
        if let Some(&stray) = self.known.borrow().states.iter().find(|state| !all.contains(state)) {
            let stray = evaluator.terms.values.export(stray);
            let message =
                format!("the block uses the state `{stray}`, which `states` does not list");
            return Diagnostic::new(message).at(&first.span).fail();
        }
        listed.into_iter().try_for_each(|item| self.intern_state(evaluator, item).map(drop))
    }

    fn written_state(
        &self,
        evaluator: &mut Evaluator,
        expr: &Expr,
        env: &mut Env,
    ) -> Outcome<State> {
        let value = evaluator.state_value(expr, env)?;
        let item = evaluator.terms.values.import(&value);
        self.intern_state(evaluator, item)
    }

    #[inline]
    fn intern_state(&self, evaluator: &mut Evaluator, item: Item) -> Outcome<State> {
        let mut is_final = false;
        if !self.endless_finals.is_empty() && !self.known.borrow().states.contains(&item) {
            for endless in &self.endless_finals {
                is_final |= self.is_among_finals(evaluator, endless, item)?;
            }
        }
        let known = &mut *self.known.borrow_mut();
        let (index, _) = known.states.insert_full(item);
        if is_final {
            known.finals.grow_and_insert(index);
        }
        Ok(State::at(index))
    }

    fn is_among_finals(
        &self,
        evaluator: &mut Evaluator,
        endless: &Endless,
        item: Item,
    ) -> Outcome<bool> {
        let mut found = Vec::new();
        if !endless.run(evaluator, item, &mut found)? {
            let written = &self.items().finals[endless.index].0;
            let (value, env) = (evaluator.terms.values.export(item), &mut self.env());
            evaluator.for_each_fitting(&endless.unbounded, written, &value, env, &mut |_, _| {
                found.push(item);
                Ok(())
            })?;
        }
        Ok(!found.is_empty())
    }

    #[inline]
    fn refuse_final(
        &self,
        workspace: &Workspace,
        state: State,
        fault: &str,
        span: &Span,
    ) -> Outcome<()> {
        if matches!(self.block.body, BlockBody::Automaton(_)) || !self.is_final(state) {
            return Ok(());
        }
        Diagnostic::new(format!("the final state `{}` {fault}", self.value(workspace, state)))
            .at(span)
            .note("in an `lts`, a final state has terminated: it has no transitions and is not initial")
            .help("write `automaton` in place of `lts` to allow both")
            .fail()
    }

    fn edge(
        &self,
        evaluator: &mut Evaluator,
        source: State,
        transition: &Transition,
        env: &mut Env,
    ) -> Outcome<Edge> {
        self.refuse_final(evaluator, source, "has a transition", &transition.source.span)?;
        let label = label_of(evaluator, transition, env)?;
        Ok(Edge { label, target: self.written_state(evaluator, &transition.target, env)? })
    }

    /// The same from what a program has pushed.
    #[inline]
    fn found_edge(
        &self,
        evaluator: &mut Evaluator,
        source: State,
        transition: &Transition,
        [label, target]: [u32; 2],
    ) -> Outcome<Edge> {
        self.refuse_final(evaluator, source, "has a transition", &transition.source.span)?;
        Ok(Edge { label: Label(label), target: self.intern_state(evaluator, target)? })
    }

    /// Replaces `all` by the edges of `state`.
    pub(super) fn edges(
        &self,
        evaluator: &mut Evaluator,
        state: State,
        all: &mut Vec<Edge>,
    ) -> Outcome<()> {
        let mut edges = SmallVec::<[Edge; 16]>::from_slice(self.listed_edges(state));
        let mut found = std::mem::take(&mut self.known.borrow_mut().spare);
        let item = self.item(state);
        for endless in &self.endless_transitions {
            let transition = &self.items().transitions[endless.index];
            if endless.run(evaluator, item, &mut found)? {
                for &edge in found.as_chunks().0 {
                    edges.push(self.found_edge(evaluator, state, transition, edge)?);
                }
                continue;
            }
            evaluator.for_each_fitting(
                &endless.unbounded,
                &transition.source,
                &evaluator.terms.values.export(item),
                &mut self.env(),
                &mut |evaluator, env| {
                    edges.push(self.edge(evaluator, state, transition, env)?);
                    Ok(())
                },
            )?;
        }
        self.known.borrow_mut().spare = found;
        drop_repeats(&mut edges);
        edges.as_slice().clone_into(all);
        Ok(())
    }

    pub fn state(&self, evaluator: &mut Evaluator, value: &Value) -> Outcome<Option<State>> {
        let item = evaluator.terms.values.import(value);
        let exists =
            !self.endless_transitions.is_empty() || self.known.borrow().states.contains(&item);
        exists.then(|| self.intern_state(evaluator, item)).transpose()
    }
}

impl Endless {
    #[inline]
    fn run(&self, evaluator: &mut Evaluator, state: Item, found: &mut Vec<u32>) -> Outcome<bool> {
        match self.program {
            Some(program) if evaluator.may_compile() => {
                evaluator.run_in_block(program, &[state], found)
            }
            _ => Ok(false),
        }
    }
}

pub(super) fn label_of(
    evaluator: &mut Evaluator,
    transition: &Transition,
    env: &mut Env,
) -> Outcome<Label> {
    let action = evaluator.eval_as(Mode::Strict, &transition.label, env)?;
    evaluator.as_label(&action, &transition.label.span)
}
