//! Processes that are given as graphs: blocks, files, and the results of operators on whole systems.

pub mod blocks;
pub mod import;
pub mod nets;
pub mod programs;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::engine::print::{self, Content, Vocabulary};
use crate::engine::process::{Call, Node, SystemId, Term};
use crate::engine::{Explorer, Semantics, Workspace};
use crate::language::data::Bindings;
use crate::language::store::Key;
use crate::language::syntax::{Block, BlockBody, Diagnostic, Outcome, quoted};
use crate::systems::lts::{Edge, Label, Lts, State};
use crate::systems::net::Markings;
use crate::systems::program::{Execution, Program};
use blocks::BlockSystem;

pub const NAME_LIMIT: usize = 100_000;

#[derive(Default)]
pub struct Systems(Vec<Rc<System>>);

/// A system is numbered as it is explored, so two copies of an engine cannot share it.
impl Clone for Systems {
    fn clone(&self) -> Systems {
        Systems(self.0.iter().map(|system| Rc::new(System::clone(system))).collect())
    }
}

#[derive(Clone)]
pub struct System {
    /// An expression for it.
    pub name: String,
    pub model: Model,
    /// An automaton can be composed only if it keeps the rules of an `lts`.
    pub is_automaton: bool,
}

pub type Describe = Rc<dyn Fn(&mut Explorer, State) -> Content>;

#[derive(Clone)]
pub enum Model {
    Block(BlockSystem),
    Net(RefCell<Markings>),
    Program(Box<RefCell<Execution>>, Arc<Program>),
    /// Complete, and all of it reachable.
    Graph(Rc<Lts>, Describe),
}

impl System {
    /// The definition that it is an instance of, if it is an `lts` or `automaton`.
    pub fn block_key(&self) -> Option<Key> {
        let Model::Block(block) = &self.model else { return None };
        Some(Key::of(&block.definition().0.head))
    }

    pub fn content(&self, words: &mut dyn Vocabulary, state: State) -> Content {
        match &self.model {
            Model::Block(block) => Content::Value(block.value(words, state)),
            Model::Net(markings) => Content::Text(markings.borrow().describe(state)),
            Model::Program(execution, _) => Content::Text(execution.borrow().describe(state)),
            Model::Graph(_, describe) => words.describe(describe, state),
        }
    }

    /// What `at` takes for this state.
    pub fn address(&self, workspace: &Workspace, state: State) -> String {
        match &self.model {
            Model::Block(block) => block.value(workspace, state).to_string(),
            Model::Graph(..) => state.0.to_string(),
            Model::Net(markings) => quoted(&markings.borrow().describe(state)),
            Model::Program(execution, _) => quoted(&execution.borrow().describe(state)),
        }
    }

    pub fn is_final(&self, state: State) -> bool {
        match &self.model {
            Model::Block(block) => block.is_final(state),
            Model::Net(_) => false,
            Model::Program(execution, _) => execution.borrow().is_final(state),
            Model::Graph(lts, _) => lts.is_final(state),
        }
    }

    pub fn final_state_with_edges(&self) -> Option<State> {
        match &self.model {
            Model::Block(block) => block.final_state_with_edges(),
            Model::Graph(lts, _) => lts.finals().find(|&state| !lts.edges(state).is_empty()),
            Model::Net(_) | Model::Program(..) => None,
        }
    }
}

