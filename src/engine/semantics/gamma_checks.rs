//! Checks of a communication function against the book's conditions, on sample data for each rule.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::gamma::passes_data_on;
use crate::engine::process::{FxIndexSet, Gamma};
use crate::engine::{Engine, Env, Meaning};
use crate::language::data::{Kind, Value};
use crate::language::store::{Definition, Entry, Pairing, Rules, Scope, port_parts};
use crate::language::syntax::{
    DeclarationKind, Diagnostic, Expr, ExprKind, Name, Outcome, Qualifier, Rule,
};
use crate::systems::lts::Label;

/// Rules for one pair of names beyond this many are compared when they are used.
const MAX_RULES_SAMPLED: usize = 50;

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

impl Engine {
    /// Refuses an entry after which rules conflict or ports are none, whichever of them came
    /// first. Otherwise a store could be saved that cannot be loaded.
    pub(in crate::engine) fn refuse_bad_communication(&mut self, entry: &Entry) -> Outcome<()> {
        let kind =
            if let Entry::Declare(declaration) = entry { Some(&declaration.kind) } else { None };
        match kind {
            Some(DeclarationKind::Rule(rule)) => {
                self.watch_rule(rule);
                return self.refuse_conflicts(rule);
            }
            Some(DeclarationKind::Ports(ports)) => {
                self.watch(&ports.items);
                self.refuse_bad_ports(ports)?;
                let rules = self.rules_of(&self.watched.like_ports);
                return self.aside(|engine| engine.refuse_conflicts_of(&rules));
            }
            _ => {}
        }
        let names = entry.names();
        let touches_all = names
            .as_ref()
            .is_none_or(|names| names.iter().any(|name| self.watched.by_all.contains(name)));
        let pairings = names.iter().flatten().filter_map(|name| self.watched.by_rules.get(name));
        let pairings = FxIndexSet::from_iter(pairings.flatten().copied());
        if !touches_all && pairings.is_empty() {
            return Ok(());
        }
        if let Some(DeclarationKind::Let(clause) | DeclarationKind::Symbols(_, Some(clause))) = kind
        {
            self.watch(clause.patterns.iter().chain([&clause.body]));
        }
        let (rules, ports) = match touches_all {
            true => {
                (self.store.rules().all().cloned().collect(), self.store.ports().cloned().collect())
            }
            false => (self.rules_of(&pairings), Vec::new()),
        };
        self.aside(|engine| {
            ports.iter().try_for_each(|ports| engine.refuse_bad_ports(ports))?;
            engine.refuse_conflicts_of(&rules)
        })
    }

    /// With those that have a `for`, which may join any names.
    fn rules_of(&self, pairings: &FxIndexSet<Pairing>) -> Vec<Rc<Rule>> {
        let rules = self.store.rules();
        let named = pairings.iter().flat_map(|&(function, names)| rules.between(function, names));
        named.chain(rules.enumerated()).cloned().collect()
    }

    fn refuse_conflicts_of(&mut self, rules: &[Rc<Rule>]) -> Outcome<()> {
        rules.iter().rev().try_for_each(|rule| self.refuse_conflicts(rule))
    }

    fn watch_rule(&mut self, rule: &Rule) {
        let pairing = Rules::pairing_of(rule);
        let parts = rule.operands.iter().chain([&rule.result]);
        if !rule.qualifiers.is_empty() {
            return self.watch(parts.chain(rule.qualifiers.iter().flat_map(Qualifier::parts)));
        }
        if pairing.1.iter().all(|&name| port_parts(name).is_some()) {
            self.watched.like_ports.insert(pairing);
        }
        for part in parts.flat_map(Expr::descendants).filter(|_| passes_data_on(rule).is_none()) {
            let Some((name, _)) = part.head() else { continue };
            match self.store.get(part.span.source.module, name) {
                Some((_, Definition::Function(_))) => self.watch([part]),
                _ => _ = self.watched.by_rules.entry(name).or_default().insert(pairing),
            }
        }
    }

