//! What the engine lets a printer look up.

use std::rc::Rc;

use super::{Engine, Model};
use crate::data::Actions;
use crate::lts::State;
use crate::print::{Content, Vocabulary};
use crate::process::{Node, OperationId, SystemId, Term, Terms};
use crate::store::Store;
use crate::store::port_parts;
use crate::syntax::{Name, quoted};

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
        let port = port_parts(name).zip(self.cache.ports.as_ref());
        port.is_some_and(|((_, port), ports)| ports.contains(port))
    }

    /// The innermost call that unfolds to this state, among the definitions that the statement uses.
    fn origin(&mut self, state: Term) -> Option<Term> {
        self.cache.origins.of(state).next()?;
        if self.statement.focus.is_none() {
            let reachable = self.reachable_definitions(self.statement.roots.iter().copied());
            self.statement.focus = Some(Rc::new(reachable));
        }
        let focus = self.statement.focus.as_ref()?;
        self.cache.origins.of(state).find(|&origin| {
            let head = if let Node::Seq(head, _) = self.terms.node(origin) { head } else { origin };
            matches!(self.terms.node(head), Node::Call(call) if focus.contains(&self.terms.call(call).key))
        })
    }

    fn set_name(&self, operation: OperationId) -> Option<Name> {
        self.cache.set_names.get(&operation).copied()
    }

    fn system_name(&self, system: SystemId) -> &str {
        &self.system(system).name
    }

    fn content(&mut self, system: SystemId, state: State) -> Content {
        match &self.system(system).clone().model {
            Model::Block(block) => Content::Value(block.value(state)),
            Model::Net(markings) => Content::Text(markings.borrow().describe(state)),
            Model::Program(execution, _) => Content::Text(execution.borrow().describe(state)),
            Model::Graph(_, content) => content(self, state),
        }
    }

    fn address(&self, system: SystemId, state: State) -> String {
        match &self.system(system).model {
            Model::Block(block) => block.value(state).to_string(),
            Model::Graph(..) => state.0.to_string(),
            Model::Net(markings) => quoted(&markings.borrow().describe(state)),
            Model::Program(execution, _) => quoted(&execution.borrow().describe(state)),
        }
    }
}
