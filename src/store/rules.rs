//! The rules of the communication functions, by the names that they join.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::FxIndexMap;
use crate::data::action_name;
use crate::syntax::{Expr, ExprKind, Name, Rule};

/// A communication function's name, or `None` for the default one.
type Function = Option<Name>;

#[derive(Clone, Default)]
pub struct Rules {
    by_names: FxIndexMap<(Function, [Name; 2]), Vec<Rc<Rule>>>,
    partners: FxHashMap<(Function, Name), Vec<Name>>,
    /// Those with a `for`, whose actions are known only once it is evaluated.
    enumerated: Vec<Rc<Rule>>,
}

impl Rules {
    /// The name of the action that a side of a rule stands for.
    pub fn name_of(action: &Expr) -> Name {
        match &action.kind {
            ExprKind::Name(name) | ExprKind::Call(name, _) => *name,
            ExprKind::Quoted(text) => action_name(text.as_str()),
            _ => Name::new(action.span.text()),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Rc<Rule>> {
        self.by_names.values().flatten().chain(&self.enumerated)
    }

    pub fn enumerated(&self) -> &[Rc<Rule>] {
        &self.enumerated
    }

    pub fn between(&self, function: Function, names: [Name; 2]) -> &[Rc<Rule>] {
        self.by_names.get(&(function, sorted(names))).map_or(&[], Vec::as_slice)
    }

    pub fn partners(&self, function: Function, name: Name) -> &[Name] {
        self.partners.get(&(function, name)).map_or(&[], Vec::as_slice)
    }

    pub fn joins(rule: &Rule, function: Function, names: [Name; 2]) -> bool {
        rule.function == function
            && sorted(rule.operands.each_ref().map(Rules::name_of)) == sorted(names)
    }

    pub(super) fn insert(&mut self, rule: &Rc<Rule>) {
        let [left, right] = rule.operands.each_ref().map(Rules::name_of);
        let rules = if rule.qualifiers.is_empty() {
            self.by_names.entry((rule.function, sorted([left, right]))).or_insert_with(|| {
                self.partners.entry((rule.function, left)).or_default().push(right);
                if left != right {
                    self.partners.entry((rule.function, right)).or_default().push(left);
                }
                Vec::new()
            })
        } else {
            &mut self.enumerated
        };
        let is_same = |other: &Rc<Rule>| {
            other.span.text() == rule.span.text()
                && other.span.source.module == rule.span.source.module
        };
        if !rules.iter().any(is_same) {
            rules.push(rule.clone());
        }
    }

    pub(super) fn remove(&mut self, function: Function, names: [Name; 2]) {
        let kept: Vec<Rc<Rule>> =
            self.all().filter(|rule| !Rules::joins(rule, function, names)).cloned().collect();
        *self = Rules::default();
        kept.iter().for_each(|rule| self.insert(rule));
    }
}

fn sorted(mut names: [Name; 2]) -> [Name; 2] {
    names.sort();
    names
}
