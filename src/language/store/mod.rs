//! The definitions in force, as a journal of statements and the tables that follow from it.

mod clauses;
mod dependencies;
mod listing;
mod named_calls;
mod patterns;
mod ports;
mod rules;
mod tables;
#[cfg(test)]
mod tests;
mod undo;

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub use clauses::Clauses;
pub use ports::port_parts;
pub use rules::{Pairing, Rules};

use crate::language::syntax::{
    Block, Clause, Declaration, DeclarationKind, Declared, Diagnostic, Expr, Law, Name,
    OperatorRules, Outcome, Ports, Span, TransitionRule,
};

pub type FxIndexMap<K, V> = IndexMap<K, V, FxBuildHasher>;

/// A prelude module, or `None` for the user's own definitions.
pub type Scope = Option<Name>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key {
    pub scope: Scope,
    pub name: Name,
}

#[derive(Debug, Clone)]
pub enum Definition {
    Action(Span),
    /// With its number of arguments.
    Symbol(Span, usize),
    Function(Rc<Clauses>),
    Process(Rc<Clauses>),
    Block(Rc<Block>),
    Operator(Rc<OperatorRules>),
    Axiom(Rc<Law>),
}

#[derive(Debug, Clone)]
pub enum Entry {
    Declare(Declaration),
    Use {
        user: Scope,
        module: Name,
    },
    /// Lets the modules see the user's definition of this name: an exercise asks for it.
    Answer(Name),
    Drop(Name),
    /// The rules of a function for two action names.
    DropRules(Option<Name>, [Name; 2]),
    Reset,
}

#[derive(Clone, Default)]
pub struct Store {
    /// Each entry with what takes it back.
    journal: Vec<(Entry, Vec<undo::Undo>)>,
    tables: Tables,
}

#[derive(Clone, Default)]
struct Tables {
    definitions: FxIndexMap<Key, Definition>,
    modules: Modules,
    answers: FxHashSet<Name>,
    rules: Rules,
    /// By their text.
    ports: FxIndexMap<(Scope, String), Rc<Ports>>,
    readings: patterns::Readings,
    callees: named_calls::Callees,
    /// The equations that an entry has put in place, until their named calls are resolved.
    unresolved: Vec<(Key, usize)>,
    /// The latest `data D = {…}` for each name.
    data_sets: FxHashMap<Key, DataSet>,
    /// For each symbol, the sets that have ever listed it.
    listed_in: FxHashMap<Name, FxHashSet<Key>>,
}

#[derive(Clone, Default)]
struct Modules {
    /// Those that each scope uses, oldest first.
    uses: FxHashMap<Scope, Vec<Name>>,
    loaded: Vec<Name>,
    /// Those that the user uses, directly or not.
    visible: Vec<Name>,
}

#[derive(Clone)]
struct DataSet {
    clause: Rc<Clause>,
    /// Each with its number of arguments.
    symbols: Vec<(Name, usize)>,
    names: FxHashSet<Name>,
}

impl Definition {
    pub fn noun(&self) -> &'static str {
        match self {
            Definition::Action(_) => "an action",
            Definition::Symbol(..) => "a symbol",
            Definition::Function(clauses) => noun_of_let(clauses.get(0)),
            Definition::Process(_) | Definition::Block(_) => "a process",
            Definition::Operator(_) => "an operator",
            Definition::Axiom(_) => "an axiom",
        }
    }

    pub fn span(&self) -> &Span {
        match self {
            Definition::Action(span) | Definition::Symbol(span, _) => span,
            Definition::Function(clauses) | Definition::Process(clauses) => {
                &clauses.get(0).head.span
            }
            Definition::Block(block) => &block.head.span,
            Definition::Operator(operator) => &operator.head.span,
            Definition::Axiom(law) => &law.head.span,
        }
    }

    /// Every expression in it, patterns aside.
    pub fn bodies(&self) -> Vec<&Expr> {
        match self {
            Definition::Action(_) | Definition::Symbol(..) => Vec::new(),
            Definition::Function(clauses) | Definition::Process(clauses) => {
                clauses.iter().map(|clause| &clause.body).collect()
            }
            Definition::Block(block) => block.expressions(),
            Definition::Operator(operator) => {
                operator.rules.iter().flat_map(TransitionRule::expressions).collect()
            }
            Definition::Axiom(law) => law.expressions(),
        }
    }
}

impl Store {
    /// A scope's own names come first, then those of the module that it used last.
    pub fn get(&self, scope: Scope, name: Name) -> Option<(Key, &Definition)> {
        self.tables.get(scope, name)
    }

    pub fn is_symbol(&self, scope: Scope, name: Name) -> bool {
        self.tables.is_symbol(scope, name)
    }

    /// Whether the name is a module's own, and the user has no such name.
    pub fn is_private(&self, name: Name) -> bool {
        self.get(None, name).is_some_and(|(key, _)| key.is_private())
    }

    /// What the user can name, without the private names of modules.
    pub fn visible(&self) -> impl Iterator<Item = (Key, &Definition)> {
        let is_meant = |key: Key| self.get(None, key.name).is_some_and(|found| found.0 == key);
        let all = self.tables.definitions.iter().map(|(key, definition)| (*key, definition));
        all.filter(move |&(key, _)| key.scope.is_none() || !key.is_private() && is_meant(key))
    }

