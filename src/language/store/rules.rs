//! The rules of the communication functions, by the names and the fixed data that they join.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::key_of;
use super::{FxIndexMap, Scope};
use crate::language::data::{Value, action_name};
use crate::language::syntax::{Expr, ExprKind, Name, Rule};

/// With more rules than this for two names, an action looks its data up instead of trying each.
const MANY: usize = 16;

/// A communication function's name, or `None` for the default one.
type Function = Option<Name>;

/// A function and two names, sorted.
pub type Pairing = (Function, [Name; 2]);

#[derive(Clone, Default)]
pub struct Rules {
    by_names: FxIndexMap<Pairing, Group>,
    partners: FxHashMap<(Function, Name), Vec<Name>>,
    /// Those with a `for`, whose actions are known only once it is evaluated.
    enumerated: Vec<Rc<Rule>>,
    texts: FxHashSet<(Scope, String)>,
    /// The names that the index takes for symbols.
    symbols: FxHashSet<(Scope, Name)>,
}

#[derive(Clone, Default)]
struct Group {
    rules: Vec<Rc<Rule>>,
    /// The names of their results, each with its scope. It may list too many.
    results: FxHashSet<(Scope, Name)>,
    /// By the name of a side and the positions at which its data are fixed, and then by those data
    /// as text: the numbers of the rules. It may list too many.
    index: FxIndexMap<(Name, Vec<usize>), FxHashMap<String, Vec<usize>>>,
}

impl Group {
    /// Lists that hold every rule with a side that fits this action.
    fn lists_for(&self, name: Name, data: &[Value]) -> Vec<&[usize]> {
        let mut lists = Vec::new();
        for ((_, positions), by_data) in self.index.iter().filter(|(key, _)| key.0 == name) {
            let fixed = positions.iter().filter_map(|&at| data.get(at));
            lists.extend(by_data.get(&key_of(fixed)).map(Vec::as_slice));
        }
        lists
    }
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

    pub fn pairing_of(rule: &Rule) -> Pairing {
        (rule.function, sorted(rule.operands.each_ref().map(Rules::name_of)))
    }

    pub fn all(&self) -> impl Iterator<Item = &Rc<Rule>> {
        self.by_names.values().flat_map(|group| &group.rules).chain(&self.enumerated)
    }

    /// The rules without a `for`, by the names that they join; with the names of their results.
    pub fn groups(&self) -> impl Iterator<Item = (Pairing, &FxHashSet<(Scope, Name)>)> {
        self.by_names.iter().map(|(pairing, group)| (*pairing, &group.results))
    }

    pub fn count(&self) -> usize {
        self.texts.len()
    }

    pub fn enumerated(&self) -> &[Rc<Rule>] {
        &self.enumerated
    }

    pub fn between(&self, function: Function, names: [Name; 2]) -> &[Rc<Rule>] {
        self.by_names.get(&(function, sorted(names))).map_or(&[], |group| &group.rules)
    }

    /// In order, those of [`Rules::between`] that may fit the `known` actions, each a name and its data.
    pub fn candidates(
        &self,
        function: Function,
        names: [Name; 2],
        known: &[(Name, &[Value])],
    ) -> Vec<Rc<Rule>> {
        let Some(group) = self.by_names.get(&(function, sorted(names))) else { return Vec::new() };
        let is_large = group.rules.len() > MANY;
        let usable = known.iter().filter(|it| is_large && !it.1.iter().any(Value::holds_action));
        let lists = usable.map(|&(name, data)| group.lists_for(name, data));
        let fewest = lists.min_by_key(|lists| lists.iter().map(|list| list.len()).sum::<usize>());
        let Some(mut numbers) = fewest.map(|lists| lists.concat()) else {
            return group.rules.clone();
        };
        numbers.sort_unstable();
        numbers.dedup();
        numbers.into_iter().filter_map(|number| group.rules.get(number).cloned()).collect()
    }

    pub fn partners(&self, function: Function, name: Name) -> &[Name] {
        self.partners.get(&(function, name)).map_or(&[], Vec::as_slice)
    }

    pub fn joins(rule: &Rule, function: Function, names: [Name; 2]) -> bool {
        Rules::pairing_of(rule) == (function, sorted(names))
    }

