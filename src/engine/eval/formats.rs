//! What the form of its rules says that an operator preserves, beyond strong bisimilarity.
//!
//! The published formats for rooted branching bisimilarity have no √. Here, of two equal processes
//! one may become √ where the other becomes `tau`. So:
//!
//! 1. Each rule with `x --a--> x'` has a twin with `x --a--> done`, and the other way round. The
//!    twin's target is the rule's, with `x'` left out as if it were `tau`.
//! 2. `x'` stands only where a first `tau` makes no difference: by itself, in a sequence, under a
//!    merge, `encap`, `hide` or `rename`, or under the operator itself if that is *patient*.
//!
//! A patient operator passes on each `tau` of an operand, does nothing else with it, and has no
//! `not`. Once an operand has only `tau` left, it behaves as it will when that has terminated. If
//! its operands too stand only in those places, it preserves branching bisimilarity as well.
//!
//! The check may miss an operator that is a congruence, and must never pass one that is none.

use rustc_hash::FxHashSet;

use crate::base::budget::deeper;
use crate::engine::algebra::guards::Chance;
use crate::engine::process::Operator;
use crate::engine::rules::places::{local_variables, names_in, relabelling};
use crate::engine::rules::{Defined, is_visible};
use crate::engine::{Env, Evaluator};
use crate::language::data::{Kind, Value};
use crate::language::operators::Preserves;
use crate::language::store::{Definition, Store};
use crate::language::syntax::{
    Expr, ExprKind, Infix, Name, Premise, Qualifier, Transition, TransitionRule,
};
use crate::systems::lts::Label;

/// What a patient operator becomes when an operand terminates.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Done,
    /// Another operand, perhaps under `encap` with a set. Both by their places among the parameters.
    Operand {
        other: usize,
        blocked: Option<usize>,
    },
}

struct Format<'a> {
    store: &'a Store,
    defined: &'a Defined,
    /// If the operator is taken to be patient: by parameter, for those that are tested.
    ends: Option<Vec<Option<End>>>,
}

/// By parameter: its value, if it is data that no rule changes.
pub fn fixed_data(defined: &Defined, data: &[Value]) -> Vec<Option<Value>> {
    let keeps = |rule: &TransitionRule, index: usize| {
        let target = [&rule.conclusion.target];
        let own =
            rule.arguments()[index].as_name().filter(|it| !local_variables(target).contains(it));
        let mut calls = names_in(target).filter(|(name, _)| *name == defined.written.head.name);
        calls.all(|(_, call)| {
            own.is_some() && call.children().get(index).and_then(|it| it.as_name()) == own
        })
    };
    let is_fixed = |index| defined.written.rules.iter().all(|rule| keeps(rule, index));
    let mut data = data.iter();
    let values = defined.is_operand.iter().map(|&it| if it { None } else { data.next() });
    values.enumerate().map(|(index, it)| it.filter(|_| is_fixed(index)).cloned()).collect()
}

pub fn preserves(
    evaluator: &mut Evaluator,
    defined: &Defined,
    fixed: &[Option<Value>],
) -> Preserves {
    let ends = ends_if_patient(evaluator, defined, fixed);
    let holds = |ends| Format { store: &evaluator.store, defined, ends }.holds();
    match () {
        _ if ends.is_some() && holds(ends) => Preserves::Branching,
        _ if holds(None) => Preserves::Rooted,
        _ => Preserves::Strong,
    }
}

