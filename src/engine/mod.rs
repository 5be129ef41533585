//! The meaning of expressions under the store: values, terms, transitions and verdicts.
//!
//! All that the engine holds besides the store is a cache. It is dropped when a definition that it
//! rests on changes, and terms from before then mean nothing; labels stay valid.

pub mod algebra;
pub mod decide;
mod eval;
pub mod explore;
mod parts;
pub mod print;
pub mod process;
pub mod proofs;
mod rules;
pub mod semantics;
pub mod symbolic;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use decide::goal_of;
pub use eval::builtins::{BUILTINS, Builtin};
pub use eval::names::Meaning;
pub use eval::{Env, Mode};
pub use explore::Space;
pub use explore::compositional::Ways;
pub use parts::{Decider, Evaluator, Explorer, Semantics};
pub use print::Vocabulary;
pub use rules::places::{Place, Places, operands};
pub use rules::{Action, Rule, Rules, for_each_combination};
pub use semantics::systems::{Describe, Model};
pub use semantics::{Inference, Premise};
pub use workspace::Workspace;

use crate::language::data::Actions;
use crate::language::store::{Definition, Entry};
use crate::language::syntax::{Declaration, DeclarationKind, Diagnostic, Name, Outcome, Span};

/// A cache that takes less than this part of the memory limit is not worth dropping.
const NEGLIGIBLE_SHARE: usize = 32;

/// The owner of the [`parts`] and of what they share.
#[derive(Clone, Default)]
pub struct Engine {
    workspace: Workspace,
    evaluation: eval::Cache,
    transitions: semantics::Cache,
    exploration: explore::Cache,
    decisions: decide::Cache,
    watched: semantics::watched::Watched,
    checked: eval::slips::Checked,
    /// A definition of one of these may change how an operator's rules are read.
    names_in_rules: FxHashSet<Name>,
    tried_laws: FxHashMap<Name, Rc<proofs::Tried>>,
    /// Counts the times that the caches were dropped.
    generation: usize,
    /// What was in use before anything was cached.
    memory_before: Option<usize>,
    /// Earlier statements had left much in the caches when this one began.
    began_loaded: bool,
}

impl Engine {
    pub fn generation(&self) -> usize {
        self.generation
    }

