//! What the engine lets a printer look up.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Engine, Model};
use crate::engine::print::{Content, Event, Vocabulary};
use crate::engine::process::{Node, Operator, RelabelId, SystemId, Term, Terms};
use crate::language::data::Actions;
use crate::language::store::{Key, Store, port_parts};
use crate::language::syntax::{Name, Span, quoted};
use crate::systems::lts::State;

/// States are called after the definitions that the statement names, and what those use.
#[derive(Clone, Default)]
pub struct Focus {
    named: FxHashSet<Key>,
    reached: Option<FxHashSet<Key>>,
    /// How the statement wrote the processes that it asks about.
    pub asked: FxHashMap<Term, Span>,
    events: FxHashSet<Event>,
}

impl Focus {
    pub fn add(&mut self, key: Key) {
        if self.named.insert(key) {
            self.reached = None;
        }
    }
}

impl Engine {
    /// The text in this statement that stood for the state.
    pub fn as_asked(&self, state: Term) -> Option<&str> {
        self.statement.focus.asked.get(&state).map(Span::text)
    }

    pub fn take_events(&mut self) -> FxHashSet<Event> {
        std::mem::take(&mut self.statement.focus.events)
    }
}

impl Vocabulary for Engine {
    fn store(&self) -> &Store {
        &self.store
    }

    fn terms(&self) -> &Terms {
        &self.terms
    }

    fn actions(&self) -> &Actions {
        &self.actions
    }

    fn actions_mut(&mut self) -> &mut Actions {
        &mut self.actions
    }

    fn is_port_action(&self, name: Name) -> bool {
        let port = port_parts(name).zip(self.cache.eval.ports.as_ref());
        port.is_some_and(|((_, port), ports)| ports.contains(port))
    }

    /// The innermost call that unfolds to this state, among the definitions that the statement uses.
    fn origin(&mut self, state: Term) -> Option<Term> {
        self.cache.semantics.origins.of(state).next()?;
        if self.statement.focus.reached.is_none() {
            let named = self.statement.focus.named.iter().copied();
            self.statement.focus.reached = Some(self.reachable_definitions(named));
        }
        let focus = self.statement.focus.reached.as_ref()?;
        self.cache.semantics.origins.of(state).find(|&origin| {
            let head = if let Node::Binary(Operator::Sequence, head, _) = self.terms.node(origin) { head } else { origin };
            matches!(self.terms.node(head), Node::Call(call) if focus.contains(&self.terms.key_of(call)))
        })
    }

    fn note(&mut self, event: Event) {
        self.statement.focus.events.insert(event);
    }

    fn set_name(&self, relabelling: RelabelId) -> Option<Name> {
        self.cache.eval.set_names.get(&relabelling).copied()
    }

    fn system_name(&self, system: SystemId) -> &str {
        &self.system(system).name
    }

    fn block_key(&self, system: SystemId) -> Option<Key> {
        let Model::Block(block) = &self.system(system).model else { return None };
        Some(Key::of(&block.definition().0.head))
    }

    fn content(&mut self, system: SystemId, state: State) -> Content {
        match &self.system(system).clone().model {
            Model::Block(block) => Content::Value(self.block_value(block, state)),
            Model::Net(markings) => Content::Text(markings.borrow().describe(state)),
            Model::Program(execution, _) => Content::Text(execution.borrow().describe(state)),
            Model::Graph(_, content) => content(self, state),
        }
    }

    fn address(&self, system: SystemId, state: State) -> String {
        match &self.system(system).model {
            Model::Block(block) => self.block_value(block, state).to_string(),
            Model::Graph(..) => state.0.to_string(),
            Model::Net(markings) => quoted(&markings.borrow().describe(state)),
            Model::Program(execution, _) => quoted(&execution.borrow().describe(state)),
        }
    }
}