fn ends_if_patient(
    evaluator: &mut Evaluator,
    defined: &Defined,
    fixed: &[Option<Value>],
) -> Option<Vec<Option<End>>> {
    let rules = &defined.written.rules;
    let position = |rule: &TransitionRule, term: &Expr| {
        rule.arguments()
            .iter()
            .position(|it| it.as_name().is_some() && it.as_name() == term.as_name())
    };
    let steps_of = |rule, index| {
        let steps = TransitionRule::steps(rule);
        Vec::from_iter(steps.filter(|(_, step)| position(rule, &step.source) == Some(index)))
    };
    let mut ends = vec![None; fixed.len()];
    for (index, end) in ends.iter_mut().enumerate() {
        let (mut is_tested, mut passes_tau) = (false, false);
        for (number, rule) in rules.iter().enumerate() {
            let (place, step) = match steps_of(rule, index)[..] {
                [] => continue,
                [only] => only,
                _ => return None,
            };
            is_tested = true;
            let chance = chance_of_tau(evaluator, defined, number, (place, step), fixed);
            let Transition { label, target, .. } = &rule.conclusion;
            let is_silent =
                matches!(label.kind, ExprKind::Tau) || is_free(defined, number, place, label);
            match chance {
                Chance::Never => {}
                _ if rule.steps().count() > 1 || !is_silent => return None,
                _ if !step.terminates() && !defined.stays(number, true) => return None,
                _ if !step.terminates() => passes_tau |= chance == Chance::Surely,
                _ if rule.conclusion.terminates() => *end = Some(End::Done),
                _ => {
                    let (mut rest, mut blocked) = (target, None);
                    if relabelling(&evaluator.store, target) == Operator::spelled("encap") {
                        // `in` and `encap` agree on a set of declared actions, but not on quoted ones.
                        let is_set = |it: &Value| {
                            it.kind() == Some(Kind::Set)
                                && it
                                    .items()
                                    .iter()
                                    .all(|it| matches!(it.kind(), Some(Kind::Action(_))))
                        };
                        let set = position(rule, target.children()[0])?;
                        fixed[set].as_ref().filter(|it| is_set(it))?;
                        (rest, blocked) = (target.children()[1], Some(set));
                    }
                    let other =
                        position(rule, rest).filter(|&it| it != index && defined.is_operand[it])?;
                    *end = Some(End::Operand { other, blocked });
                }
            }
        }
        if is_tested && !(passes_tau && end.is_some()) {
            return None;
        }
    }
    // Beside an operand that has only τ left, the other must move as it would alone.
    let moves_freely = |number: usize, index: usize| {
        let (rule, Some(End::Operand { other, blocked })) = (&rules[number], ends[index]) else {
            return false;
        };
        let [(Premise::Step(step), _), conditions @ ..] = &rule.premises[..] else { return false };
        let unblocked =
            blocked.map(|set| format!("not {} in {}", step.label, rule.arguments()[set]));
        ends[other] == Some(End::Operand { other: index, blocked })
            && conditions.iter().map(|(premise, _)| premise_text(premise)).eq(unblocked)
            && position(rule, &step.source) == Some(other)
            && is_free(defined, number, 0, &rule.conclusion.label)
            && rule.conclusion.qualifiers.is_empty()
            && defined.takes_any_data(number)
    };
    let ends_well = |index: usize| {
        let mut others = (0..rules.len()).filter(|&it| steps_of(&rules[it], index).is_empty());
        ends[index].is_none() || others.all(|number| moves_freely(number, index))
    };
    (!defined.has_refusals() && (0..ends.len()).all(ends_well)).then_some(ends)
}

/// Whether the premise at this place takes any action, and calls it `label`.
fn is_free(defined: &Defined, rule: usize, place: usize, label: &Expr) -> bool {
    let mut steps = defined.written.rules[rule].steps();
    defined.variables[rule].patterns.contains(&place)
        && label.as_name().is_some()
        && steps.any(|(at, step)| at == place && step.label.as_name() == label.as_name())
}

/// That a τ of the operand meets this premise and the conditions, whatever the changing data are.
fn chance_of_tau(
    evaluator: &mut Evaluator,
    defined: &Defined,
    number: usize,
    (place, step): (usize, &Transition),
    fixed: &[Option<Value>],
) -> Chance {
    let (rule, variables) = (&defined.written.rules[number], &defined.variables[number]);
    if is_visible(&evaluator.store, &step.label, variables) {
        return Chance::Never;
    }
    let mut env = Env::default();
    let known = rule.arguments().iter().zip(fixed);
    env.bindings.extend(known.filter_map(|(it, value)| it.as_name().zip(value.clone())));
    env.bindings.retain(|(name, _)| variables.binds(*name));
    let action = step.label.as_name().filter(|_| is_free(defined, number, place, &step.label));
    env.bindings.extend(action.map(|name| (name, evaluator.actions.value(Label::TAU))));
    let is_sure = (action.is_some() || matches!(step.label.kind, ExprKind::Tau))
        && rule.conclusion.qualifiers.is_empty()
        && defined.takes_any_data(number);
    let chances = rule.premises.iter().map(|(premise, _)| match premise {
        Premise::Communication([a, b, _])
            if action.is_some() && [a.as_name(), b.as_name()].contains(&action) =>
        {
            Chance::Never
        }
        Premise::Condition(condition)
            if names_in([condition])
                .all(|it| !variables.binds(it.0) || env.get(it.0).is_some()) =>
        {
            match evaluator.truth(condition, &mut env) {
                Ok(true) => Chance::Surely,
                Ok(false) => Chance::Never,
                Err(_) => Chance::Maybe,
            }
        }
        Premise::Step(_) if is_sure => Chance::Surely,
        _ => Chance::Maybe,
    });
    chances.min().unwrap_or(Chance::Maybe)
}