    pub fn begin_statement(&mut self, ways: Ways) {
        if self.budget.take_shortage() {
            // What was given up for lack of memory may succeed now.
            self.exploration.forget_reductions();
            self.decisions.forget_relations();
        }
        let is_crowded = self.budget.memory_in_use() > self.budget.max_memory / 2;
        if is_crowded || self.transitions.has_stale_import(&self.files) {
            self.forget();
        }
        self.workspace.focus = Default::default();
        self.evaluation.begin_statement();
        self.transitions.begin_statement();
        self.exploration.begin_statement(ways);
        self.decisions.begin_statement();
        self.memory_before.get_or_insert(self.workspace.budget.memory_in_use());
        self.began_loaded = self.is_loaded();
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
        let (ways, has_raced) = self.exploration.ways();
        let next = match ways {
            Ways::PlainOnly => Ways::ShortcutsFirst,
            Ways::SideBySide | Ways::Afresh if self.budget.was_short() && has_raced => {
                Ways::PlainOnly
            }
            Ways::SideBySide if self.budget.was_short() && self.began_loaded => Ways::Afresh,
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
        self.workspace.forget();
        (self.evaluation, self.transitions, self.exploration, self.decisions) = Default::default();
        self.tried_laws.clear();
        self.began_loaded = false;
        self.generation += 1;
    }

    /// The caller rolls back if this fails.
    pub fn apply(&mut self, entry: Entry) -> Outcome<()> {
        let outdates_cache = self.is_outdated_by(&entry);
        let warning = self.store.apply(entry.clone())?;
        self.workspace.warn_again(warning);
        self.checked.outdate(entry.names(), &self.workspace.store);
        if outdates_cache {
            self.forget();
        }
        if let Entry::Declare(Declaration { kind: DeclarationKind::Block(block), .. }) = &entry {
            semantics::systems::programs::refuse_bad_program(block)?;
        }
        self.refuse_bad_operators(&entry)?;
        self.refuse_bad_communication(&entry)
    }

    /// Refuses an entry after which an operator's rules are not allowed, whichever came first.
    /// Otherwise a store could be saved that cannot be loaded.
    fn refuse_bad_operators(&mut self, entry: &Entry) -> Outcome<()> {
        let new = match entry {
            Entry::Declare(Declaration { kind: DeclarationKind::Operator(it), .. }) => Some(it),
            _ => None,
        };
        if let Some(operator) = new {
            let definition = Definition::Operator(operator.clone());
            let names = rules::places::names_in(definition.bodies()).map(|(name, _)| name);
            self.names_in_rules.extend(names.chain([operator.head.name]));
        }
        let changed = entry.names().unwrap_or_default();
        if !changed.iter().any(|name| self.names_in_rules.contains(name)) {
            return Ok(());
        }
        let (store, mut warnings) = (&self.workspace.store, Vec::new());
        for operator in store.operators() {
            let name = operator.head.name;
            let defined = rules::Defined::read(store, operator).map_err(|fault| {
                let note =
                    format!("your statement would break this rule of `{name}`, so it is refused");
                if changed.contains(&name) { fault } else { fault.map_error(|it| it.note(note)) }
            })?;
            if new.is_some_and(|new| Rc::ptr_eq(new, operator) && new.span.source.module.is_none())
            {
                // A later operator may yet take the name of the built-in.
                warnings.extend(eval::applications::builtin_on_operand(store, &defined));
                warnings.extend(rules::checks::slips(store, operator));
            }
        }
        self.workspace.warn_again(warnings);
        Ok(())
    }

    fn is_outdated_by(&self, entry: &Entry) -> bool {
        let Entry::Declare(declaration) = entry else { return true };
        let consulted = self.evaluation.consulted();
        match &declaration.kind {
            DeclarationKind::Rule(_) => self.transitions.rests_on_gamma(),
            DeclarationKind::Ports(_) => true,
            // A pattern asks the store whether a name is a symbol, which leaves no record.
            DeclarationKind::Symbols(..) => !consulted.is_empty(),
            _ => declaration.defined().iter().any(|(declared, _)| {
                consulted.contains(&declared.name)
                    || self.store.is_symbol(None, declared.name)
                    || !consulted.is_empty() && self.store.is_called_by_names(declared.name)
            }),
        }
    }

    /// Refuses an entry after which rules conflict or ports are none, whichever of them came
    /// first. Otherwise a store could be saved that cannot be loaded.
    fn refuse_bad_communication(&mut self, entry: &Entry) -> Outcome<()> {
        let (rules, ports) = self.watched.affected_by(&self.workspace.store, entry);
        if let Entry::Declare(declaration) = entry {
            match &declaration.kind {
                DeclarationKind::Rule(rule) => self.semantics().refuse_conflicts(rule)?,
                DeclarationKind::Ports(ports) => self.evaluator().refuse_bad_ports(ports)?,
                _ => {}
            }
        }
        if rules.is_empty() && ports.is_empty() {
            return Ok(());
        }
        self.aside(|engine| {
            ports.iter().try_for_each(|ports| engine.evaluator().refuse_bad_ports(ports))?;
            rules.iter().rev().try_for_each(|rule| engine.semantics().refuse_conflicts(rule))
        })
    }

    /// Looks only at steps that some statement has needed, so it explores nothing.
    pub fn warn_of_idle_bars(&mut self) {
        let is_idle = |merge| self.transitions.is_idle(merge, &self.workspace.terms);
        for warning in self.evaluation.bars().take_warnings(is_idle) {
            self.warn(warning);
        }
    }

    /// In what the statement rests on. The one that it has failed on is said by its error.
    pub fn warn_of_slips(&mut self, statement: &Span, error: Option<&Diagnostic>) {
        let mut checked = std::mem::take(&mut self.checked);
        let slips = self.evaluator().slips(statement, &mut checked, error);
        self.checked = checked;
        // A slip is often the cause of the other warnings, so it comes first.
        let others = self.workspace.take_warnings();
        self.workspace.warn_again(slips.into_iter().chain(others));
    }

    /// Runs `work` on the store alone, so that it leaves nothing behind: no label and no warning.
    fn aside<T>(&mut self, work: impl FnOnce(&mut Engine) -> T) -> T {
        let mut other = Engine::default();
        (other.budget, other.files) = (self.budget.clone(), self.files.clone());
        other.store = std::mem::take(&mut self.store);
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&mut other)));
        self.store = other.workspace.store;
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    pub fn go_back_to(&mut self, version: usize) {
        if version != self.store.version() {
            let names = self.store.changed_since(version);
            self.store.go_back_to(version);
            self.checked.outdate(names, &self.workspace.store);
            self.forget();
        }
    }
}