    pub fn operator(&self, scope: Scope, name: Name) -> Option<&Rc<OperatorRules>> {
        if let (_, Definition::Operator(rules)) = self.get(scope, name)? {
            Some(rules)
        } else {
            None
        }
    }

    /// Those that the user can name.
    pub fn operators(&self) -> impl Iterator<Item = &Rc<OperatorRules>> {
        self.visible().filter_map(|(_, it)| {
            if let Definition::Operator(rules) = it { Some(rules) } else { None }
        })
    }

    /// Those that the user can cite, oldest first.
    pub fn axioms(&self) -> impl Iterator<Item = &Rc<Law>> {
        self.visible()
            .filter_map(|(_, it)| if let Definition::Axiom(law) = it { Some(law) } else { None })
    }

    /// Those of an exercise.
    pub fn given_axioms(&self) -> impl Iterator<Item = Name> {
        self.axioms().filter(|law| law.span.source.module.is_some()).map(|law| law.head.name)
    }

    /// The `data D = {…}` in force that list this symbol, each with all its symbols.
    pub fn data_sets_with(&self, symbol: Name) -> impl Iterator<Item = (Key, &[(Name, usize)])> {
        self.tables.listed_in.get(&symbol).into_iter().flatten().filter_map(move |&key| {
            let Definition::Function(clauses) = self.tables.definitions.get(&key)? else {
                return None;
            };
            let set = self.tables.data_sets.get(&key)?;
            let is_in_force = Rc::ptr_eq(&set.clause, clauses.as_written(0)?);
            (is_in_force && set.names.contains(&symbol)).then_some((key, set.symbols.as_slice()))
        })
    }

    pub fn rules(&self) -> &Rules {
        &self.tables.rules
    }

    pub fn ports(&self) -> impl Iterator<Item = &Rc<Ports>> {
        self.tables.ports.values()
    }

    pub fn has_module(&self, module: Name) -> bool {
        self.tables.modules.loaded.contains(&module)
    }

    /// Grows with every change; [`Store::go_back_to`] takes it.
    pub fn version(&self) -> usize {
        self.journal.len()
    }

    /// The names whose meaning may have changed since then; `None` if that is any name.
    pub fn changed_since(&self, version: usize) -> Option<Vec<Name>> {
        let names = self.journal.iter().skip(version).map(|(entry, _)| entry.names());
        Some(names.collect::<Option<Vec<_>>>()?.concat())
    }

    pub fn go_back_to(&mut self, version: usize) {
        for (entry, changes) in self.journal.drain(version.min(self.version())..).rev() {
            self.tables.take_back(&entry, changes);
        }
    }

    /// Gives the warning, if there is one. After an error the store is as it was.
    pub fn apply(&mut self, entry: Entry) -> Outcome<Option<Diagnostic>> {
        if let Entry::Declare(declaration) = &entry {
            self.tables.admit(declaration)?;
        }
        let mut changes = Vec::new();
        let warning = self.tables.apply(&entry, &mut changes);
        self.journal.push((entry, changes));
        Ok(warning)
    }
}

impl Entry {
    /// The names whose meaning it may change; `None` if that is any name.
    pub fn names(&self) -> Option<Vec<Name>> {
        match self {
            Entry::Declare(declaration) => {
                Some(declaration.defined().iter().map(|(declared, _)| declared.name).collect())
            }
            Entry::Answer(name) | Entry::Drop(name) => Some(vec![*name]),
            Entry::DropRules(..) => Some(Vec::new()),
            Entry::Use { .. } | Entry::Reset => None,
        }
    }
}

fn noun_of_let(clause: &Clause) -> &'static str {
    if clause.formula().is_some() { "a formula" } else { "a constant or function" }
}

impl Key {
    pub fn of(declared: &Declared) -> Key {
        Key { scope: declared.span.source.module, name: declared.name }
    }

    /// Whether it is a module's own. The user's names are all alike, however they end.
    pub fn is_private(self) -> bool {
        self.scope.is_some() && self.name.as_str().trim_end_matches('\'').ends_with('_')
    }
}

impl Declaration {
    /// Each name that it defines, with [`Definition::noun`].
    pub fn defined(&self) -> Vec<(&Declared, &'static str)> {
        match &self.kind {
            DeclarationKind::Actions(actions) => {
                actions.iter().map(|action| (action, "an action")).collect()
            }
            DeclarationKind::Symbols(symbols, set) => {
                (symbols.iter().map(|(symbol, _)| (symbol, "a symbol")))
                    .chain(set.iter().map(|set| (&set.head, "a constant or function")))
                    .collect()
            }
            DeclarationKind::Let(clause) => vec![(&clause.head, noun_of_let(clause))],
            DeclarationKind::Equation(clause) => vec![(&clause.head, "a process")],
            DeclarationKind::Block(block) => vec![(&block.head, "a process")],
            DeclarationKind::Operator(operator) => vec![(&operator.head, "an operator")],
            DeclarationKind::Axiom(law) => vec![(&law.head, "an axiom")],
            DeclarationKind::Rule(_) | DeclarationKind::Ports(_) => Vec::new(),
        }
    }
}