impl Semantics<'_> {
    pub(super) fn system_edges(&mut self, id: SystemId, state: State) -> Outcome<Vec<Edge>> {
        let mut edges = Vec::new();
        self.fill_edges(&self.system(id).clone(), state, &mut edges)?;
        Ok(edges)
    }

    #[inline]
    pub fn fill_edges(
        &mut self,
        system: &System,
        state: State,
        edges: &mut Vec<Edge>,
    ) -> Outcome<()> {
        match &system.model {
            Model::Block(block) => block.edges(&mut self.evaluator(), state, edges)?,
            Model::Net(markings) => markings.borrow_mut().edges(state, &self.budget, edges)?,
            Model::Program(execution, _) => {
                execution.borrow_mut().edges(state, &self.budget, edges)?
            }
            Model::Graph(lts, _) => lts.edges(state).clone_into(edges),
        }
        Ok(())
    }

    /// As an operand; a target of `None` is √.
    ///
    /// Reduction can leave a final state with transitions, or an initial one that is final. Then
    /// termination becomes a step of its own, which keeps the traces and the language.
    pub fn composed_edges(
        &mut self,
        id: SystemId,
        state: State,
    ) -> Outcome<Vec<(Label, Option<State>)>> {
        let (system, mut composed) = (self.system(id).clone(), Vec::new());
        if state == State::INITIAL && system.is_final(state) {
            composed.push((Label::TAU, None));
        }
        for Edge { label, target } in self.system_edges(id, state)? {
            let is_final = system.is_final(target);
            let goes_on = !is_final || !self.system_edges(id, target)?.is_empty();
            if is_final && goes_on && system.is_automaton {
                return self.not_composable(id, "it has transitions from", target).fail();
            }
            composed.extend(is_final.then_some((label, None)));
            composed.extend(goes_on.then_some((label, Some(target))));
        }
        Ok(composed)
    }

    pub(super) fn composable(&mut self, id: SystemId, state: State) -> Outcome<Term> {
        let system = self.system(id).clone();
        if system.is_final(state) && (system.is_automaton || state != State::INITIAL) {
            return self.not_composable(id, "it starts in", state).fail();
        }
        match system.is_automaton.then(|| system.final_state_with_edges()).flatten() {
            Some(culprit) => self.not_composable(id, "it has transitions from", culprit).fail(),
            None => Ok(self.terms.make(Node::Inside(id, state))),
        }
    }

    fn not_composable(&mut self, id: SystemId, why: &str, state: State) -> Diagnostic {
        let state = print::state_in(self, id, state);
        let name = print::system(self, id);
        Diagnostic::new(format!("`{name}` cannot be composed: {why} the final state `{state}`")).note(
            "the operators need processes that take a step before they terminate, and none after",
        )
    }

    /// The initial state of the block that `term` calls.
    pub(super) fn instantiate(
        &mut self,
        block: &Rc<Block>,
        term: Term,
        call: &Call,
    ) -> Outcome<Term> {
        if let Some(state) = self.transitions.normal_forms.get(term) {
            return Ok(state);
        }
        let (mut parameters, name) = (Bindings::new(), print::exact(self, term, NAME_LIMIT));
        if !self.matching(call.key.scope, &mut parameters, |matcher| {
            matcher.all(&block.parameters, &call.arguments)
        }) {
            let head = block.head.with_patterns(&block.parameters);
            return Diagnostic::new(format!("`{name}` does not fit the {} `{head}`", block.word()))
                .fail();
        }
        let model = match &block.body {
            BlockBody::Lts(_) | BlockBody::Automaton(_) => {
                Model::Block(BlockSystem::of(&mut self.evaluator(), block, parameters)?)
            }
            BlockBody::Net(items) => {
                nets::model(nets::of_items(&mut self.evaluator(), items, parameters)?)
            }
            BlockBody::ComposedNet(body) => nets::model(self.composed_net(body, parameters)?),
            BlockBody::Program(text) => self.control_flow(programs::parse(text)?),
        };
        Ok(self.add_system(name, model, matches!(block.body, BlockBody::Automaton(_))))
    }
}

impl Workspace {
    pub fn system(&self, id: SystemId) -> &Rc<System> {
        &self.systems.0[id.0 as usize]
    }

    /// The system that a state is in, if it is in one on its own.
    pub fn system_at(&self, term: Term) -> Option<(Rc<System>, State)> {
        let (Node::At(id, state) | Node::Inside(id, state)) = self.terms.node(term) else {
            return None;
        };
        Some((self.system(id).clone(), state))
    }

    /// Gives its initial state.
    pub fn add_system(&mut self, name: String, model: Model, is_automaton: bool) -> Term {
        self.systems.0.push(Rc::new(System { name, model, is_automaton }));
        self.terms.make(Node::At(SystemId(self.systems.0.len() as u32 - 1), State::INITIAL))
    }
}
