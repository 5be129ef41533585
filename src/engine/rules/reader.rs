//! From the text of a rule to its parts. The text is ours, so a fault in it is a panic.

use super::{Action, Condition, Premise, Rule, Rules, Target};
use crate::language::operators::{Case, Definition, Operator, TABLE};
use crate::language::syntax::{Expr, ExprKind, Parser, Source};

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
    let mut rules = Rules { groups: Vec::new(), tested: Vec::new() };
    for case in definition.cases {
        for text in case.rules {
            let (rule, arity) = read_rule(case, text);
            rules.tested.resize(arity, false);
            rule.operands().for_each(|operand| rules.tested[operand] = true);
            match rules.groups.iter_mut().find(|group| group[0].operands().eq(rule.operands())) {
                Some(group) => group.push(rule),
                None => rules.groups.push(vec![rule]),
            }
        }
    }
    rules
}

/// With the number of its operator's operands.
fn read_rule(case: &'static Case, text: &str) -> (Rule, usize) {
    let (above, below) = text.split_once("=>").expect("a rule has a conclusion");
    let mut premises = Vec::new();
    let mut condition = Condition::Always;
    for premise in above.split(',').map(str::trim) {
        match premise {
            "a in H" | "a in I" => condition = Condition::InSet,
            "not a in H" | "not a in I" => condition = Condition::NotInSet,
            "a | b = c" => {}
            _ => {
                let [source, _, target] = transition(premise);
                premises.push(Premise { operand: operand(source), terminates: target == "done" });
            }
        }
    }
    let [source, action, target] = transition(below);
    let action = match (action, premises.len()) {
        ("a", 1) => Action::Same,
        ("tau", 1) => Action::Tau,
        ("f(a)", 1) => Action::Renamed,
        ("c", 2) => Action::Communication,
        _ => panic!("the premises do not give the action of `{text}`"),
    };
    let source = parsed(source);
    let (own, operands) = application(&source);
    let target = (target != "done").then(|| read_target(&parsed(target), own, &premises));
    (Rule { case, premises, condition, action, target }, operands.len())
}

/// The source, action and target of `x --a--> x'`.
fn transition(text: &str) -> [&str; 3] {
    let (front, target) = text.split_once("-->").expect("a transition has an arrow");
    let (source, action) = front.split_once("--").expect("a transition has an action");
    [source, action, target].map(str::trim)
}

fn operand(name: &str) -> usize {
    OPERANDS.iter().position(|operand| *operand == name).expect("an operand is x or y")
}

fn parsed(text: &str) -> Expr {
    Parser::new(Source::new(text)).expression().expect("the terms of a rule parse")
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
