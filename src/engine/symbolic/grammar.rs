//! Strong bisimilarity of normed context-free processes.
//!
//! A process is context-free if its states are sequences over finitely many symbols, and normed if
//! each symbol can terminate. Up to bisimilarity, each symbol is then a product of primes in exactly
//! one way, and two states are bisimilar if and only if they have the same product. The products are
//! found by refinement: at first all symbols of equal norm are equal, and each round keeps the
//! equations whose two sides match each other's steps. No round loses a true equation.

use std::collections::BTreeSet;

use super::check::overflow;
use super::{Head, Joint, Machine, Reasoned, Shape};
use crate::engine::process::FxIndexSet;

const MAX_SYMBOLS: usize = 250;
const MAX_NORM: usize = 100_000;

type Symbol = usize;
type Word = Vec<Symbol>;

struct Rule {
    action: usize,
    target: Word,
}

pub struct Grammar {
    symbols: FxIndexSet<Shape>,
    /// By symbol.
    rules: Vec<Vec<Rule>>,
    starts: Vec<Word>,
    pub has_silent_steps: bool,
}

#[derive(Debug, Clone)]
pub enum Comparison {
    /// Each symbol that is no prime, with its product. Both starts have the same product.
    Equal(Vec<(Shape, Vec<Shape>)>),
    /// The fewest steps in which each can terminate.
    Norms([usize; 2]),
    /// Each start as a product of primes.
    Products([Vec<Shape>; 2]),
}

/// By symbol: its product of primes. A prime is its own.
struct Products(Vec<Word>);

impl Products {
    fn of(&self, word: &[Symbol]) -> Word {
        word.iter().flat_map(|&symbol| &self.0[symbol]).copied().collect()
    }
}

impl Grammar {
    /// `None` if the symbols are too many.
    pub fn of(machine: &mut Machine, starts: &[Shape]) -> Reasoned<Option<Grammar>> {
        let mut symbols = FxIndexSet::<Shape>::default();
        let mut actions = FxIndexSet::<Shape>::default();
        let word = |symbols: &mut FxIndexSet<Shape>, state: &Shape| -> Word {
            let pieces = state.pieces(Joint::Then).unwrap_or_default();
            let items = pieces.iter().filter_map(|piece| piece.as_item());
            items.map(|item| symbols.insert_full(item.clone()).0).collect()
        };
        let starts = starts.iter().map(|start| word(&mut symbols, start)).collect();
        let mut rules = Vec::new();
        while let Some(symbol) = symbols.get_index(rules.len()).cloned() {
            // A graph that is no operand may have final states with transitions.
            if symbols.len() > MAX_SYMBOLS || matches!(symbol.head(), Some(Head::Opaque(_))) {
                return Ok(None);
            }
            overflow::admit_state(&symbol)?;
            let steps = machine.steps(&symbol)?;
            rules.push(Vec::from_iter(steps.iter().map(|step| Rule {
                action: actions.insert_full(step.action.clone()).0,
                target: word(&mut symbols, &step.target),
            })));
        }
        let has_silent_steps = actions.iter().any(Shape::is_tau);
        Ok(Some(Grammar { symbols, rules, starts, has_silent_steps }))
    }

    /// The symbols, if each can act. Every state is √ or begins with one, so none is a deadlock.
    pub fn live_symbols(&self) -> Option<Vec<Shape>> {
        let are_live = self.rules.iter().all(|rules| !rules.is_empty());
        are_live.then(|| self.symbols.iter().cloned().collect())
    }

    /// Of the first two starts. `None` if a symbol has no norm, or one that is too large.
    pub fn compare(&self, machine: &mut Machine) -> Reasoned<Option<Comparison>> {
        let Some(norms) = self.norms() else { return Ok(None) };
        let normed = Normed { grammar: self, norms };
        let [left, right] = [&self.starts[0], &self.starts[1]];
        let start_norms = [left, right].map(|start| normed.norm(start));
        if start_norms[0] != start_norms[1] {
            return Ok(Some(Comparison::Norms(start_norms)));
        }
        let targets = self.rules.iter().flatten().map(|rule| &rule.target).chain(&self.starts);
        if targets.map(|word| normed.norm(word)).any(|norm| norm > MAX_NORM) {
            return Ok(None);
        }
        let products = normed.products(machine)?;
        let shapes =
            |word: &[Symbol]| Vec::from_iter(word.iter().map(|&it| self.symbols[it].clone()));
        if products.of(left) != products.of(right) {
            let both = [left, right].map(|start| shapes(&products.of(start)));
            return Ok(Some(Comparison::Products(both)));
        } else if !self.is_closed(&products) {
            return Ok(None);
        }
        let composite = products.0.iter().enumerate().filter(|(symbol, word)| **word != [*symbol]);
        let equations =
            composite.map(|(symbol, word)| (self.symbols[symbol].clone(), shapes(word)));
        Ok(Some(Comparison::Equal(equations.collect())))
    }

