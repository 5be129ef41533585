//! What an entry of the journal does to the tables.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Clauses, DataSet, Definition, Entry, Key, Scope, Tables, key_of};
use crate::syntax::{Clause, Declaration, DeclarationKind, Diagnostic, Name, Outcome, Ports, Span};

impl Tables {
    pub(super) fn get(&self, scope: Scope, name: Name) -> Option<(Key, &Definition)> {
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

    pub(super) fn is_symbol(&self, scope: Scope, name: Name) -> bool {
        matches!(self.get(scope, name), Some((_, Definition::Symbol(_, 0))))
    }

    pub(super) fn admit(&self, declaration: &Declaration) -> Outcome<()> {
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

    pub(super) fn apply(&mut self, entry: &Entry) -> Option<Diagnostic> {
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
