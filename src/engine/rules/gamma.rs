//! The communication functions, computed from their rules as they are needed.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::data::{Kind, Value};
use crate::engine::{Engine, Env, Meaning};
use crate::lts::Label;
use crate::process::Gamma;
use crate::store::Rules;
use crate::store::port_parts;
use crate::syntax::{Diagnostic, Expr, ExprKind, Name, Outcome, Rule, closest, is_name};

/// With more pairs than this, partners are looked up instead of tried.
const MANY_PAIRS: usize = 256;

#[derive(Default)]
pub struct Tables {
    partners: FxHashMap<(Gamma, Label), Rc<Partners>>,
    results: FxHashMap<(Gamma, Label, Label), Option<Label>>,
    enumerated: Option<Rc<Enumerated>>,
    is_enumerating: bool,
    pub checked: FxHashSet<Gamma>,
}

/// What the rules with a `for` say: for a function and an action, each partner, result and rule.
type Enumerated = FxHashMap<(Option<Name>, Label), Vec<(Label, Label, Rc<Rule>)>>;

/// All that an action may communicate with.
#[derive(Default)]
pub struct Partners {
    pub exact: Vec<Label>,
    /// With some data, which a pattern decides.
    pub names: Vec<Name>,
}

/// A result, and the rule that gives it; `ports` gives some without a rule.
pub type Derived = (Label, Option<Rc<Rule>>);

impl Tables {
    pub fn is_used(&self) -> bool {
        !self.partners.is_empty() || !self.results.is_empty() || self.enumerated.is_some()
    }
}

fn bare_name(action: &Expr) -> Option<Name> {
    match action.kind {
        ExprKind::Name(name) => Some(name),
        ExprKind::Quoted(text) if is_name(text.as_str()) => Some(text),
        _ => None,
    }
}

/// The names of a rule such as `s | r = c`, which holds for any data.
pub fn passes_data_on(rule: &Rule) -> Option<[Name; 3]> {
    Some([bare_name(&rule.operands[0])?, bare_name(&rule.operands[1])?, bare_name(&rule.result)?])
}

impl Engine {
    pub fn named_gamma(&mut self, name: Name) -> Outcome<Gamma> {
        let known = || self.store.rules().all().filter_map(|rule| rule.function);
        if known().any(|function| function == name) {
            return Ok(self.terms.gamma(Some(name)));
        }
        let error = Diagnostic::new(format!("there is no communication function `{name}`"));
        match closest(name.as_str(), known().map(Name::as_str)) {
            Some(other) => error.help(format!("did you mean `{other}`?")).fail(),
            None => error.help(format!("give it a rule: `comm {name}: s | r = c`")).fail(),
        }
    }

    /// Each pair that communicates, by position, with its result.
    pub fn communications(
        &mut self,
        gamma: Gamma,
        left: &[Label],
        right: &[Label],
    ) -> Outcome<Vec<(usize, usize, Label)>> {
        let mut found = Vec::new();
        if gamma == Gamma::NONE || right.is_empty() {
            return Ok(found);
        }
        let mut positions: FxHashMap<Label, Vec<usize>> = FxHashMap::default();
        if left.len() * right.len() > MANY_PAIRS {
            right
                .iter()
                .enumerate()
                .for_each(|(j, &label)| positions.entry(label).or_default().push(j));
        }
        for (i, &a) in left.iter().enumerate() {
            let partners = self.partners(gamma, a)?;
            let candidates: Vec<usize> = if partners.exact.is_empty() && partners.names.is_empty() {
                continue;
            } else if positions.is_empty() || !partners.names.is_empty() {
                let fits = |&j: &usize| {
                    partners.exact.contains(&right[j])
                        || partners.names.contains(&self.actions.name(right[j]))
                };
                (0..right.len()).filter(fits).collect()
            } else {
                partners
                    .exact
                    .iter()
                    .filter_map(|label| positions.get(label))
                    .flatten()
                    .copied()
                    .collect()
            };
            for j in candidates {
                self.budget.tick()?;
                found.extend(self.communicate(gamma, a, right[j])?.map(|result| (i, j, result)));
            }
        }
        Ok(found)
    }

