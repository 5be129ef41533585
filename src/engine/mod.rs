//! The meaning of expressions under the store: values, terms, transitions and verdicts.
//!
//! All that the engine holds besides the store is a cache. It is dropped when a definition that it
//! rests on changes, and terms from before then mean nothing; labels stay valid.

pub mod claims;
mod eval;
pub mod explore;
mod rules;
mod systems;
mod vocabulary;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use claims::goal_of;
pub use eval::builtins::{BUILTINS, Builtin};
pub use eval::names::Meaning;
pub use eval::{Env, Mode};
pub use explore::Space;
pub use rules::{Inference, Premise, Rule};
pub use systems::{Model, System};

use crate::budget::Budget;
use crate::data::{Actions, Value};
use crate::host::Files;
use crate::process::{Call, OperationId, Term, TermMap, Terms};
use crate::store::{Entry, FxIndexMap, Key, Scope, Store};
use crate::syntax::{DeclarationKind, Diagnostic, Fault, Name, Outcome, Span};

#[derive(Default)]
pub struct Engine {
    store: Store,
    pub actions: Actions,
    pub budget: Budget,
    pub terms: Terms,
    /// Where the walk stands.
    pub here: Option<Term>,
    pub files: Files,
    /// Counts the times that the cache was dropped.
    generation: usize,
    warnings: Vec<Diagnostic>,
    /// Each warning is given once for its place.
    warned: FxHashSet<(String, String)>,
    cache: Cache,
    statement: PerStatement,
}

#[derive(Default)]
struct Cache {
    meanings: FxHashMap<(Scope, Name), Meaning>,
    /// Every name that was looked up, found or not.
    consulted: FxHashSet<Name>,
    ports: Option<Rc<FxHashSet<String>>>,
    results: FxHashMap<Call, Value>,
    call_sites: FxHashMap<Term, Span>,
    normal_forms: TermMap,
    /// The calls, and sequences that begin with one, that unfold to a state.
    origins: rules::normal::Origins,
    /// The constant that an operation's set was given by.
    set_names: FxHashMap<OperationId, Name>,
    steps: rules::StepTable,
    gamma: rules::gamma::Tables,
    checked_for_guards: FxHashSet<Key>,
    systems: Vec<Rc<System>>,
    built: FxHashMap<systems::Recipe, Term>,
    imports: Vec<systems::import::Import>,
    explorers: explore::Explorers,
    decisions: claims::Decisions,
}

#[derive(Default)]
struct PerStatement {
    /// The calls of processes that are being unfolded, each with whether its body is still being evaluated.
    unfolding: FxIndexMap<Term, bool>,
    calling: FxHashSet<Call>,
    /// Operators on whole systems, one inside the other.
    nested_systems: usize,
    failed: FxHashMap<Term, Fault>,
    /// The definitions that the statement names; states are called after these and what they use.
    roots: FxHashSet<Key>,
    focus: Option<Rc<FxHashSet<Key>>>,
}

impl Engine {
    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn generation(&self) -> usize {
        self.generation
    }

    pub fn begin_statement(&mut self) {
        self.statement = PerStatement::default();
        let is_crowded = self.budget.memory_in_use() > self.budget.max_memory / 2;
        if is_crowded || self.cache.imports.iter().any(|import| import.is_stale(&self.files)) {
            self.forget();
        }
    }

    pub fn forget(&mut self) {
        (self.cache, self.terms, self.statement) = Default::default();
        self.here = None;
        self.generation += 1;
    }

    /// The caller rolls back if this fails.
    pub fn apply(&mut self, entry: Entry) -> Outcome<()> {
        let Entry::Declare(declaration) = &entry else {
            self.forget();
            return self.store.apply(entry).map(drop);
        };
        let kind = declaration.kind.clone();
        let outdates_cache = match &kind {
            DeclarationKind::Rule(_) => self.cache.gamma.is_used(),
            DeclarationKind::Ports(_) => true,
            // A new symbol may be what a pattern took for a variable.
            DeclarationKind::Symbols(..) => !self.cache.consulted.is_empty(),
            _ => declaration
                .defined()
                .iter()
                .any(|(declared, _)| self.cache.consulted.contains(&declared.name)),
        };
        let warnings = self.store.apply(entry)?;
        self.warnings.extend(warnings);
        if outdates_cache {
            self.forget();
        }
        match kind {
            DeclarationKind::Rule(rule) => self.refuse_conflicts(&rule),
            DeclarationKind::Ports(ports) => self.refuse_bad_ports(&ports),
            DeclarationKind::Block(block) => systems::programs::refuse_bad_program(&block),
            _ => Ok(()),
        }
    }

    pub fn go_back_to(&mut self, version: usize) {
        if version != self.store.version() {
            self.store.go_back_to(version);
            self.forget();
        }
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        let place =
            warning.places.first().map(|(span, _)| format!("{}:{}", span.line(), span.text()));
        if self.warned.insert((warning.message.clone(), place.unwrap_or_default())) {
            self.warnings.push(warning);
        }
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings)
    }
}
