//! The definitions in force, as a journal of statements and the tables that follow from it.

mod clauses;
mod listing;
mod patterns;
mod ports;
mod rules;

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub use clauses::Clauses;
pub use ports::port_parts;
pub use rules::Rules;

use crate::syntax::{
    Block, Clause, Declaration, DeclarationKind, Declared, Diagnostic, Expr, Name, Outcome, Ports,
    Span,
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

#[derive(Default)]
pub struct Store {
    journal: Vec<Entry>,
    tables: Tables,
}

#[derive(Default)]
struct Tables {
    definitions: FxIndexMap<Key, Definition>,
    /// The modules that each scope uses, oldest first.
    uses: FxHashMap<Scope, Vec<Name>>,
    modules: Vec<Name>,
    /// The modules that the user uses, directly or not.
    visible_modules: Vec<Name>,
    answers: FxHashSet<Name>,
    rules: Rules,
    ports: Vec<Rc<Ports>>,
    readings: patterns::Readings,
    /// The latest `data D = {…}` for each name.
    data_sets: FxHashMap<Key, DataSet>,
}

struct DataSet {
    clause: Rc<Clause>,
    /// Each with its number of arguments.
    symbols: Vec<(Name, usize)>,
}

impl Definition {
    pub fn noun(&self) -> &'static str {
        match self {
            Definition::Action(_) => "an action",
            Definition::Symbol(..) => "a symbol",
            Definition::Function(clauses) => noun_of_let(clauses.get(0)),
            Definition::Process(_) | Definition::Block(_) => "a process",
        }
    }

    pub fn span(&self) -> &Span {
        match self {
            Definition::Action(span) | Definition::Symbol(span, _) => span,
            Definition::Function(clauses) | Definition::Process(clauses) => {
                &clauses.get(0).head.span
            }
            Definition::Block(block) => &block.head.span,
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

    /// What the user can name, without the private names of modules.
    pub fn visible(&self) -> impl Iterator<Item = (Key, &Definition)> {
        self.tables.definitions.iter().map(|(key, definition)| (*key, definition)).filter(
            |(key, _)| {
                key.scope.is_none()
                    || !is_private(key.name)
                        && self.get(None, key.name).is_some_and(|found| found.0 == *key)
            },
        )
    }

    pub fn rules(&self) -> &Rules {
        &self.tables.rules
    }

    pub fn ports(&self) -> &[Rc<Ports>] {
        &self.tables.ports
    }

    pub fn has_module(&self, module: Name) -> bool {
        self.tables.modules.contains(&module)
    }

    /// Grows with every change; [`Store::go_back_to`] takes it.
    pub fn version(&self) -> usize {
        self.journal.len()
    }

    pub fn go_back_to(&mut self, version: usize) {
        self.journal.truncate(version);
        self.tables = Tables::default();
        for entry in &self.journal {
            self.tables.apply(entry);
        }
    }

    /// Gives the warning, if there is one. After an error the store is as it was.
    pub fn apply(&mut self, entry: Entry) -> Outcome<Option<Diagnostic>> {
        if let Entry::Declare(declaration) = &entry {
            self.tables.admit(declaration)?;
        }
        let warning = self.tables.apply(&entry);
        self.journal.push(entry);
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

fn is_private(name: Name) -> bool {
    name.as_str().trim_end_matches('\'').ends_with('_')
}

fn key_of(declared: &Declared) -> Key {
    Key { scope: declared.span.source.module, name: declared.name }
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
            DeclarationKind::Rule(_) | DeclarationKind::Ports(_) => Vec::new(),
        }
    }
}

impl Tables {
    fn get(&self, scope: Scope, name: Name) -> Option<(Key, &Definition)> {
        let within = |scope: Scope| {
            self.definitions.get(&Key { scope, name }).map(|found| (Key { scope, name }, found))
        };
        within(scope).or_else(|| within(None).filter(|_| self.answers.contains(&name))).or_else(
            || {
                let used = self.uses.get(&scope).map_or(&[][..], Vec::as_slice);
                // The user also sees what a module uses, since its actions show in the module's steps.
                let indirect = if scope.is_none() { self.visible_modules.as_slice() } else { &[] };
                indirect.iter().chain(used).rev().find_map(|&module| within(Some(module)))
            },
        )
    }

    fn is_symbol(&self, scope: Scope, name: Name) -> bool {
        matches!(self.get(scope, name), Some((_, Definition::Symbol(_, 0))))
    }

    fn admit(&self, declaration: &Declaration) -> Outcome<()> {
        let mut own: FxHashMap<Name, (&Span, &str)> = FxHashMap::default();
        for (declared, noun) in declaration.defined() {
            let name = declared.name;
            let stored = self
                .definitions
                .get(&key_of(declared))
                .map(|earlier| (earlier.span(), earlier.noun()));
            if let Some((span, other)) = own.insert(name, (&declared.span, noun)).or(stored)
                && other != noun
            {
                return Diagnostic::new(format!(
                    "`{name}` is already {other}, so it cannot be {noun} too"
                ))
                .at(&declared.span)
                .label(span, "declared here")
                .help(match self.definitions.get(&key_of(declared)) {
                    Some(Definition::Function(clauses)) => {
                        let word =
                            if clauses.get(0).formula().is_some() { "formula" } else { "let" };
                        format!("to change it, write `{word} {name} = …`; or `drop {name}` first")
                    }
                    _ => format!("choose another name, or `drop {name}` first"),
                })
                .fail();
            }
        }
        Ok(())
    }

    fn apply(&mut self, entry: &Entry) -> Option<Diagnostic> {
        let mut warning = None;
        match entry {
            Entry::Declare(declaration) => warning = self.declare(declaration),
            Entry::Use { user, module } => self.use_module(*user, *module),
            Entry::Answer(name) => _ = self.answers.insert(*name),
            Entry::Drop(name) => {
                self.definitions.shift_remove(&Key { scope: None, name: *name });
            }
            Entry::DropRules(function, names) => self.rules.remove(*function, *names),
            Entry::Reset => *self = Tables::default(),
        }
        self.reread_patterns(entry.names());
        warning
    }

    fn use_module(&mut self, user: Scope, module: Name) {
        let used = self.uses.entry(user).or_default();
        used.retain(|&other| other != module);
        used.push(module);
        if !self.modules.contains(&module) {
            self.modules.push(module);
        }
        self.visible_modules.clear();
        self.reveal_modules_of(None);
    }

    fn reveal_modules_of(&mut self, user: Scope) {
        for module in self.uses.get(&user).cloned().unwrap_or_default() {
            if !self.visible_modules.contains(&module) {
                self.visible_modules.push(module);
                self.reveal_modules_of(Some(module));
            }
        }
    }

    fn declare(&mut self, declaration: &Declaration) -> Option<Diagnostic> {
        match &declaration.kind {
            DeclarationKind::Actions(actions) => {
                self.definitions.extend(
                    actions
                        .iter()
                        .map(|action| (key_of(action), Definition::Action(action.span.clone()))),
                );
            }
            DeclarationKind::Symbols(symbols, set) => {
                for (symbol, arity) in symbols {
                    self.definitions
                        .insert(key_of(symbol), Definition::Symbol(symbol.span.clone(), *arity));
                }
                let clause = set.clone()?;
                let warning = self.add_clause(&clause, Definition::Function);
                let symbols = symbols.iter().map(|(symbol, arity)| (symbol.name, *arity)).collect();
                self.data_sets.insert(key_of(&clause.head), DataSet { clause, symbols });
                return warning;
            }
            DeclarationKind::Let(clause) => return self.add_clause(clause, Definition::Function),
            DeclarationKind::Equation(clause) => {
                return self.add_clause(clause, Definition::Process);
            }
            DeclarationKind::Block(block) => {
                self.definitions.insert(key_of(&block.head), Definition::Block(block.clone()));
            }
            DeclarationKind::Rule(rule) => self.rules.insert(rule),
            DeclarationKind::Ports(ports) => {
                let is_same = |other: &Rc<Ports>| {
                    other.span.text() == ports.span.text()
                        && other.span.source.module == ports.span.source.module
                };
                if !self.ports.iter().any(is_same) {
                    self.ports.push(ports.clone());
                }
            }
        }
        None
    }

    fn add_clause(
        &mut self,
        clause: &Rc<Clause>,
        wrap: fn(Rc<Clauses>) -> Definition,
    ) -> Option<Diagnostic> {
        let key = key_of(&clause.head);
        let variables = self.read_patterns(key, clause);
        let definition = self.definitions.entry(key).or_insert_with(|| wrap(Rc::default()));
        if matches!(definition, Definition::Block(_)) {
            *definition = wrap(Rc::default());
        }
        let (Definition::Function(clauses) | Definition::Process(clauses)) = definition else {
            return None;
        };
        Rc::make_mut(clauses).insert(clause, &variables)
    }
}
