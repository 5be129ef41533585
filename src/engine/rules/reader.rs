//! From the text of the table's rules to their parts. The text is ours, so a fault in it is a panic.

use super::{Action, Condition, Premise, Rule, Rules, Target};
use crate::language::operators::{Case, Definition, Operator, TABLE};
use crate::language::syntax::{self, Expr, ExprKind, Parser, Source, TransitionRule};

const OPERANDS: [&str; 2] = ["x", "y"];

/// By row.
pub fn read_table() -> Vec<Rules> {
    let mut all = Vec::from_iter(TABLE.iter().map(read_row));
    let tested = Vec::from_iter(all.iter().map(|rules| rules.tested.clone()));
    for (row, rules) in all.iter_mut().enumerate() {
        for target in rules.groups.iter_mut().flatten().filter_map(|rule| rule.target.as_mut()) {
            mark_unguarded(target, row, &tested);
        }
    }
    all
}

/// In a part of a target that can act. `tested` has the operands that act, for each row.
fn mark_unguarded(target: &mut Target, own_row: usize, tested: &[Vec<bool>]) {
    let (row, parts) = match target {
        Target::Operand(index) if !tested[own_row][*index] => {
            *target = Target::Unguarded(*index);
            return;
        }
        Target::Own(parts) => (own_row, parts),
        Target::Other(operator, parts) => (operator.row(), parts),
        _ => return,
    };
    for (part, _) in parts.iter_mut().zip(&tested[row]).filter(|(_, acts)| **acts) {
        mark_unguarded(part, own_row, tested);
    }
}

fn read_row(definition: &Definition) -> Rules {
    let mut rules = Rules::default();
    let texts =
        definition.cases.iter().flat_map(|case| case.rules.iter().map(move |it| (case, it)));
    for (number, (case, text)) in texts.enumerate() {
        let written = Parser::new(Source::new(text)).transition_rule().expect("a rule parses");
        rules.tested.resize(application(&written.conclusion.source).1.len(), false);
        rules.add(read_rule(case, number, &written));
    }
    rules
}

/// The premises `x --a--> x'`, by their operands from left to right.
pub fn premises(rule: &TransitionRule, operand: impl Fn(&Expr) -> Option<usize>) -> Vec<Premise> {
    let mut premises = Vec::from_iter(rule.steps().filter_map(|(place, step)| {
        Some(Premise { operand: operand(&step.source)?, terminates: step.terminates(), place })
    }));
    premises.sort_by_key(|premise| premise.operand);
    premises
}

fn read_rule(case: &'static Case, number: usize, written: &TransitionRule) -> Rule {
    let premises = premises(written, |source| Some(operand(source.span.text())));
    let condition = match written.premises.last() {
        Some((syntax::Premise::Condition(Expr { kind: ExprKind::Not(_), .. }), _)) => {
            Condition::NotInSet
        }
        Some((syntax::Premise::Condition(_), _)) => Condition::InSet,
        _ => Condition::Always,
    };
    let conclusion = &written.conclusion;
    let action = match (conclusion.label.span.text(), premises.len()) {
        ("a", 1) => Action::Same,
        ("tau", 1) => Action::Tau,
        ("f(a)", 1) => Action::Renamed,
        ("c", 2) => Action::Communication,
        _ => panic!("the premises do not give the action of `{}`", written.span.text()),
    };
    let (own, _) = application(&conclusion.source);
    let target =
        (!conclusion.terminates()).then(|| read_target(&conclusion.target, own, &premises));
    Rule { case, number, premises, condition, action, target }
}

fn operand(name: &str) -> usize {
    OPERANDS.iter().position(|operand| *operand == name).expect("an operand is x or y")
}

fn application(term: &Expr) -> (Operator, Vec<&Expr>) {
    let (operator, skipped) = match &term.kind {
        ExprKind::Chain(_, rest) => (rest[0].0.on_processes(), 0),
        ExprKind::Omega(_) => (Some(Operator::Omega), 0),
        ExprKind::Call(word, _) => {
            let operator = Operator::spelled(word.as_str());
            (operator, usize::from(operator.and_then(Operator::relabel_id).is_some()))
        }
        _ => (None, 0),
    };
    (operator.expect("an operator of the table"), term.children().split_off(skipped))
}

fn read_target(term: &Expr, own: Operator, premises: &[Premise]) -> Target {
    if let Some(name) = term.as_name() {
        let Some(moved) = name.as_str().strip_suffix('\'').map(operand) else {
            return Target::Operand(operand(name.as_str()));
        };
        let premise = premises.iter().position(|it| it.operand == moved && !it.terminates);
        return Target::After(premise.expect("a premise gives each x' and y'"));
    }
    let (operator, operands) = application(term);
    let parts = Vec::from_iter(operands.iter().map(|part| read_target(part, own, premises)));
    if operator != own {
        Target::Other(operator, parts)
    } else if parts.iter().enumerate().all(|(index, part)| *part == Target::Operand(index)) {
        Target::Whole
    } else {
        Target::Own(parts)
    }
}
