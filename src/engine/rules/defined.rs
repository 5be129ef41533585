//! An operator of the user's, as one more row of rules.
//!
//! The row has what holds whatever the data are: which operands a rule tests, and whether its step
//! can be silent. Once the data and the actions of its premises are known, the evaluator makes
//! [`Instance`]s of the rule, which are as plain as the rules of the table.

use std::rc::Rc;

use super::checks::{Variables, refuse_name_of_variable};
use super::places::{names_in, operands, relabelling};
use super::{Action, Condition, Rule, Rules, Target, reader};
use crate::base::budget::Limit;
use crate::language::data::{ActionSet, Actions, ProcessId};
use crate::language::operators::{Case, Operator};
use crate::language::store::{Definition, Store};
use crate::language::syntax::{self, Expr, ExprKind, OperatorRules, Outcome, TransitionRule};
use crate::systems::lts::Label;

/// A target says by one bit for each operand whether it moves.
const MAX_OPERANDS: usize = u32::BITS as usize;
static CASE: Case = Case { name: "defined", caption: "", rules: &[] };

pub struct Defined {
    pub written: Rc<OperatorRules>,
    /// By parameter.
    pub is_operand: Vec<bool>,
    /// By rule.
    pub variables: Vec<Variables>,
    pub row: u16,
    /// Whether it stays as it is while its operands move, as a merge does until one terminates.
    pub is_static: bool,
}

/// A rule for given data, and for given actions in its premises.
pub struct Instance {
    pub refusals: Vec<Refusal>,
    /// A fault counts only if the refusals hold.
    pub step: Outcome<InstanceStep>,
}

pub struct InstanceStep {
    pub action: Label,
    /// `None` is √.
    pub target: Option<Target>,
    /// The parts of the target without a variable. It numbers them after the operands.
    pub closed: Vec<ProcessId>,
}

/// `not x --a-->`
pub struct Refusal {
    pub operand: usize,
    pub actions: Wanted,
    /// Among the premises as they are written.
    pub place: usize,
}

/// What the label of a premise stands for.
pub enum Wanted {
    Any,
    Exactly(Label),
    Among(ActionSet),
}

impl Wanted {
    pub fn covers(&self, action: Label, actions: &mut Actions) -> bool {
        match self {
            Wanted::Any => true,
            Wanted::Exactly(wanted) => action == *wanted,
            Wanted::Among(set) => set.covers(action, actions),
        }
    }
}

impl Defined {
    pub fn read(store: &Store, written: &Rc<OperatorRules>) -> Outcome<Defined> {
        refuse_name_of_variable(written)?;
        let is_operand = operands(store, written);
        let arity = is_operand.iter().filter(|&&it| it).count();
        if arity > MAX_OPERANDS {
            return Err(Limit::Fixed { max: MAX_OPERANDS, unit: "operands" }.into());
        }
        let read = |rule| Variables::of(store, written, &is_operand, rule);
        let variables = written.rules.iter().map(read).collect::<Outcome<_>>()?;
        let mut defined =
            Defined { written: written.clone(), is_operand, variables, row: 0, is_static: true };
        let mut rules = Rules {
            tested: vec![false; arity],
            hides_later: hides_later(store, written),
            ..Rules::default()
        };
        for (number, rule) in written.rules.iter().enumerate() {
            let variables = &defined.variables[number];
            let sources = rule.premises.iter().filter_map(|(premise, _)| premise.source());
            for operand in sources.filter_map(|source| variables.operand(source)) {
                rules.tested[operand] = true;
            }
            let premises = reader::premises(rule, |source| variables.operand(source));
            defined.is_static &= premises.iter().any(|premise| premise.terminates)
                || !premises.is_empty()
                    && premises.is_sorted_by(|one, next| one.operand < next.operand)
                    && defined.stays(number, true);
            let is_plain = rule.premises.is_empty()
                && rule.conclusion.qualifiers.is_empty()
                && defined.takes_any_data(number);
            let condition = if is_plain { Condition::Always } else { Condition::Written };
            let action = action(store, rule, variables);
            rules.add(Rule { case: &CASE, number, premises, condition, action, target: None });
        }
        let hides = rules.hides();
        for rule in rules.groups.iter_mut().flatten() {
            let conclusion = &written.rules[rule.number].conclusion;
            let operands = defined.variables[rule.number].operands.iter().enumerate();
            let moved = operands.filter(|(_, name)| {
                name.is_some_and(|name| conclusion.target.mentions(name))
                    && (hides || !defined.stays(rule.number, false))
            });
            let moved = moved.map(|(operand, _)| 1 << operand).sum();
            rule.target = (!conclusion.terminates()).then_some(Target::Written { moved });
        }
        defined.row = rules.into_row()?;
        Ok(defined)
    }

