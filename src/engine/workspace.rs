//! What all parts of the engine share: the definitions, the terms, and what states are called.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::process::{Node, Operator, RelabelId, Term, TermMap, Terms};
use super::semantics::systems::Systems;
use crate::base::budget::{Budget, deeper};
use crate::language::data::{Actions, Bindings, Matcher, Value};
use crate::language::event::Event;
use crate::language::host::Files;
use crate::language::store::{Definition, Key, Store, port_parts};
use crate::language::syntax::{Diagnostic, Name, Span};
use crate::systems::lts::Label;

#[derive(Clone, Default)]
pub struct Workspace {
    pub(super) store: Store,
    pub actions: Actions,
    pub budget: Budget,
    pub terms: Terms,
    /// Where the walk stands.
    pub here: Option<Term>,
    pub files: Files,
    pub(super) systems: Systems,
    pub(super) names: Names,
    pub(super) focus: Focus,
    warnings: Warnings,
    /// Tests turn this on to see what the syntax tree and the rules give on their own.
    #[cfg(test)]
    pub takes_no_shortcuts: bool,
}

/// What evaluation has found out about names, which printing needs.
#[derive(Clone, Default)]
pub(super) struct Names {
    pub ports: Option<Rc<FxHashSet<String>>>,
    /// The constant that a relabelling's set was given by.
    pub sets: FxHashMap<RelabelId, Name>,
    /// The same for a set or sequence that an operator of the user's has.
    pub collections: FxHashMap<Value, Name>,
    /// By state: the calls, and sequences that begin with one, that unfold to it. Most have one.
    first_origins: TermMap,
    later_origins: FxHashMap<Term, Vec<Term>>,
}

/// States are called after the definitions that the statement names, and what those use.
#[derive(Clone, Default)]
pub(super) struct Focus {
    named: FxHashSet<Key>,
    reached: Option<FxHashSet<Key>>,
    /// While a call is being unfolded, the names that are met are not the statement's own.
    pub is_in_call: bool,
    /// How the statement wrote the processes that it asks about.
    pub asked: FxHashMap<Term, Span>,
    events: FxHashSet<Event>,
}

#[derive(Clone, Default)]
struct Warnings {
    pending: Vec<Diagnostic>,
    /// Each message is given once for its place.
    given: FxHashSet<(String, String)>,
}

impl Names {
    pub fn add_origin(&mut self, state: Term, origin: Term) {
        match self.first_origins.get(state) {
            None => self.first_origins.insert(state, origin),
            Some(_) => self.later_origins.entry(state).or_default().push(origin),
        }
    }

    fn origins(&self, state: Term) -> impl Iterator<Item = Term> {
        let later = self.later_origins.get(&state).into_iter().flatten().copied();
        self.first_origins.get(state).into_iter().chain(later)
    }
}

impl Focus {
    pub fn named(&self) -> Vec<Key> {
        let mut named = Vec::from_iter(self.named.iter().copied());
        named.sort();
        named
    }

    pub fn add(&mut self, key: Key) {
        if !self.is_in_call && self.named.insert(key) {
            self.reached = None;
        }
    }
}

impl Workspace {
    /// Drops all that was made of the definitions. Labels stay valid.
    pub(super) fn forget(&mut self) {
        (self.terms, self.systems, self.names, self.focus, self.here) = Default::default();
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        let span = warning.places.first().map(|(span, _)| span);
        let place = span.map(|it| format!("{:?}:{}:{}", it.source.cell, it.line(), it.text()));
        if self.warnings.given.insert((warning.message.clone(), place.unwrap_or_default())) {
            self.warnings.pending.push(warning);
        }
    }

    /// Even if it was given before.
    pub(super) fn warn_again(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        self.warnings.pending.extend(warnings);
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings.pending)
    }

    pub fn matching(
        &self,
        scope: Option<Name>,
        bindings: &mut Bindings,
        attempt: impl FnOnce(&mut Matcher) -> bool,
    ) -> bool {
        let is_symbol = |name: Name| self.store.is_symbol(scope, name);
        attempt(&mut Matcher { own_from: bindings.len(), bindings, is_symbol: &is_symbol })
    }

    /// What a relabelling makes of an action; `None` if it is blocked.
    pub fn image(&mut self, id: RelabelId, action: Label) -> Option<Label> {
        self.terms.relabelling(id).image(action, &mut self.actions)
    }

    pub fn covers(&mut self, set: RelabelId, action: Label) -> bool {
        self.image(set, action) != Some(action)
    }

    pub fn renamed(&mut self, renaming: RelabelId, action: Label) -> Label {
        self.image(renaming, action).unwrap_or(action)
    }

    pub fn is_final(&self, term: Term) -> bool {
        match self.terms.node(term) {
            Node::At(..) | Node::Done if !self.terms.is_normal(term) => false,
            Node::At(system, state) => self.system(system).is_final(state),
            Node::Within(_, inner) => deeper(|| self.is_final(inner)),
            node => node == Node::Done,
        }
    }

    pub fn is_block(&self, key: Key) -> bool {
        matches!(self.store.get(key.scope, key.name), Some((_, Definition::Block(_))))
    }

    #[inline]
    pub fn may_compile(&self) -> bool {
        #[cfg(test)]
        return !self.takes_no_shortcuts;
        #[cfg(not(test))]
        true
    }

    /// The text in this statement that stood for the state.
    pub fn as_asked(&self, state: Term) -> Option<&str> {
        self.focus.asked.get(&state).map(Span::text)
    }

    /// The processes that the statement has asked about, in the order of its text.
    pub fn asked_in(&self, statement: &Span) -> Vec<(Term, Span)> {
        let is_inside = |span: &Span| {
            Rc::ptr_eq(&span.source, &statement.source)
                && statement.range().contains(&span.range().start)
        };
        let asked = self.focus.asked.iter().filter(|(_, span)| is_inside(span));
        let mut asked = Vec::from_iter(asked.map(|(&state, span)| (state, span.clone())));
        asked.sort_by_key(|(state, span)| (span.range().start, state.0));
        asked
    }

    pub fn take_events(&mut self) -> FxHashSet<Event> {
        std::mem::take(&mut self.focus.events)
    }

    pub fn has_noted(&self, event: Event) -> bool {
        self.focus.events.contains(&event)
    }

    pub fn note(&mut self, event: Event) {
        self.focus.events.insert(event);
    }

    /// The innermost call that unfolds to this state, among the definitions that the statement uses.
    pub fn origin(&mut self, state: Term) -> Option<Term> {
        self.names.origins(state).next()?;
        if self.focus.reached.is_none() {
            let named = self.focus.named.iter().copied().collect();
            self.focus.reached = Some(self.store.dependencies(named, |_| true).collect());
        }
        let focus = self.focus.reached.as_ref()?;
        self.names.origins(state).find(|&origin| {
            let head = if let Node::Binary(Operator::Sequence, head, _) = self.terms.node(origin) { head } else { origin };
            matches!(self.terms.node(head), Node::Call(call) if focus.contains(&self.terms.key_of(call)))
        })
    }

    /// Whether `ports` declares this name.
    pub fn is_port_action(&self, name: Name) -> bool {
        let port = port_parts(name).zip(self.names.ports.as_ref());
        port.is_some_and(|((_, port), ports)| ports.contains(port))
    }
}
