//! The store as the statements that would build it again.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Definition, Entry, Key, Pairing, Rules, Store};
use crate::language::operators::Operator;
use crate::language::syntax::{Clause, Declaration, DeclarationKind, Expr, Name, Span};

/// A statement, with its place if it is quoted from its source.
pub struct Statement<'a> {
    pub text: String,
    pub source: Option<&'a Span>,
}

impl<'a> Statement<'a> {
    fn made(text: String) -> Statement<'a> {
        Statement { text, source: None }
    }

    fn quoted(span: &'a Span) -> Statement<'a> {
        Statement { text: span.text().to_string(), source: Some(span) }
    }
}

impl Store {
    /// The user's part of the store.
    pub fn statements(&self) -> Vec<Statement<'_>> {
        let used = self.tables.modules.uses.get(&None).into_iter().flatten();
        let mut statements: Vec<Statement> =
            used.map(|module| Statement::made(format!("use {module}"))).collect();
        statements.extend(self.dropped_rules_of_modules());
        let own = || self.tables.definitions.iter().filter(|(key, _)| key.scope.is_none());
        let actions = own().filter(|(_, definition)| matches!(definition, Definition::Action(_)));
        statements.extend(declaring("act", actions.map(|(key, _)| key.name.to_string())));
        let sets = own().filter_map(|(key, definition)| match definition {
            Definition::Function(clauses) if self.is_whole(*key, clauses.get(0)) => {
                Some(self.symbols_of(*key, clauses.get(0)))
            }
            _ => None,
        });
        let in_sets: FxHashSet<Name> = sets.flatten().map(|(name, _)| *name).collect();
        let symbols = own().filter_map(|(key, definition)| match definition {
            Definition::Symbol(_, arity) if !in_sets.contains(&key.name) => {
                Some(symbol(key.name, *arity))
            }
            _ => None,
        });
        statements.extend(declaring("data", symbols));
        let defining = |is_wanted: fn(&Definition) -> bool| {
            let wanted = own().filter(move |(_, definition)| is_wanted(definition));
            wanted.flat_map(|(key, definition)| self.statements_of(*key, definition))
        };
        statements.extend(defining(|it| matches!(it, Definition::Function(_))));
        let communication =
            self.ports().map(|ports| &ports.span).chain(self.rules().all().map(|rule| &rule.span));
        let users = communication.filter(|span| span.source.module.is_none());
        statements.extend(users.map(Statement::quoted));
        statements
            .extend(defining(|it| matches!(it, Definition::Process(_) | Definition::Block(_))));
        // These are checked when they are read, so all that they name comes first.
        statements.extend(self.operators_needed_early());
        statements.extend(defining(|it| matches!(it, Definition::Operator(_))));
        statements.extend(defining(|it| matches!(it, Definition::Axiom(_))));
        statements
    }

    /// Operators may name each other. An empty one keeps the rules that are read before the real
    /// one from taking its name for that of a module or a built-in.
    fn operators_needed_early(&self) -> Vec<Statement<'_>> {
        let definitions = &self.tables.definitions;
        let has_other_meaning = |name: Name| {
            name.as_str() == "done"
                || Operator::spelled(name.as_str()).is_some()
                || definitions.keys().any(|key| key.name == name && key.scope.is_some())
        };
        let (mut named, mut statements) = (FxHashSet::default(), Vec::new());
        for (key, definition) in definitions {
            if key.scope.is_none() && matches!(definition, Definition::Operator(_)) {
                if named.contains(&key.name) && has_other_meaning(key.name) {
                    let text = format!("operator {} {{ }}  # its rules follow below", key.name);
                    statements.push(Statement::made(text));
                }
                let parts = definition.bodies().into_iter().flat_map(Expr::descendants);
                named.extend(parts.filter_map(Expr::head).map(|(name, _)| name));
            }
        }
        statements
    }

    pub fn statements_of<'a>(&self, key: Key, definition: &'a Definition) -> Vec<Statement<'a>> {
        match definition {
            Definition::Action(_) => vec![Statement::made(format!("act {}", key.name))],
            Definition::Symbol(_, arity) => {
                vec![Statement::made(format!("data {}", symbol(key.name, *arity)))]
            }
            Definition::Block(block) => vec![Statement::quoted(&block.span)],
            Definition::Operator(operator) => vec![Statement::quoted(&operator.span)],
            Definition::Axiom(law) => vec![Statement::quoted(&law.span)],
            Definition::Function(clauses) | Definition::Process(clauses) => clauses
                .iter()
                .map(|clause| match self.is_whole(key, clause) {
                    true => Statement::quoted(&clause.span),
                    false => Statement::made(format!("let {} = {}", key.name, clause.body)),
                })
                .collect(),
        }
    }

    /// False for a `data D = {…}` that would bring back a symbol that was dropped or changed.
    fn is_whole(&self, key: Key, clause: &Rc<Clause>) -> bool {
        self.symbols_of(key, clause).iter().all(|&(name, arity)| {
            let found = self.tables.definitions.get(&Key { name, ..key });
            matches!(found, Some(Definition::Symbol(_, now)) if *now == arity)
        })
    }

    /// The symbols that a `data D = {…}` declares; none for any other clause.
    fn symbols_of(&self, key: Key, clause: &Rc<Clause>) -> &[(Name, usize)] {
        let set = self.tables.data_sets.get(&key).filter(|set| Rc::ptr_eq(&set.clause, clause));
        set.map_or(&[], |set| &set.symbols)
    }

    fn dropped_rules_of_modules(&self) -> Vec<Statement<'_>> {
        let entries = self.journal.iter().map(|(entry, _)| entry).rev();
        let since_reset = entries.take_while(|entry| !matches!(entry, Entry::Reset));
        let (mut dropped, mut statements) = (Vec::new(), Vec::new());
        for entry in since_reset {
            match entry {
                Entry::DropRules(function, names) => dropped.push((*function, *names)),
                Entry::Declare(Declaration { kind: DeclarationKind::Rule(rule), span })
                    if span.source.module.is_some() =>
                {
                    let is_its = |&(function, names): &Pairing| Rules::joins(rule, function, names);
                    if let Some(at) = dropped.iter().position(is_its) {
                        let (function, [left, right]) = dropped.remove(at);
                        let function = function.map_or(String::new(), |name| format!("{name}: "));
                        let text = format!("drop comm {function}{left} | {right}");
                        statements.push(Statement::made(text));
                    }
                }
                _ => {}
            }
        }
        statements
    }
}

fn symbol(name: Name, arity: usize) -> String {
    if arity == 0 { name.to_string() } else { format!("{name}({})", vec!["_"; arity].join(", ")) }
}

fn declaring<'a>(word: &str, names: impl Iterator<Item = String>) -> Vec<Statement<'a>> {
    let names: Vec<String> = names.collect();
    names.chunks(12).map(|line| Statement::made(format!("{word} {}", line.join(", ")))).collect()
}