    pub fn partners(&mut self, gamma: Gamma, label: Label) -> Outcome<Rc<Partners>> {
        if let Some(partners) = self.cache.gamma.partners.get(&(gamma, label)) {
            return Ok(partners.clone());
        }
        let mut partners = Partners::default();
        if gamma != Gamma::NONE && !label.is_tau() {
            self.check_gamma(gamma)?;
            let (function, (name, action)) =
                (self.terms.function(gamma), self.actions.parts(label));
            let rules = self.store.rules();
            for &other in rules.partners(function, name) {
                if rules
                    .between(function, [name, other])
                    .iter()
                    .all(|rule| passes_data_on(rule).is_some())
                {
                    partners.exact.push(self.actions.with_data_of(other, &action));
                } else {
                    partners.names.push(other);
                }
            }
            if let Some([other, _]) = self.handshake(gamma, name)? {
                partners.exact.push(self.actions.with_data_of(other, &action));
            }
            partners.exact.extend(
                self.enumerated()?.get(&(function, label)).into_iter().flatten().map(|row| row.0),
            );
            partners.exact.sort_unstable();
            partners.exact.dedup();
        }
        Ok(self.cache.gamma.partners.entry((gamma, label)).or_insert(Rc::new(partners)).clone())
    }

    /// γ(a, b), if it is defined.
    pub fn communicate(&mut self, gamma: Gamma, a: Label, b: Label) -> Outcome<Option<Label>> {
        if let Some(&result) = self.cache.gamma.results.get(&(gamma, a, b)) {
            return Ok(result);
        }
        let derived = self.derive(gamma, a, b)?;
        if let Some((_, Some(rule))) = &derived
            && let Some((name, _)) = rule.result.head().filter(|_| rule.qualifiers.is_empty())
        {
            match self.meaning(rule.span.source.module, name)? {
                Meaning::Action | Meaning::Function(_) => {}
                Meaning::Unknown => {
                    return self.unknown_name(name, &rule.result.span, &Env::default()).fail();
                }
                _ => {
                    return Diagnostic::new(format!(
                        "`{name}` is no action, so it cannot be the result of a communication"
                    ))
                    .at(&rule.result.span)
                    .fail();
                }
            }
        }
        let result = derived.map(|(label, _)| label);
        self.cache.gamma.results.insert((gamma, a, b), result);
        Ok(result)
    }

    /// The partner and the result of a port's `s` or `r`.
    pub fn handshake(&mut self, gamma: Gamma, name: Name) -> Outcome<Option<[Name; 2]>> {
        Ok(match port_parts(name) {
            Some((kind @ ('s' | 'r'), port))
                if gamma == Gamma::DEFAULT && self.ports()?.contains(port) =>
            {
                Some(
                    [if kind == 's' { 'r' } else { 's' }, 'c']
                        .map(|kind| Name::new(&format!("{kind}_{port}"))),
                )
            }
            _ => None,
        })
    }

    /// [`Engine::communicate`] without the cache, and whether or not the result is declared.
    pub fn derive(&mut self, gamma: Gamma, a: Label, b: Label) -> Outcome<Option<Derived>> {
        if gamma == Gamma::NONE || a.is_tau() || b.is_tau() {
            return Ok(None);
        }
        let function = self.terms.function(gamma);
        let ((a_name, a_value), (b_name, b_value)) = (self.actions.parts(a), self.actions.parts(b));
        let mut all: Vec<Derived> = Vec::new();
        if let Some([other, result]) = self.handshake(gamma, a_name)?
            && self.actions.with_data_of(other, &a_value) == b
        {
            all.push((self.actions.with_data_of(result, &a_value), None));
        }
        for rule in self.store.rules().between(function, [a_name, b_name]).to_vec() {
            for pair in [[(a, &a_value), (b, &b_value)], [(b, &b_value), (a, &a_value)]] {
                all.extend(
                    self.apply_rule(&rule, pair)?.map(|result| (result, Some(rule.clone()))),
                );
            }
        }
        let enumerated = self.enumerated()?;
        let rows = enumerated.get(&(function, a)).into_iter().flatten().filter(|row| row.0 == b);
        all.extend(rows.map(|(_, result, rule)| (*result, Some(rule.clone()))));
        match all.iter().find(|other| other.0 != all[0].0) {
            Some(other) => self.conflict([a, b], other, &all[0]).fail(),
            None => Ok(all.into_iter().next()),
        }
    }

