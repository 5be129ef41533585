//! Which communication rules and ports must be checked again after a definition.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::gamma::passes_data_on;
use crate::engine::process::FxIndexSet;
use crate::language::store::{Definition, Entry, Pairing, Rules, Store, port_parts};
use crate::language::syntax::{DeclarationKind, Expr, Name, Ports, Qualifier, Rule};

/// What to check again when the meaning of a name changes. It may list too much.
#[derive(Clone, Default)]
pub struct Watched {
    /// Any rule or port may rest on these.
    by_all: FxHashSet<Name>,
    /// The names in the patterns and results of rules, each with the names that those rules join.
    by_rules: FxHashMap<Name, FxIndexSet<Pairing>>,
    /// Those that `ports` could join too.
    like_ports: FxIndexSet<Pairing>,
}

impl Watched {
    /// Takes note of an entry that is in the store. Gives the rules and ports whose meaning it may
    /// have changed, itself aside.
    pub fn affected_by(&mut self, store: &Store, entry: &Entry) -> (Vec<Rc<Rule>>, Vec<Rc<Ports>>) {
        let kind =
            if let Entry::Declare(declaration) = entry { Some(&declaration.kind) } else { None };
        match kind {
            Some(DeclarationKind::Rule(rule)) => {
                self.watch_rule(store, rule);
                return Default::default();
            }
            Some(DeclarationKind::Ports(ports)) => {
                self.watch(store, &ports.items);
                return (rules_of(store, &self.like_ports), Vec::new());
            }
            _ => {}
        }
        let names = entry.names();
        let touches_all =
            names.as_ref().is_none_or(|names| names.iter().any(|name| self.by_all.contains(name)));
        let pairings = names.iter().flatten().filter_map(|name| self.by_rules.get(name));
        let pairings = FxIndexSet::from_iter(pairings.flatten().copied());
        if !touches_all && pairings.is_empty() {
            return Default::default();
        }
        if let Some(DeclarationKind::Let(clause) | DeclarationKind::Symbols(_, Some(clause))) = kind
        {
            self.watch(store, clause.patterns.iter().chain([&clause.body]));
        }
        if touches_all {
            (store.rules().all().cloned().collect(), store.ports().cloned().collect())
        } else {
            (rules_of(store, &pairings), Vec::new())
        }
    }

    fn watch_rule(&mut self, store: &Store, rule: &Rule) {
        let pairing = Rules::pairing_of(rule);
        let parts = rule.operands.iter().chain([&rule.result]);
        if !rule.qualifiers.is_empty() {
            return self
                .watch(store, parts.chain(rule.qualifiers.iter().flat_map(Qualifier::parts)));
        }
        if pairing.1.iter().all(|&name| port_parts(name).is_some()) {
            self.like_ports.insert(pairing);
        }
        for part in parts.flat_map(Expr::descendants).filter(|_| passes_data_on(rule).is_none()) {
            let Some((name, _)) = part.head() else { continue };
            match store.get(part.span.source.module, name) {
                Some((_, Definition::Function(_))) => self.watch(store, [part]),
                _ => _ = self.by_rules.entry(name).or_default().insert(pairing),
            }
        }
    }

    /// Notes the names in these expressions, and in the functions that they use.
    fn watch<'a>(&mut self, store: &'a Store, expressions: impl IntoIterator<Item = &'a Expr>) {
        let mut pending = Vec::from_iter(expressions);
        while let Some(expression) = pending.pop() {
            for (name, _) in expression.descendants().filter_map(Expr::head) {
                if self.by_all.insert(name)
                    && let Some((_, Definition::Function(clauses))) =
                        store.get(expression.span.source.module, name)
                {
                    for clause in clauses.iter() {
                        pending.extend(clause.patterns.iter().chain([&clause.body]));
                    }
                }
            }
        }
    }
}

/// With those that have a `for`, which may join any names.
pub fn rules_of(store: &Store, pairings: &FxIndexSet<Pairing>) -> Vec<Rc<Rule>> {
    let rules = store.rules();
    let named = pairings.iter().flat_map(|&(function, names)| rules.between(function, names));
    named.chain(rules.enumerated()).cloned().collect()
}
