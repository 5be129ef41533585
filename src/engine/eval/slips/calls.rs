//! Follows calls into the definitions, once for each kind of arguments.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::REREADING;
use super::reader::{Frame, Known, Reader, Role};
use super::sorts::Sort;
use crate::engine::Mode;
use crate::engine::eval::names::wrong_count;
use crate::engine::rules::places::names_in;
use crate::language::store::{Definition, Key};
use crate::language::syntax::{Block, BlockBody, Expr, OperatorRules, Premise, Span};

/// After this many kinds of arguments, a definition is read once more, for any arguments.
const MAX_INSTANCES: usize = 32;
/// A function that is called from deeper is read later, and its result is unknown.
const MAX_DEPTH: usize = 50;

/// Beginning on a definition takes as long as reading this many expressions.
const INSTANCE_COST: usize = 10;

/// A definition with the sorts of its arguments.
pub struct Instance {
    pub key: Key,
    pub sorts: Vec<Sort>,
    /// The first call that had them.
    pub call: Option<Call>,
    /// `None` until it is read.
    result: Option<Known>,
}

pub struct Call {
    pub caller: Option<usize>,
    /// Each with the caller's parameter that it comes from.
    pub arguments: Vec<(Span, Option<usize>)>,
}

#[derive(Default)]
pub struct Instances {
    pub all: Vec<Instance>,
    pub by_key: FxHashMap<Key, Vec<usize>>,
    /// Those that are named in a call that cannot be made.
    pub uncalled: Vec<Key>,
    /// The definitions that had not been checked before.
    pub new: FxHashSet<Key>,
    /// Whether some of the others were left unread.
    pub is_partial: bool,
    depth: usize,
}

