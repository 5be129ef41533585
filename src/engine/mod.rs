//! The meaning of expressions under the store: values, terms, transitions and verdicts.
//!
//! All that the engine holds besides the store is a cache. It is dropped when a definition that it
//! rests on changes, and terms from before then mean nothing; labels stay valid.

pub mod algebra;
pub mod claims;
mod compiled;
mod eval;
pub mod explore;
pub mod print;
pub mod process;
mod rules;
mod semantics;
pub mod symbolic;
mod systems;
mod vocabulary;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use rustc_hash::FxHashSet;

pub use claims::goal_of;
pub use eval::builtins::{BUILTINS, Builtin};
pub use eval::names::Meaning;
pub use eval::{Env, Mode};
pub use explore::Space;
pub use explore::compositional::Ways;
pub use rules::{Action, Rules};
pub use semantics::{Inference, Premise};
pub use systems::Model;

use crate::base::budget::Budget;
use crate::engine::process::{Term, Terms};
use crate::language::data::Actions;
use crate::language::host::Files;
use crate::language::store::{Entry, Key, Store};
use crate::language::syntax::{Declaration, DeclarationKind, Diagnostic, Name, Outcome};

/// A cache that takes less than this part of the memory limit is not worth dropping.
const NEGLIGIBLE_SHARE: usize = 32;

#[derive(Clone, Default)]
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
    /// What was in use before anything was cached.
    memory_before: Option<usize>,
    warnings: Warnings,
    watched: semantics::gamma_checks::Watched,
    /// Tests turn this on to see what the syntax tree and the rules give on their own.
    #[cfg(test)]
    takes_no_shortcuts: bool,
    cache: Cache,
    statement: PerStatement,
}

#[derive(Clone, Default)]
struct Warnings {
    pending: Vec<Diagnostic>,
    /// Each message is given once for its place.
    given: FxHashSet<(String, String)>,
}

/// What follows from the store. Each folder keeps its own part.
#[derive(Clone, Default)]
struct Cache {
    /// Every name that was looked up, found or not.
    consulted: FxHashSet<Name>,
    eval: eval::Cache,
    compiled: compiled::Machine,
    semantics: semantics::Cache,
    checked_for_guards: FxHashSet<Key>,
    systems: systems::Cache,
    imports: Vec<systems::import::Import>,
    explore: explore::Cache,
    decisions: claims::Decisions,
    unbounded: claims::unbounded::Findings,
}

#[derive(Clone, Default)]
struct PerStatement {
    calls: eval::calls::Calls,
    unfoldings: semantics::normal::Unfoldings,
    /// Operators on whole systems, one inside the other.
    nested_systems: usize,
    focus: vocabulary::Focus,
    ways: Ways,
    has_raced: bool,
    /// Earlier statements had left much in the cache.
    began_loaded: bool,
}

impl Engine {
    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn generation(&self) -> usize {
        self.generation
    }

    pub fn begin_statement(&mut self, ways: Ways) {
        if self.budget.take_shortage() {
            // What was given up for lack of memory may succeed now.
            self.cache.decisions = Default::default();
        }
        let is_crowded = self.budget.memory_in_use() > self.budget.max_memory / 2;
        if is_crowded || self.cache.imports.iter().any(|import| import.is_stale(&self.files)) {
            self.forget();
        }
        self.memory_before.get_or_insert(self.budget.memory_in_use());
        self.statement =
            PerStatement { ways, began_loaded: self.is_loaded(), ..Default::default() };
    }

    /// Whether the cache takes enough of the memory to matter for a verdict.
    pub fn is_loaded(&self) -> bool {
        let before = self.memory_before.unwrap_or(usize::MAX);
        self.budget.memory_in_use().saturating_sub(before)
            > self.budget.max_memory / NEGLIGIBLE_SHARE
    }

    /// For a statement that a limit has left open. If it lacked memory that earlier statements or
    /// another way had taken, this drops the cache, and says how to run the statement again.
    pub fn make_room(&mut self) -> Option<Ways> {
        let PerStatement { ways, has_raced, began_loaded, .. } = self.statement;
        let next = match ways {
            Ways::PlainOnly => Ways::ShortcutsFirst,
            Ways::SideBySide | Ways::Afresh if self.budget.was_short() && has_raced => {
                Ways::PlainOnly
            }
            Ways::SideBySide if self.budget.was_short() && began_loaded => Ways::Afresh,
            _ => return None,
        };
        self.forget();
        Some(next)
    }

    /// Frees the labels too, and gives the table in which those from before have their meaning.
    pub fn forget_labels(&mut self) -> Actions {
        self.forget();
        self.memory_before = None;
        std::mem::take(&mut self.actions)
    }

    pub fn forget(&mut self) {
        (self.cache, self.terms, self.statement) = Default::default();
        self.here = None;
        self.generation += 1;
    }

    /// The caller rolls back if this fails.
    pub fn apply(&mut self, entry: Entry) -> Outcome<()> {
        let outdates_cache = self.is_outdated_by(&entry);
        let warning = self.store.apply(entry.clone())?;
        self.warnings.pending.extend(warning);
        if outdates_cache {
            self.forget();
        }
        if let Entry::Declare(Declaration { kind: DeclarationKind::Block(block), .. }) = &entry {
            systems::programs::refuse_bad_program(block)?;
        }
        self.refuse_bad_communication(&entry)
    }

    fn is_outdated_by(&self, entry: &Entry) -> bool {
        let Entry::Declare(declaration) = entry else { return true };
        let consulted = &self.cache.consulted;
        match &declaration.kind {
            DeclarationKind::Rule(_) => self.cache.semantics.rests_on_gamma(),
            DeclarationKind::Ports(_) => true,
            // A pattern asks the store whether a name is a symbol, which leaves no record.
            DeclarationKind::Symbols(..) => !consulted.is_empty(),
            _ => declaration.defined().iter().any(|(declared, _)| {
                consulted.contains(&declared.name) || self.store.is_symbol(None, declared.name)
            }),
        }
    }

    /// Runs `work` on the store alone, so that it leaves nothing behind: no label and no warning.
    fn aside<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> T {
        let mut other =
            Engine { budget: self.budget.clone(), files: self.files.clone(), ..Engine::default() };
        other.store = std::mem::take(&mut self.store);
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&mut other)));
        self.store = other.store;
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    pub fn go_back_to(&mut self, version: usize) {
        if version != self.store.version() {
            self.store.go_back_to(version);
            self.forget();
        }
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        let span = warning.places.first().map(|(span, _)| span);
        let place = span.map(|it| format!("{:?}:{}:{}", it.source.cell, it.line(), it.text()));
        if self.warnings.given.insert((warning.message.clone(), place.unwrap_or_default())) {
            self.warnings.pending.push(warning);
        }
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings.pending)
    }
}