impl Format<'_> {
    fn holds(&self) -> bool {
        let rules = self.defined.written.rules.iter().zip(&self.defined.variables);
        self.has_twins()
            && rules.into_iter().all(|(rule, variables)| {
                let target = &rule.conclusion.target;
                variables.successors.iter().all(|&name| self.stands_well(target, name))
                    && variables.operands.iter().flatten().all(|&name| match self.ends {
                        Some(_) => self.stands_well(target, name),
                        None => !self.is_under_other_operator(target, name),
                    })
            })
    }

    fn is_own(&self, term: &Expr) -> bool {
        term.head().is_some_and(|(name, _)| name == self.defined.written.head.name)
    }

    fn is_under_other_operator(&self, target: &Expr, name: Name) -> bool {
        names_in([target]).any(|(other, call)| {
            let found = self.store.get(call.span.source.module, other);
            // An unknown name is an error, and no theorem is to pass over that.
            matches!(found, Some((_, Definition::Operator(_))) | None)
                && relabelling(self.store, call).is_none()
                && call.as_name().is_none()
                && !self.is_own(call)
                && call.mentions(name)
        })
    }

    /// Whether the term preserves branching bisimilarity in this variable.
    fn stands_well(&self, term: &Expr, name: Name) -> bool {
        let passes = match &term.kind {
            _ if term.as_name().is_some() || !term.mentions(name) => return true,
            ExprKind::Chain(_, rest) => rest.iter().all(|(infix, _)| {
                *infix == rest[0].0
                    && matches!(infix, Infix::Process(Operator::Merge(_) | Operator::Sequence))
            }),
            _ => {
                relabelling(self.store, term).is_some() || self.is_own(term) && self.ends.is_some()
            }
        };
        passes && term.children().into_iter().all(|part| deeper(|| self.stands_well(part, name)))
    }

    /// A term in which the variable stands well, once that has terminated. `Ok(None)` is √.
    fn without(&self, term: &Expr, name: Name) -> Result<Option<Expr>, ()> {
        if term.as_name() == Some(name) {
            return Ok(None);
        } else if !term.mentions(name) {
            return Ok(Some(term.clone()));
        }
        let parts = term.children().into_iter().map(|part| deeper(|| self.without(part, name)));
        let mut parts = parts.collect::<Result<Vec<_>, ()>>()?;
        let kind = match (&term.kind, parts.iter().position(Option::is_none)) {
            (ExprKind::Chain(_, rest), _) => {
                let mut kept = parts.into_iter().flatten();
                let Some(first) = kept.next() else { return Ok(None) };
                match Vec::from_iter(kept.map(|part| (rest[0].0, part))) {
                    rest if rest.is_empty() => return Ok(Some(first)),
                    rest => ExprKind::Chain(Box::new(first), rest),
                }
            }
            (ExprKind::Call(head, _), None) => {
                ExprKind::Call(*head, parts.into_iter().flatten().collect())
            }
            (_, Some(ended)) if self.is_own(term) => {
                return match self.ends.as_ref().and_then(|ends| *ends.get(ended)?).ok_or(())? {
                    End::Done => Ok(None),
                    End::Operand { other, blocked } => {
                        let mut part = |at: usize| parts.get_mut(at).map(Option::take).ok_or(());
                        Ok(match (part(other)?, blocked.map(part).transpose()?.flatten()) {
                            (Some(rest), Some(set)) => {
                                let kind = ExprKind::Call(Name::new("encap"), vec![set, rest]);
                                Some(Expr { kind, span: term.span.clone() })
                            }
                            (rest, _) => rest,
                        })
                    }
                };
            }
            _ => return Ok(None),
        };
        Ok(Some(Expr { kind, span: term.span.clone() }))
    }

    fn has_twins(&self) -> bool {
        let (mut wanted, mut given) = (FxHashSet::default(), FxHashSet::default());
        for rule in &self.defined.written.rules {
            let target = &rule.conclusion.target;
            for (place, step) in rule.steps() {
                let (all, rest) = match step.target.as_name() {
                    _ if rule.conclusion.terminates() && step.terminates() => (&mut given, None),
                    _ if rule.conclusion.terminates() => (&mut wanted, None),
                    _ if step.terminates() => (&mut given, Some(target.clone())),
                    None => (&mut wanted, Some(target.clone())),
                    Some(name) if let Ok(rest) = self.without(target, name) => (&mut wanted, rest),
                    Some(_) => return false,
                };
                all.insert((twin_key(rule, place), rest.map(|it| it.to_string())));
            }
        }
        wanted == given
    }
}

/// All of a rule that it shares with its twin for the premise at this place.
fn twin_key(rule: &TransitionRule, place: usize) -> (usize, Vec<String>) {
    let Transition { source, label, qualifiers, .. } = &rule.conclusion;
    let premises = rule.premises.iter().enumerate().map(|(at, (premise, _))| match premise {
        Premise::Step(step) if at == place => format!("{} --{}-->", step.source, step.label),
        _ => premise_text(premise),
    });
    let qualifiers = qualifiers.iter().map(|qualifier| match qualifier {
        Qualifier::Generator(pattern, set) => format!("for {pattern} in {set}"),
        Qualifier::Condition(condition) => format!("if {condition}"),
    });
    (place, premises.chain(qualifiers).chain([source, label].map(Expr::to_string)).collect())
}

fn premise_text(premise: &Premise) -> String {
    match premise {
        Premise::Step(step) => format!("{} --{}--> {}", step.source, step.label, step.target),
        Premise::Refusal { source, label } => format!("not {source} --{label}-->"),
        Premise::Communication([a, b, c]) => format!("{a} | {b} = {c}"),
        Premise::Condition(condition) => condition.to_string(),
    }
}