impl Reader<'_> {
    fn definition(&self, key: Key) -> Option<Definition> {
        self.evaluator.store().get(key.scope, key.name).map(|it| it.1.clone())
    }

    fn argument_counts(&self, key: Key) -> Vec<usize> {
        let store = self.evaluator.store();
        match store.parameters(key.scope, key.name) {
            Some(parameters) => parameters.lists().map(|list| list.len()).collect(),
            None => {
                Vec::from_iter(store.operator(key.scope, key.name).map(|it| it.parameters.len()))
            }
        }
    }

    pub fn call(&mut self, key: Key, data: Vec<Known>, arguments: &[Expr], span: &Span) -> Known {
        let (counts, definition) = (self.argument_counts(key), self.definition(key));
        if !counts.contains(&data.len()) {
            self.instances.uncalled.push(key);
            let slip = wrong_count(&format!("`{}`", key.name), &counts, data.len());
            let head = match &definition {
                Some(Definition::Function(all) | Definition::Process(all)) => {
                    all.get(0).head.with_patterns(&all.get(0).patterns)
                }
                Some(Definition::Block(it)) => it.head.with_patterns(&it.parameters),
                Some(Definition::Operator(it)) => it.head.with_patterns(&it.parameters),
                _ => key.name.to_string(),
            };
            // The head of an exercise's own definition is not for the student to see.
            let slip = if key.scope.is_none() {
                slip.note(format!("it is defined as `{head}`"))
            } else {
                slip
            };
            return self.complain(slip, span);
        } else if self.frame.is_dead && !data.is_empty() {
            self.instances.uncalled.push(key);
            return Known::default();
        }
        let is_function = matches!(definition, Some(Definition::Function(_)));
        let sorts = data.iter().map(|it| it.sort.clone()).collect();
        let arguments =
            arguments.iter().zip(&data).map(|(it, known)| (it.span.clone(), known.parameter));
        let call = Call { caller: self.frame.instance, arguments: arguments.collect() };
        let instance = self.instance(key, sorts, Some(call), is_function);
        self.values.pass(&self.instances, self.frame.instance, key, &data);
        let Some(at) = instance else {
            data.iter().for_each(|it| self.release(it));
            return Sort::Any.into();
        };
        if is_function && self.instances.depth < MAX_DEPTH {
            self.read_instance(at);
        }
        let result = self.instances.all[at].result.clone().filter(|_| is_function);
        let result = result.unwrap_or(Sort::Any.into());
        Known { parameter: result.parameter.and_then(|at| data[at].parameter), ..result }
    }

    /// `None` if the definition is not read with these sorts.
    fn instance(
        &mut self,
        key: Key,
        mut sorts: Vec<Sort>,
        call: Option<Call>,
        is_exact: bool,
    ) -> Option<usize> {
        let Instances { all, by_key, new, is_partial, .. } = &mut self.instances;
        let known = by_key.entry(key).or_default();
        let is_full = known.len() >= MAX_INSTANCES;
        let find = |sorts: &[Sort]| {
            let fits = |(wide, narrow): (&Sort, &Sort)| {
                if is_exact { wide == narrow } else { wide.covers(narrow) }
            };
            known.iter().copied().find(|&at| {
                all[at].sorts.len() == sorts.len() && all[at].sorts.iter().zip(sorts).all(fits)
            })
        };
        if let Some(at) = find(&sorts) {
            return Some(at);
        } else if is_full {
            sorts.fill(Sort::Any);
            find(&sorts).is_none().then_some(())?;
        }
        if let Entry::Vacant(unchecked) = self.checked.definitions.entry(key) {
            unchecked.insert(Default::default());
            new.insert(key);
        } else if !new.contains(&key) && self.checked.reread > REREADING {
            *is_partial = true;
            return None;
        }
        self.checked.reread += if new.contains(&key) { 0 } else { INSTANCE_COST };
        known.push(all.len());
        all.push(Instance { key, sorts, call, result: None });
        (!is_full).then_some(all.len() - 1)
    }

    pub fn read_uncalled(&mut self, key: Key, sort: Sort) {
        for count in self.argument_counts(key) {
            let known = self.instances.by_key.get(&key).into_iter().flatten();
            if !known.into_iter().any(|&at| self.instances.all[at].sorts.len() == count) {
                self.instance(key, vec![sort.clone(); count], None, true);
            }
        }
    }

    /// All that is called, nearest first, and then all that is only named.
    pub fn read_called(&mut self) {
        let (mut called, mut named) = (0, 0);
        loop {
            if called < self.instances.all.len() {
                self.read_instance(called);
                called += 1;
            } else if let Some(&key) = self.instances.uncalled.get(named) {
                self.read_uncalled(key, Sort::Neutral);
                named += 1;
            } else {
                return;
            }
        }
    }

    fn read_instance(&mut self, at: usize) {
        let Instance { key, sorts, result: result @ None, .. } = &mut self.instances.all[at] else {
            return;
        };
        // What a recursive call gives.
        *result = Some(Sort::Any.into());
        let (key, sorts) = (*key, sorts.clone());
        let Some(definition) = self.definition(key) else { return };
        let is_reread = !self.instances.new.contains(&key);
        let outer = std::mem::replace(
            &mut self.frame,
            Frame { instance: Some(at), is_reread, ..Frame::default() },
        );
        self.instances.depth += 1;
        self.meaning(key.name, definition.span());
        let enter = |reader: &mut Reader, patterns: &[Expr]| {
            for (at, (pattern, sort)) in patterns.iter().zip(&sorts).enumerate() {
                reader.bind(pattern, Known { parameter: Some(at), ..sort.clone().into() });
            }
        };
        match &definition {
            Definition::Function(clauses) | Definition::Process(clauses) => {
                let role = if matches!(definition, Definition::Process(_)) {
                    Role::Process
                } else {
                    Role::Data
                };
                let mut results = Vec::new();
                for clause in clauses.iter() {
                    // An equation with another number of parameters is read on its own.
                    if clause.patterns.len() != sorts.len() {
                        self.instances.uncalled.push(key);
                        continue;
                    }
                    results.extend(self.scoped(|reader| {
                        enter(reader, &clause.patterns);
                        Some(reader.read(&clause.body, role)).filter(|_| !reader.frame.is_dead)
                    }));
                }
                self.instances.all[at].result = Some(self.one_of(results, false));
            }
            Definition::Block(block) => {
                enter(self, &block.parameters);
                self.block(block);
            }
            Definition::Operator(operator) => {
                enter(self, &operator.parameters);
                std::mem::take(&mut self.frame.bound).iter().for_each(|it| self.release(&it.1));
                self.operator(operator);
            }
            Definition::Action(_) | Definition::Symbol(..) | Definition::Axiom(_) => {}
        }
        self.instances.depth -= 1;
        self.frame = outer;
    }

    /// A name stands for itself in a state, and an unknown one does so after `for`.
    fn block(&mut self, block: &Block) {
        let items = match &block.body {
            BlockBody::Lts(items) | BlockBody::Automaton(items) | BlockBody::Net(items) => items,
            BlockBody::ComposedNet(body) => return drop(self.read(body, Role::Process)),
            BlockBody::Program(_) => return self.actions.has_unseen = true,
        };
        let mut line = |qualifiers, states: &[&Expr], label: Option<&Expr>| {
            self.scoped(|reader| {
                reader.in_mode(Mode::Lenient, |reader| reader.qualifiers(qualifiers));
                reader.in_mode(Mode::Open, |reader| {
                    reader.read_all(states.iter().copied(), Role::Data)
                });
                reader.read_all(label, Role::Process);
            })
        };
        line(&[], &Vec::from_iter(items.states.iter().chain([&items.initial])), None);
        items.finals.iter().for_each(|(state, qualifiers)| line(qualifiers, &[state], None));
        items
            .transitions
            .iter()
            .for_each(|it| line(&it.qualifiers, &[&it.source, &it.target], Some(&it.label)));
    }

    /// Any name that a rule could bind is taken for a variable.
    fn operator(&mut self, operator: &OperatorRules) {
        self.actions.has_unseen = true;
        for rule in &operator.rules {
            let mut binding = Vec::from_iter(rule.arguments());
            let mut conditions = Vec::new();
            for (premise, _) in &rule.premises {
                match premise {
                    Premise::Step(step) => binding.extend([&step.label, &step.target]),
                    Premise::Refusal { label, .. } => binding.push(label),
                    Premise::Communication(actions) => binding.extend(actions),
                    Premise::Condition(condition) => conditions.push(condition),
                }
            }
            let variables = names_in(binding).filter(|it| it.1.as_name().is_some());
            self.frame.bound = variables.map(|(name, _)| (name, Sort::Any.into())).collect();
            let conclusion = &rule.conclusion;
            self.scoped(|reader| {
                reader.qualifiers(&conclusion.qualifiers);
                reader.read_all(conditions.into_iter().chain([&conclusion.label]), Role::Data);
                reader.read_all(
                    (!conclusion.terminates()).then_some(&conclusion.target),
                    Role::Process,
                );
            });
        }
    }
}
