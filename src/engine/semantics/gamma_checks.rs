//! Checks of a communication function against the book's conditions, on sample data for each rule.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::gamma::passes_data_on;
use super::watched::rules_of;
use crate::engine::process::Gamma;
use crate::engine::{Env, Meaning, Semantics};
use crate::language::data::{Kind, Value};
use crate::language::store::{Definition, Pairing, Rules, Scope, port_parts};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Infix, Name, Outcome, Rule};
use crate::systems::lts::Label;

/// Rules for one pair of names beyond this many are compared when they are used.
const MAX_RULES_SAMPLED: usize = 50;

impl Semantics<'_> {
    /// Refuses a rule that contradicts another on a sample. Other conflicts show when they arise.
    pub fn refuse_conflicts(&mut self, rule: &Rc<Rule>) -> Outcome<()> {
        let gamma = rule.function.map_or(Gamma::DEFAULT, Gamma::named);
        let names = rule.operands.each_ref().map(Rules::name_of);
        let mut sampled = vec![rule.clone()];
        for other in self.store.rules().between(rule.function, names).iter().take(MAX_RULES_SAMPLED)
        {
            if !Rc::ptr_eq(other, rule) && !differ_in_a_number(rule, other) {
                sampled.push(other.clone());
            }
        }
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
        if !self.transitions.gamma.checked.insert(gamma) {
            return Ok(());
        }
        let function = gamma.name();
        let groups = self.store.rules().groups().filter(|(pairing, _)| pairing.0 == function);
        let doubtful = groups.filter(|(pairing, results)| !self.is_plainly_fine(*pairing, results));
        let mut rules = rules_of(&self.store, &doubtful.map(|(pairing, _)| pairing).collect());
        rules.retain(|rule| rule.function == function);
        let mut is_associative = true;
        for rule in rules {
            self.budget.tick()?;
            for (name, _) in
                rule.operands.iter().filter(|_| rule.qualifiers.is_empty()).filter_map(Expr::head)
            {
                if self.evaluator().meaning_at(&rule.span, name)? != Meaning::Action {
                    let message =
                        format!("this rule names `{name}`, which is not declared as an action");
                    let help = format!("check its spelling, or declare it with `act {name}`");
                    self.warn(Diagnostic::new(message).at(&rule.span).help(help));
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

    fn result_of(&mut self, gamma: Gamma, a: Label, b: Label) -> Outcome<Option<Label>> {
        Ok(self.derive(gamma, a, b)?.map(|(result, _)| result))
    }

    /// If γ(γ(a, b), c) is defined then γ(a, γ(b, c)) must be the same.
    fn missing_association(
        &mut self,
        gamma: Gamma,
        [first, second]: [Label; 2],
    ) -> Outcome<Option<Diagnostic>> {
        let Some(ab) = self.result_of(gamma, first, second)? else { return Ok(None) };
        for c in self.sample_partners(gamma, ab)? {
            let Some(abc) = self.result_of(gamma, ab, c)? else { continue };
            for [a, b] in [[first, second], [second, first]] {
                let bc = self.result_of(gamma, b, c)?;
                let other = match bc {
                    Some(bc) => self.result_of(gamma, a, bc)?,
                    None => None,
                };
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
                let note = "so `(x || y) || z` and `x || (y || z)` may differ";
                return Ok(Some(Diagnostic::new(message).note(note).help(help)));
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
                if fits {
                    samples.extend(self.sample_action(&rule.operands[1 - side], &mut env, 0));
                }
            }
        }
        Ok(samples)
    }

    fn sample_pairs(&mut self, rule: &Rc<Rule>) -> Vec<[Label; 2]> {
        if !rule.qualifiers.is_empty() {
            let mut pairs = Vec::new();
            // A `for` that cannot be evaluated yet is reported when the function is used.
            let [a, b] = &rule.operands;
            let _ =
                self.evaluator().for_each(&rule.qualifiers, &mut Env::default(), &mut |it, env| {
                    pairs.push([it.rule_action(a, env)?, it.rule_action(b, env)?]);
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
        let is_concatenation = |part: &&Expr| matches!(&part.kind, ExprKind::Chain(_, rest) if rest[0].0 == Infix::Concat);
        let joined = pattern.descendants().filter(is_concatenation).flat_map(Expr::children);
        let sequences: Vec<Name> = joined.filter_map(Expr::as_name).collect();
        for name in pattern.descendants().skip(1).filter_map(Expr::as_name) {
            if env.get(name).is_none() && !self.store.is_symbol(scope, name) {
                let number = Value::Int(stride * env.bindings.len() as i64);
                let value =
                    if sequences.contains(&name) { Value::atom(Kind::Sequence) } else { number };
                env.bindings.push((name, value));
            }
        }
        let mut filled = pattern.clone();
        if let ExprKind::Call(_, arguments) = &mut filled.kind {
            arguments
                .iter_mut()
                .filter(|it| matches!(it.kind, ExprKind::Wildcard))
                .for_each(|it| it.kind = ExprKind::Int(0));
        }
        self.evaluator().rule_action(&filled, env).ok()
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
