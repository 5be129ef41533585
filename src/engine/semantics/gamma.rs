//! The communication functions, computed from their rules as they are needed.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::partners::{Agreement, Partners};
use crate::engine::process::{FxIndexSet, Gamma};
use crate::engine::{Env, Meaning, Semantics, Workspace};
use crate::language::data::{Kind, Value};
use crate::language::store::{Rules, port_parts};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Name, Outcome, Rule, closest, is_name};
use crate::systems::lts::Label;

#[derive(Clone, Default)]
pub struct Tables {
    pub partners: FxHashMap<(Gamma, Label), Rc<Partners>>,
    pub agreements: FxIndexSet<Agreement>,
    results: FxHashMap<(Gamma, Label, Label), Option<Label>>,
    enumerated: Rc<Enumerated>,
    /// How many rules that table has taken in.
    enumerated_rules: usize,
    is_enumerating: bool,
    pub checked: FxHashSet<Gamma>,
}

/// What the rules with a `for` say: for a function and an action, each partner, result and rule.
type Enumerated = FxHashMap<(Option<Name>, Label), Vec<(Label, Label, Rc<Rule>)>>;

/// A result, and the rule that gives it; `ports` gives some without a rule.
pub type Derived = (Label, Option<Rc<Rule>>);

impl Tables {
    pub fn is_used(&self) -> bool {
        !self.partners.is_empty() || !self.results.is_empty()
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

impl Semantics<'_> {
    /// γ(a, b), if it is defined.
    pub fn communicate(&mut self, gamma: Gamma, a: Label, b: Label) -> Outcome<Option<Label>> {
        if let Some(&result) = self.transitions.gamma.results.get(&(gamma, a, b)) {
            return Ok(result);
        }
        let derived = self.derive(gamma, a, b)?;
        if let Some((_, Some(rule))) = &derived
            && let Some((name, _)) = rule.result.head().filter(|_| rule.qualifiers.is_empty())
        {
            let place = &rule.result.span;
            match self.evaluator().meaning_at(&rule.span, name)? {
                Meaning::Action | Meaning::Function(_) => {}
                Meaning::Unknown => {
                    return self.evaluator().unknown_name(name, place, &Env::default()).fail();
                }
                _ => {
                    let fault = "is no action, so it cannot be the result of a communication";
                    return Diagnostic::new(format!("`{name}` {fault}")).at(place).fail();
                }
            }
        }
        let result = derived.map(|(label, _)| label);
        self.transitions.gamma.results.insert((gamma, a, b), result);
        Ok(result)
    }

    /// The partner and the result of a port's `s` or `r`.
    pub fn handshake(&mut self, gamma: Gamma, name: Name) -> Outcome<Option<[Name; 2]>> {
        let Some((kind @ ('s' | 'r'), port)) = port_parts(name) else { return Ok(None) };
        if gamma != Gamma::DEFAULT || !self.evaluator().ports()?.contains(port) {
            return Ok(None);
        }
        let partner = if kind == 's' { 'r' } else { 's' };
        Ok(Some([partner, 'c'].map(|kind| Name::new(&format!("{kind}_{port}")))))
    }

    /// [`Semantics::communicate`] without the cache, and whether or not the result is declared.
    pub fn derive(&mut self, gamma: Gamma, a: Label, b: Label) -> Outcome<Option<Derived>> {
        let all = self.derive_all(gamma, a, b)?;
        match self.conflict_among([a, b], &all) {
            Some(conflict) => conflict.fail(),
            None => Ok(all.into_iter().next()),
        }
    }

    /// What each rule makes of the pair.
    pub(super) fn derive_all(&mut self, gamma: Gamma, a: Label, b: Label) -> Outcome<Vec<Derived>> {
        if gamma == Gamma::NONE || a.is_tau() || b.is_tau() {
            return Ok(Vec::new());
        }
        let function = gamma.name();
        let ((a_name, a_value), (b_name, b_value)) = (self.actions.parts(a), self.actions.parts(b));
        let mut all: Vec<Derived> = Vec::new();
        if let Some([other, result]) = self.handshake(gamma, a_name)?
            && self.actions.with_data_of(other, &a_value) == b
        {
            all.push((self.actions.with_data_of(result, &a_value), None));
        }
        let known = [(a_name, a_value.items()), (b_name, b_value.items())];
        for rule in self.store.rules().candidates(function, [a_name, b_name], &known) {
            for pair in [[(a, &a_value), (b, &b_value)], [(b, &b_value), (a, &a_value)]] {
                all.extend(
                    self.apply_rule(&rule, pair)?.map(|result| (result, Some(rule.clone()))),
                );
            }
        }
        let enumerated = self.enumerated()?;
        let rows = enumerated.get(&(function, a)).into_iter().flatten().filter(|row| row.0 == b);
        all.extend(rows.map(|(_, result, rule)| (*result, Some(rule.clone()))));
        Ok(all)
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
        if fits { self.evaluator().rule_action(&rule.result, &mut env).map(Some) } else { Ok(None) }
    }

    pub fn enumerated(&mut self) -> Outcome<Rc<Enumerated>> {
        while let Some(rule) =
            self.store.rules().enumerated().get(self.transitions.gamma.enumerated_rules).cloned()
        {
            if std::mem::replace(&mut self.transitions.gamma.is_enumerating, true) {
                let error =
                    Diagnostic::new("the `for` of a rule needs a process that itself communicates");
                let help = "take the actions from the components, or compose them with `|||`";
                return error.at(&rule.span).help(help).fail();
            }
            let rows = self.rows_of(&rule);
            let tables = &mut self.transitions.gamma;
            tables.is_enumerating = false;
            let table = Rc::make_mut(&mut tables.enumerated);
            for [a, b, result] in rows? {
                for (one, other) in [(a, b), (b, a)] {
                    let row = table.entry((rule.function, one)).or_default();
                    row.push((other, result, rule.clone()));
                }
            }
            tables.enumerated_rules += 1;
        }
        Ok(self.transitions.gamma.enumerated.clone())
    }

    /// Of a rule with a `for`: each two actions, and their result.
    fn rows_of(&mut self, rule: &Rule) -> Outcome<Vec<[Label; 3]>> {
        let mut rows = Vec::new();
        let env = &mut Env::default();
        self.evaluator().for_each(&rule.qualifiers, env, &mut |evaluator, env| {
            let a = evaluator.rule_action(&rule.operands[0], env)?;
            let b = evaluator.rule_action(&rule.operands[1], env)?;
            let result = evaluator.eval(&rule.result, env)?;
            evaluator.as_label(&result, &rule.result.span)?;
            rows.push([a, b, evaluator.rule_action(&rule.result, env)?]);
            Ok(())
        })?;
        Ok(rows)
    }

    /// The error, if these results for one pair differ.
    pub(super) fn conflict_among(&self, [a, b]: [Label; 2], all: &[Derived]) -> Option<Diagnostic> {
        let other = all.first()?;
        let one = all.iter().find(|one| one.0 != other.0)?;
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
        let earlier = other.1.as_ref();
        let earlier = earlier.map(|it| (it.function, it.operands.each_ref().map(Rules::name_of)));
        Some(error.help(match earlier {
            Some((None, [left, right])) => {
                format!("γ is a symmetric function; `drop comm {left} | {right}` removes the earlier rule")
            }
            _ => "γ is a symmetric function, so a pair has one result".to_string(),
        }))
    }
}

impl Workspace {
    pub fn refuse_unknown_gamma(&self, gamma: Gamma) -> Outcome<()> {
        let Some(name) = gamma.name() else { return Ok(()) };
        let known = || self.store.rules().all().filter_map(|rule| rule.function);
        if known().any(|function| function == name) {
            return Ok(());
        }
        let error = Diagnostic::new(format!("there is no communication function `{name}`"));
        match closest(name.as_str(), known().map(Name::as_str)) {
            Some(other) => error.help(format!("did you mean `{other}`?")).fail(),
            None => error.help(format!("give it a rule: `comm {name}: s | r = c`")).fail(),
        }
    }
}