    fn apply_rule(&mut self, rule: &Rule, pair: [(Label, &Value); 2]) -> Outcome<Option<Label>> {
        let [(a, a_value), (b, _)] = pair;
        if let Some([left, right, result]) = passes_data_on(rule) {
            let fits =
                self.actions.name(a) == left && self.actions.with_data_of(right, a_value) == b;
            return Ok(fits.then(|| self.actions.with_data_of(result, a_value)));
        }
        let mut env = Env::default();
        let quoted = rule.operands.each_ref().map(|operand| match operand.kind {
            ExprKind::Quoted(text) => Some(self.actions.labels.intern(text.as_str())),
            _ => None,
        });
        let fits = self.matching(rule.span.source.module, &mut env.bindings, |matcher| {
            (0..2).all(|side| match (rule.operands[side].head(), pair[side]) {
                (Some((name, patterns)), (_, value)) => {
                    value.kind() == Some(Kind::Action(name))
                        && matcher.data(patterns, value.items())
                }
                (None, (label, _)) => quoted[side] == Some(label),
            })
        });
        if fits { self.rule_action(&rule.result, &mut env).map(Some) } else { Ok(None) }
    }

    /// A side or the result of a rule, whose action need not be declared yet.
    pub fn rule_action(&mut self, action: &Expr, env: &mut Env) -> Outcome<Label> {
        let value = match action.head() {
            Some((name, data))
                if env.get(name).is_none()
                    && self.meaning(action.span.source.module, name)? == Meaning::Unknown =>
            {
                Value::compound(Kind::Action(name), self.eval_all(data, env)?)?
            }
            _ => self.eval(action, env)?,
        };
        let label = self.as_label(&value, &action.span)?;
        if label.is_tau() {
            return Diagnostic::new("`tau` never takes part in a communication")
                .at(&action.span)
                .fail();
        }
        Ok(label)
    }

    pub fn enumerated(&mut self) -> Outcome<Rc<Enumerated>> {
        if let Some(enumerated) = &self.cache.gamma.enumerated {
            return Ok(enumerated.clone());
        }
        let rules = self.store.rules().enumerated().to_vec();
        if std::mem::replace(&mut self.cache.gamma.is_enumerating, true) {
            let error =
                Diagnostic::new("the `for` of a rule needs a process that itself communicates")
                    .at(&rules[0].span);
            return error
                .help("take the actions from the components, or compose them with `|||`")
                .fail();
        }
        let mut table = Enumerated::default();
        let done = rules.iter().try_for_each(|rule| {
            self.for_each(&rule.qualifiers, &mut Env::default(), &mut |engine, env| {
                let (a, b) = (
                    engine.rule_action(&rule.operands[0], env)?,
                    engine.rule_action(&rule.operands[1], env)?,
                );
                let result = engine.eval(&rule.result, env)?;
                let result = engine
                    .as_label(&result, &rule.result.span)
                    .and(engine.rule_action(&rule.result, env))?;
                for (one, other) in [(a, b), (b, a)] {
                    table.entry((rule.function, one)).or_default().push((
                        other,
                        result,
                        rule.clone(),
                    ));
                }
                Ok(())
            })
        });
        self.cache.gamma.is_enumerating = false;
        done?;
        Ok(self.cache.gamma.enumerated.insert(Rc::new(table)).clone())
    }

    fn conflict(&mut self, [a, b]: [Label; 2], one: &Derived, other: &Derived) -> Diagnostic {
        let [a, b, first, second] =
            [a, b, one.0, other.0].map(|label| self.actions.labels.text(label).to_string());
        let mut error =
            Diagnostic::new(format!("two results for `{a} | {b}`: `{second}` and `{first}`"));
        for ((_, rule), result) in [(one, first), (other, second)] {
            error = match rule {
                Some(rule) => error.label(&rule.span, format!("this gives `{result}`")),
                None => error.note(format!("`ports` gives `{result}`")),
            };
        }
        let earlier = other
            .1
            .as_ref()
            .map(|rule| (rule.function, rule.operands.each_ref().map(Rules::name_of)));
        error.help(match earlier {
            Some((None, [left, right])) => {
                format!("γ is a symmetric function; `drop comm {left} | {right}` removes the earlier rule")
            }
            _ => "γ is a symmetric function, so a pair has one result".to_string(),
        })
    }
}