    pub fn has_refusals(&self) -> bool {
        let mut premises = self.written.rules.iter().flat_map(|rule| &rule.premises);
        premises.any(|(premise, _)| matches!(premise, syntax::Premise::Refusal { .. }))
    }

    /// Whether the conclusion begins with a variable of its own for each parameter.
    pub fn takes_any_data(&self, rule: usize) -> bool {
        let arguments = self.written.rules[rule].arguments();
        arguments.iter().enumerate().all(|(index, argument)| match argument.as_name() {
            Some(name) => {
                self.variables[rule].binds(name)
                    && !arguments[..index].iter().any(|it| it.mentions(name))
            }
            None => matches!(argument.kind, ExprKind::Wildcard),
        })
    }

    /// Whether the target of a rule is the operator again, with `x'` for each `x` that has moved.
    pub fn stays(&self, rule: usize, with_same_data: bool) -> bool {
        let rule = &self.written.rules[rule];
        let Some((name, after)) = rule.conclusion.target.head() else { return false };
        let stays = |(index, (before, after)): (usize, (&Expr, &Expr))| {
            let step = rule.steps().find(|(_, step)| step.source.as_name() == before.as_name());
            let expected = step.map_or(before, |(_, step)| &step.target).as_name();
            !self.is_operand[index] && !with_same_data
                || expected.is_some() && expected == after.as_name()
        };
        name == self.written.head.name
            && after.len() == self.is_operand.len()
            && rule.arguments().iter().zip(after).enumerate().all(stays)
    }
}

/// Whether a target has `hide`, or another operator of the user's, which may hide too.
fn hides_later(store: &Store, operator: &OperatorRules) -> bool {
    names_in(operator.rules.iter().map(|rule| &rule.conclusion.target)).any(|(name, call)| {
        relabelling(store, call) == Operator::spelled("hide")
            || name != operator.head.name && store.operator(call.span.source.module, name).is_some()
    })
}

/// Whether a label is surely an action other than τ.
pub fn is_visible(store: &Store, label: &Expr, variables: &Variables) -> bool {
    match (&label.kind, label.head()) {
        (ExprKind::Quoted(text), _) => text.as_str() != "tau",
        (_, Some((name, _))) => {
            let found = store.get(label.span.source.module, name);
            !variables.binds(name) && matches!(found, Some((_, Definition::Action(_))))
        }
        _ => false,
    }
}

fn action(store: &Store, rule: &TransitionRule, variables: &Variables) -> Action {
    let label = &rule.conclusion.label;
    let is_same = |(place, step): (usize, &syntax::Transition)| {
        let is_one_action = variables.patterns.contains(&place) || names_in([label]).count() == 0;
        is_one_action && step.label.to_string() == label.to_string()
    };
    match label.kind {
        _ if is_visible(store, label, variables) => Action::Visible,
        _ if rule.steps().count() > 0 && rule.steps().all(is_same) => Action::Same,
        ExprKind::Tau => Action::Tau,
        _ => Action::Unknown,
    }
}
