//! What an entry of the journal does to the tables.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::undo::Undo;
use super::{Clauses, DataSet, Definition, Entry, Key, Modules, Rules, Scope, Tables};
use crate::language::syntax::{
    Clause, Declaration, DeclarationKind, Diagnostic, Name, Outcome, Rule, Span,
};

impl Tables {
    pub(super) fn get(&self, scope: Scope, name: Name) -> Option<(Key, &Definition)> {
        let within = |scope: Scope| {
            self.definitions.get(&Key { scope, name }).map(|found| (Key { scope, name }, found))
        };
        let own = within(scope).or_else(|| within(None).filter(|_| self.answers.contains(&name)));
        own.or_else(|| {
            let used = self.modules.uses.get(&scope).map_or(&[][..], Vec::as_slice);
            // The user also sees what a module uses, since its actions show in the module's steps.
            let indirect = if scope.is_none() { self.modules.visible.as_slice() } else { &[] };
            indirect.iter().chain(used).rev().find_map(|&module| within(Some(module)))
        })
    }

    pub(super) fn is_symbol(&self, scope: Scope, name: Name) -> bool {
        matches!(self.get(scope, name), Some((_, Definition::Symbol(_, 0))))
    }

    pub(super) fn admit(&self, declaration: &Declaration) -> Outcome<()> {
        let mut own: FxHashMap<Name, (&Span, &str)> = FxHashMap::default();
        for (declared, noun) in declaration.defined() {
            let name = declared.name;
            let stored = self.definitions.get(&Key::of(declared));
            let earlier = own.insert(name, (&declared.span, noun));
            let earlier = earlier.or(stored.map(|it| (it.span(), it.noun())));
            let Some((span, other)) = earlier.filter(|&(_, other)| other != noun) else { continue };
            let help = match stored {
                Some(Definition::Function(clauses)) => {
                    let word = if clauses.get(0).formula().is_some() { "formula" } else { "let" };
                    format!("to change it, write `{word} {name} = …`; or `drop {name}` first")
                }
                _ => format!("choose another name, or `drop {name}` first"),
            };
            let message = format!("`{name}` is already {other}, so it cannot be {noun} too");
            let error = Diagnostic::new(message).at(&declared.span).label(span, "declared here");
            return error.help(help).fail();
        }
        Ok(())
    }

    /// Gives the warning, if there is one, and adds to `undo` what takes the entry back.
    pub(super) fn apply(&mut self, entry: &Entry, undo: &mut Vec<Undo>) -> Option<Diagnostic> {
        let mut warning = None;
        match *entry {
            Entry::Declare(ref declaration) => warning = self.declare(declaration, undo),
            Entry::Use { user, module } => {
                undo.push(Undo::Modules(self.modules.clone()));
                self.modules.add_use(user, module);
            }
            Entry::Answer(name) => {
                if self.answers.insert(name) {
                    undo.push(Undo::Answer(name));
                }
            }
            Entry::Drop(name) => {
                let dropped = self.definitions.shift_remove_full(&Key { scope: None, name });
                undo.extend(dropped.map(|(index, key, it)| Undo::Drop(index, key, it)));
            }
            Entry::DropRules(function, names) => {
                let is_kept = |rule: &Rule| !Rules::joins(rule, function, names);
                let kept = self.rules.filtered(is_kept, &|scope, name| self.is_symbol(scope, name));
                undo.push(Undo::Rules(Rc::new(std::mem::replace(&mut self.rules, kept))));
            }
            Entry::Reset => undo.push(Undo::Reset(Rc::new(std::mem::take(self)))),
        }
        self.reread_patterns(entry.names());
        warning
    }

    fn declare(&mut self, declaration: &Declaration, undo: &mut Vec<Undo>) -> Option<Diagnostic> {
        match &declaration.kind {
            DeclarationKind::Actions(actions) => {
                for action in actions {
                    self.define(Key::of(action), Definition::Action(action.span.clone()), undo);
                }
            }
            DeclarationKind::Symbols(symbols, set) => {
                for (symbol, arity) in symbols {
                    let definition = Definition::Symbol(symbol.span.clone(), *arity);
                    self.define(Key::of(symbol), definition, undo);
                }
                let clause = set.clone()?;
                let key = Key::of(&clause.head);
                let warning = self.add_clause(&clause, Definition::Function, undo);
                let names = FxHashSet::from_iter(symbols.iter().map(|(symbol, _)| symbol.name));
                names
                    .iter()
                    .for_each(|&name| _ = self.listed_in.entry(name).or_default().insert(key));
                let symbols = symbols.iter().map(|(symbol, arity)| (symbol.name, *arity)).collect();
                let old = self.data_sets.insert(key, DataSet { clause, symbols, names });
                undo.push(Undo::DataSet(key, old));
                return warning;
            }
            DeclarationKind::Let(clause) => {
                return self.add_clause(clause, Definition::Function, undo);
            }
            DeclarationKind::Equation(clause) => {
                return self.add_clause(clause, Definition::Process, undo);
            }
            DeclarationKind::Block(block) => {
                self.define(Key::of(&block.head), Definition::Block(block.clone()), undo);
            }
            DeclarationKind::Operator(operator) => {
                self.define(Key::of(&operator.head), Definition::Operator(operator.clone()), undo);
            }
            DeclarationKind::Axiom(law) => {
                self.define(Key::of(&law.head), Definition::Axiom(law.clone()), undo)
            }
            DeclarationKind::Rule(rule) => {
                let mut rules = std::mem::take(&mut self.rules);
                if rules.insert(rule, &|scope, name| self.is_symbol(scope, name)) {
                    undo.push(Undo::Rule(rule.clone()));
                }
                self.rules = rules;
            }
            DeclarationKind::Ports(ports) => {
                let text = (ports.span.source.module, ports.span.text().to_string());
                if let indexmap::map::Entry::Vacant(place) = self.ports.entry(text) {
                    place.insert(ports.clone());
                    undo.push(Undo::Ports);
                }
            }
        }
        None
    }

    fn define(&mut self, key: Key, definition: Definition, undo: &mut Vec<Undo>) {
        undo.push(Undo::Definition(key, self.definitions.insert(key, definition)));
    }

    fn add_clause(
        &mut self,
        clause: &Rc<Clause>,
        wrap: fn(Rc<Clauses>) -> Definition,
        undo: &mut Vec<Undo>,
    ) -> Option<Diagnostic> {
        let key = Key::of(&clause.head);
        let variables = self.read_patterns(key, clause);
        if self.clauses_mut(key).is_none() {
            self.define(key, wrap(Rc::default()), undo);
        }
        undo.push(Undo::Clause(key));
        let (index, warning) = Rc::make_mut(self.clauses_mut(key)?).insert(clause, &variables);
        self.unresolved.push((key, index));
        warning
    }
}

impl Modules {
    fn add_use(&mut self, user: Scope, module: Name) {
        let used = self.uses.entry(user).or_default();
        used.retain(|&other| other != module);
        used.push(module);
        if !self.loaded.contains(&module) {
            self.loaded.push(module);
        }
        self.visible.clear();
        self.reveal_those_of(None);
    }

    fn reveal_those_of(&mut self, user: Scope) {
        for module in self.uses.get(&user).cloned().unwrap_or_default() {
            if !self.visible.contains(&module) {
                self.visible.push(module);
                self.reveal_those_of(Some(module));
            }
        }
    }
}