    /// The check. Call two words equal if they have the same product; this is a congruence for `.`.
    /// If each symbol and its product match each other's steps with equal targets, then so do any
    /// two equal words, since only their first symbols act. So equality is a bisimulation.
    fn is_closed(&self, products: &Products) -> bool {
        let steps = |word: &[Symbol]| {
            let after = |rule: &Rule| products.of(&[&rule.target, &word[1..]].concat());
            BTreeSet::from_iter(self.rules[word[0]].iter().map(|rule| (rule.action, after(rule))))
        };
        products.0.iter().enumerate().all(|(symbol, product)| {
            !product.is_empty()
                && products.of(product) == *product
                && steps(&[symbol]) == steps(product)
        })
    }

    /// By symbol: the fewest steps in which it can terminate.
    fn norms(&self) -> Option<Vec<usize>> {
        let mut norms: Vec<Option<usize>> = vec![None; self.rules.len()];
        for _ in 0..norms.len() {
            let by_rule = |rule: &Rule| {
                rule.target.iter().try_fold(1, |sum: usize, &it| sum.checked_add(norms[it]?))
            };
            let least = |rules: &Vec<Rule>| rules.iter().filter_map(by_rule).min();
            let better = Vec::from_iter(self.rules.iter().map(least));
            if std::mem::replace(&mut norms, better) == norms {
                break;
            }
        }
        // Sums of these must not overflow.
        norms.into_iter().map(|norm| norm.filter(|&norm| norm <= usize::MAX >> 13)).collect()
    }
}

struct Normed<'a> {
    grammar: &'a Grammar,
    norms: Vec<usize>,
}

impl Normed<'_> {
    fn norm(&self, word: &[Symbol]) -> usize {
        word.iter().map(|&symbol| self.norms[symbol]).sum()
    }

    fn products(&self, machine: &mut Machine) -> Reasoned<Products> {
        let mut order = Vec::from_iter(0..self.norms.len());
        order.sort_by_key(|&symbol| self.norms[symbol]);
        let mut old = Products(self.norms.iter().map(|&norm| vec![order[0]; norm]).collect());
        let mut old_primes = 0;
        loop {
            let mut new = Products(vec![Word::new(); order.len()]);
            let mut primes = Vec::new();
            for &symbol in &order {
                let mut product = None;
                for &prime in &primes {
                    machine.spend(1 + self.norms[symbol] / 256)?;
                    product = self.starting_with(prime, symbol, [&old, &new]);
                    if product.is_some() {
                        break;
                    }
                }
                primes.extend(product.is_none().then_some(symbol));
                new.0[symbol] = product.unwrap_or(vec![symbol]);
            }
            if primes.len() == old_primes {
                return Ok(new);
            }
            old_primes = primes.len();
            old = new;
        }
    }

    /// The product for `symbol` that starts with `prime`, if it passes this round. `new` is known
    /// for the primes so far and for all smaller norms, which is where the shortest ways lead.
    fn starting_with(
        &self,
        prime: Symbol,
        symbol: Symbol,
        [old, new]: [&Products; 2],
    ) -> Option<Word> {
        let rules = &self.grammar.rules;
        let is_shortest = |target: &[Symbol]| self.norm(target) < self.norms[symbol];
        let after = new.of(&rules[symbol].iter().find(|rule| is_shortest(&rule.target))?.target);
        let mut rest = after.as_slice();
        let mut skipped = 1;
        while skipped < self.norms[prime] {
            skipped += self.norms[*rest.split_off_first()?];
        }
        let product = [&[prime], rest].concat();
        let steps = |first: Symbol, rest: &[Symbol]| {
            BTreeSet::from_iter(rules[first].iter().map(|rule| {
                let target = [&rule.target, rest].concat();
                let is_shortest = is_shortest(&target);
                (rule.action, is_shortest, if is_shortest { new } else { old }.of(&target))
            }))
        };
        let passes = skipped == self.norms[prime]
            && old.of(&product) == old.0[symbol]
            && steps(symbol, &[]) == steps(prime, rest);
        passes.then_some(product)
    }
}