    /// Notes the names in these expressions, and in the functions that they use.
    fn watch<'a>(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) {
        let mut pending: Vec<&Expr> = Vec::new();
        for expression in expressions {
            pending.push(expression);
        }
        while let Some(expression) = pending.pop() {
            for (name, _) in expression.descendants().filter_map(Expr::head) {
                if self.watched.by_all.insert(name)
                    && let Some((_, Definition::Function(clauses))) =
                        self.store.get(expression.span.source.module, name)
                {
                    for clause in clauses.iter() {
                        pending.extend(clause.patterns.iter().chain([&clause.body]));
                    }
                }
            }
        }
    }

    /// Refuses a rule that contradicts another on a sample. Other conflicts show when they arise.
    fn refuse_conflicts(&mut self, rule: &Rc<Rule>) -> Outcome<()> {
        let gamma = rule.function.map_or(Gamma::DEFAULT, Gamma::named);
        let names = rule.operands.each_ref().map(Rules::name_of);
        let rivals = self
            .store
            .rules()
            .between(rule.function, names)
            .iter()
            .take(MAX_RULES_SAMPLED)
            .cloned();
        let mut sampled: Vec<Rc<Rule>> = rivals
            .filter(|other| !Rc::ptr_eq(other, rule) && !differ_in_a_number(rule, other))
            .collect();
        sampled.insert(0, rule.clone());
        let pairs: Vec<[Label; 2]> =
            sampled.iter().flat_map(|rule| self.sample_pairs(rule)).collect();
        for [a, b] in pairs {
            // Any other fault may be mended by a later definition.
            let results = self.derive_all(gamma, a, b).unwrap_or_default();
            if let Some(conflict) = self.conflict_among([a, b], &results) {
                return conflict.fail();
            }
        }
        Ok(())
    }

    /// Warns, once, of rules that name no action or that make γ not associative.
    pub(super) fn check_gamma(&mut self, gamma: Gamma) -> Outcome<()> {
        if !self.cache.semantics.gamma.checked.insert(gamma) {
            return Ok(());
        }
        let function = gamma.name();
        let groups = self.store.rules().groups().filter(|(pairing, _)| pairing.0 == function);
        let doubtful = groups.filter(|(pairing, results)| !self.is_plainly_fine(*pairing, results));
        let mut rules = self.rules_of(&doubtful.map(|(pairing, _)| pairing).collect());
        rules.retain(|rule| rule.function == function);
        let mut is_associative = true;
        for rule in rules {
            self.budget.tick()?;
            for (name, _) in
                rule.operands.iter().filter(|_| rule.qualifiers.is_empty()).filter_map(Expr::head)
            {
                if self.meaning(rule.span.source.module, name)? != Meaning::Action {
                    let warning = Diagnostic::new(format!(
                        "this rule names `{name}`, which is not declared as an action"
                    ));
                    self.warn(
                        warning
                            .at(&rule.span)
                            .help(format!("check its spelling, or declare it with `act {name}`")),
                    );
                }
            }
            for pair in if is_associative { self.sample_pairs(&rule) } else { Vec::new() } {
                if let Ok(Some(warning)) = self.missing_association(gamma, pair) {
                    self.warn(warning.at(&rule.span));
                    is_associative = false;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether these are many rules between actions, whose results communicate no further. Sampling them
    /// all would make each question cost as much as there are rules.
    fn is_plainly_fine(
        &self,
        (function, names): Pairing,
        results: &FxHashSet<(Scope, Name)>,
    ) -> bool {
        let rules = self.store.rules();
        let is_action =
            |scope, name| matches!(self.store.get(scope, name), Some((_, Definition::Action(_))));
        rules.count() > MAX_RULES_SAMPLED
            && rules.enumerated().is_empty()
            && results.iter().all(|&(scope, result)| {
                names.into_iter().chain([result]).all(|name| is_action(scope, name))
                    && rules.partners(function, result).is_empty()
                    && port_parts(result).is_none()
            })
    }

    /// If γ(γ(a, b), c) is defined then γ(a, γ(b, c)) must be the same.
    fn missing_association(
        &mut self,
        gamma: Gamma,
        [first, second]: [Label; 2],
    ) -> Outcome<Option<Diagnostic>> {
        let Some((ab, _)) = self.derive(gamma, first, second)? else { return Ok(None) };
        for c in self.sample_partners(gamma, ab)? {
            let Some((abc, _)) = self.derive(gamma, ab, c)? else { continue };
            for [a, b] in [[first, second], [second, first]] {
                let bc = self.derive(gamma, b, c)?.map(|derived| derived.0);
                let other = bc
                    .map(|bc| self.derive(gamma, a, bc))
                    .transpose()?
                    .flatten()
                    .map(|derived| derived.0);
                if other == Some(abc) {
                    continue;
                }
                let text = |label: Label| self.actions.labels.text(label);
                let (a, b, c, abc) = (text(a), text(b), text(c), text(abc));
                let comm = gamma.name().map_or("comm".to_string(), |name| format!("comm {name}:"));
                let (fact, help) = match (bc.map(text), other.map(text)) {
                    (None, _) => (
                        format!("`{b} | {c}` has no rule"),
                        format!(
                            "add `{comm} {b} | {c} = x` and `{comm} {a} | x = {abc}`, for a new action `x`"
                        ),
                    ),
                    (Some(bc), None) => (
                        format!("`{a} | {bc}` has no rule"),
                        format!("add `{comm} {a} | {bc} = {abc}`"),
                    ),
                    (_, Some(other)) => (
                        format!("`{a} | ({b} | {c})` is `{other}`"),
                        "give both the same result".to_string(),
                    ),
                };
                let message = format!(
                    "the communication function is not associative: `({a} | {b}) | {c}` is `{abc}`, but {fact}"
                );
                return Ok(Some(
                    Diagnostic::new(message)
                        .note("so `(x || y) || z` and `x || (y || z)` may differ")
                        .help(help),
                ));
            }
        }
        Ok(None)
    }

    fn sample_partners(&mut self, gamma: Gamma, label: Label) -> Outcome<Vec<Label>> {
        let partners = self.partners(gamma, label)?;
        let (name, action) = self.actions.parts(label);
        let mut samples: Vec<Label> =
            partners.exact.iter().take(MAX_RULES_SAMPLED).copied().collect();
        let function = gamma.name();
        let rules = partners
            .names
            .iter()
            .flat_map(|&other| self.store.rules().between(function, [name, other]));
        for rule in rules.take(MAX_RULES_SAMPLED).cloned().collect::<Vec<_>>() {
            for side in 0..2 {
                let mut env = Env::default();
                let fits = rule.operands[side].head().is_some_and(|(own, patterns)| {
                    let scope = rule.span.source.module;
                    own == name
                        && self.matching(scope, &mut env.bindings, |matcher| {
                            matcher.data(patterns, action.items())
                        })
                });
                samples.extend(
                    fits.then(|| self.sample_action(&rule.operands[1 - side], &mut env, 0))
                        .flatten(),
                );
            }
        }
        Ok(samples)
    }

    fn sample_pairs(&mut self, rule: &Rc<Rule>) -> Vec<[Label; 2]> {
        if !rule.qualifiers.is_empty() {
            let mut pairs = Vec::new();
            // A `for` that cannot be evaluated yet is reported when the function is used.
            let _ = self.for_each(&rule.qualifiers, &mut Env::default(), &mut |engine, env| {
                pairs.push([
                    engine.rule_action(&rule.operands[0], env)?,
                    engine.rule_action(&rule.operands[1], env)?,
                ]);
                Ok(())
            });
            return pairs;
        }
        if let Some([left, right, _]) = passes_data_on(rule) {
            return vec![[left, right].map(|name| self.actions.labels.intern(name.as_str()))];
        }
        let pair = |stride: i64| {
            let mut env = Env::default();
            Some([
                self.sample_action(&rule.operands[0], &mut env, stride)?,
                self.sample_action(&rule.operands[1], &mut env, stride)?,
            ])
        };
        [0, 1].into_iter().filter_map(pair).collect()
    }

    /// An action that fits a pattern. Its new variables get numbers that lie `stride` apart.
    fn sample_action(&mut self, pattern: &Expr, env: &mut Env, stride: i64) -> Option<Label> {
        let scope = pattern.span.source.module;
        let sequences: Vec<Name> = (pattern.descendants())
            .filter(
                |part| matches!(&part.kind, ExprKind::Chain(_, rest) if rest[0].0 == crate::language::syntax::Infix::Concat),
            )
            .flat_map(|part| part.children().into_iter().filter_map(Expr::as_name))
            .collect();
        for name in pattern.descendants().skip(1).filter_map(Expr::as_name) {
            if env.get(name).is_none() && !self.store.is_symbol(scope, name) {
                let number = Value::Int(stride * env.bindings.len() as i64);
                env.bindings.push((
                    name,
                    if sequences.contains(&name) { Value::atom(Kind::Sequence) } else { number },
                ));
            }
        }
        let mut filled = pattern.clone();
        if let ExprKind::Call(_, arguments) = &mut filled.kind {
            arguments
                .iter_mut()
                .filter(|it| matches!(it.kind, ExprKind::Wildcard))
                .for_each(|it| it.kind = ExprKind::Int(0));
        }
        self.rule_action(&filled, env).ok()
    }
}

/// Whether it is plain that no two actions fit both rules, which join the same names.
fn differ_in_a_number(one: &Rule, other: &Rule) -> bool {
    let differ = |one: &Expr, other: &Expr| {
        let (Some((name, data)), Some((other_name, other_data))) = (one.head(), other.head())
        else {
            return false;
        };
        let mut pairs = data.iter().zip(other_data).map(|(x, y)| (&x.kind, &y.kind));
        name != other_name
            || pairs.any(|it| matches!(it, (ExprKind::Int(x), ExprKind::Int(y)) if x != y))
    };
    let ([a, b], [c, d]) = (&one.operands, &other.operands);
    (differ(a, c) || differ(b, d)) && (differ(a, d) || differ(b, c))
}