    /// Says whether the rule is new.
    pub(super) fn insert(
        &mut self,
        rule: &Rc<Rule>,
        is_symbol: &dyn Fn(Scope, Name) -> bool,
    ) -> bool {
        let scope = rule.span.source.module;
        if !self.texts.insert((scope, rule.span.text().to_string())) {
            return false;
        } else if !rule.qualifiers.is_empty() {
            self.enumerated.push(rule.clone());
            return true;
        }
        let [left, right] = rule.operands.each_ref().map(Rules::name_of);
        let group = self.by_names.entry(Rules::pairing_of(rule)).or_insert_with(|| {
            self.partners.entry((rule.function, left)).or_default().push(right);
            if left != right {
                self.partners.entry((rule.function, right)).or_default().push(left);
            }
            Group::default()
        });
        for (side, data) in
            rule.operands.iter().flat_map(|it| readings(it).map(move |data| (it, data)))
        {
            let is_fixed = |part: &Expr| match &part.kind {
                ExprKind::Name(name) => is_symbol(scope, *name),
                kind => !matches!(kind, ExprKind::Wildcard | ExprKind::Chain(..)),
            };
            let positions =
                Vec::from_iter((0..data.len()).filter(|&at| data[at].descendants().all(is_fixed)));
            let fixed = positions.iter().map(|&at| &data[at]);
            let names = fixed.clone().flat_map(Expr::descendants).filter_map(Expr::as_name);
            self.symbols.extend(names.map(|name| (scope, name)));
            let key = key_of(fixed);
            let by_data = group.index.entry((Rules::name_of(side), positions)).or_default();
            let numbers = by_data.entry(key).or_default();
            if numbers.last() != Some(&group.rules.len()) {
                numbers.push(group.rules.len());
            }
        }
        group.results.insert((scope, Rules::name_of(&rule.result)));
        group.rules.push(rule.clone());
        true
    }

    /// Takes back the last [`Rules::insert`] of a new rule.
    pub(super) fn pop(&mut self, rule: &Rule) {
        self.texts.remove(&(rule.span.source.module, rule.span.text().to_string()));
        let pairing @ (function, [left, right]) = Rules::pairing_of(rule);
        if !rule.qualifiers.is_empty() {
            self.enumerated.pop();
        } else if let Some(group) = self.by_names.get_mut(&pairing) {
            group.rules.pop();
            if group.rules.is_empty() {
                self.by_names.pop();
                self.partners.entry((function, left)).or_default().pop();
                if left != right {
                    self.partners.entry((function, right)).or_default().pop();
                }
            }
        }
    }

    /// Whether the index takes one of these names, or any name, for a symbol that is none.
    pub(super) fn is_outdated(
        &self,
        names: Option<&[Name]>,
        scopes: impl Iterator<Item = Scope>,
        is_symbol: &dyn Fn(Scope, Name) -> bool,
    ) -> bool {
        let Some(names) = names else {
            return self.symbols.iter().any(|&(scope, name)| !is_symbol(scope, name));
        };
        let mut readings = scopes.flat_map(|scope| names.iter().map(move |&name| (scope, name)));
        readings.any(|it| self.symbols.contains(&it) && !is_symbol(it.0, it.1))
    }

    /// The rules that `is_kept` accepts, indexed afresh.
    pub(super) fn filtered(
        &self,
        is_kept: impl Fn(&Rule) -> bool,
        is_symbol: &dyn Fn(Scope, Name) -> bool,
    ) -> Rules {
        let mut kept = Rules::default();
        self.all().filter(|rule| is_kept(rule)).for_each(|rule| _ = kept.insert(rule, is_symbol));
        kept
    }
}

/// The patterns for the data of a side. One tuple fits a tuple, and also as many data.
fn readings(side: &Expr) -> impl Iterator<Item = &[Expr]> {
    let data = side.head().map_or(&[][..], |(_, data)| data);
    let items = match data {
        [Expr { kind: ExprKind::Tuple(items), .. }] => Some(items.as_slice()),
        _ => None,
    };
    [data].into_iter().chain(items)
}

fn sorted(mut names: [Name; 2]) -> [Name; 2] {
    names.sort();
    names
}
