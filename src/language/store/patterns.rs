//! A name in a pattern is a symbol if the store says so, and otherwise a variable.
//!
//! That decides which equation replaces which. So when it changes, the equations are taken in
//! again as they were written, and the order of the definitions leaves no trace.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Clauses, Definition, Key, Scope, Tables};
use crate::language::syntax::{Clause, Expr, Name};

/// For each name that stands in a pattern, how each scope reads it.
pub type Readings = FxHashMap<Name, FxHashMap<Scope, PatternName>>;

#[derive(Clone, Default)]
pub struct PatternName {
    is_symbol: bool,
    /// The definitions with such a pattern.
    readers: FxHashSet<Key>,
}

impl Tables {
    /// The variables of an equation for `key`, each as often as it occurs.
    pub(super) fn read_patterns(&mut self, key: Key, clause: &Clause) -> Vec<Name> {
        let mut variables = Vec::new();
        for name in clause.patterns.iter().flat_map(Expr::descendants).filter_map(Expr::as_name) {
            let is_symbol = self.is_symbol(key.scope, name);
            let reading = self.readings.entry(name).or_default().entry(key.scope);
            let reading = reading.or_insert(PatternName { is_symbol, ..PatternName::default() });
            reading.readers.insert(key);
            if !is_symbol {
                variables.push(name);
            }
        }
        variables
    }

    /// After a change to the meaning of these names, or of any.
    pub(super) fn reread_patterns(&mut self, names: Option<Vec<Name>>) {
        let is_symbol = &|scope, name| self.is_symbol(scope, name);
        let scopes =
            self.modules.uses.keys().copied().chain(self.modules.loaded.iter().copied().map(Some));
        if self.rules.is_outdated(names.as_deref(), scopes.chain([None]), is_symbol) {
            self.rules = self.rules.filtered(|_| true, is_symbol);
        }
        let mut outdated = FxHashSet::default();
        for name in names.clone().unwrap_or_else(|| self.readings.keys().copied().collect()) {
            let Some(mut readings) = self.readings.remove(&name) else { continue };
            for (&scope, reading) in &mut readings {
                if reading.is_symbol != self.is_symbol(scope, name) {
                    reading.is_symbol = !reading.is_symbol;
                    outdated.extend(&reading.readers);
                }
            }
            self.readings.insert(name, readings);
        }
        outdated.iter().for_each(|&key| self.reread(key));
        let reread = outdated.iter().map(|key| key.name);
        self.resolve_calls(names.map(|names| names.into_iter().chain(reread).collect()));
    }

    fn reread(&mut self, key: Key) {
        let Some(clauses) = self.clauses_mut(key) else { return };
        let written = Vec::from_iter(clauses.written().cloned());
        let mut fresh = Clauses::default();
        for clause in &written {
            let (index, _) = fresh.insert(clause, &self.read_patterns(key, clause));
            self.unresolved.push((key, index));
        }
        if let Some(clauses) = self.clauses_mut(key) {
            *clauses = Rc::new(fresh);
        }
    }

    pub(super) fn clauses_mut(&mut self, key: Key) -> Option<&mut Rc<Clauses>> {
        match self.definitions.get_mut(&key)? {
            Definition::Function(clauses) | Definition::Process(clauses) => Some(clauses),
            _ => None,
        }
    }
}
