//! The actions from which counterexamples to a law are built.

use std::collections::BTreeSet;

use crate::engine::Engine;
use crate::engine::process::{DefinedId, Operator, Relabelling};
use crate::engine::rules::is_visible;
use crate::language::data::Value;
use crate::language::store::{Definition, Rules};
use crate::language::syntax::{ExprKind, Name};
use crate::systems::lts::Label;

const MAX_DECLARED: usize = 50;
const MAX_RULES: usize = 4;
/// Of each set or renaming.
const MAX_MEMBERS: usize = 2;

/// So many actions that nothing treats specially, and those that something does.
pub(super) fn samples(
    engine: &mut Engine,
    operators: &BTreeSet<Operator>,
    count: usize,
) -> [Vec<Label>; 2] {
    let treated = treated_actions(engine, operators);
    let own = engine
        .store()
        .visible()
        .filter(|(_, definition)| matches!(definition, Definition::Action(_)))
        // An action of a module with operators has a meaning of its own there, as `co` has.
        .filter(|(key, _)| key.scope.is_none() || !engine.names_in_rules.contains(&key.name));
    let declared = Vec::from_iter(own.map(|(key, _)| key.name.to_string()).take(MAX_DECLARED));
    let letters = ('a'..='o').map(String::from).chain((1..).map(|number| format!("a{number}")));
    let mut plain = Vec::new();
    for (index, name) in declared.iter().cloned().chain(letters).enumerate() {
        let label = engine.actions.labels.intern(&name);
        let is_taken =
            index >= declared.len() && engine.store().get(None, Name::new(&name)).is_some();
        if !is_taken && !treated.contains(&label) && !plain.contains(&label) {
            plain.push(label);
        }
        if plain.len() == count {
            break;
        }
    }
    [plain, treated]
}

/// The actions that the rules and the sets in the terms name.
fn treated_actions(engine: &mut Engine, operators: &BTreeSet<Operator>) -> Vec<Label> {
    let rules = engine
        .store()
        .rules()
        .all()
        .filter(|rule| rule.operands.iter().all(|operand| operand.as_name().is_some()));
    let mut names: Vec<String> = rules
        .take(MAX_RULES)
        .flat_map(|rule| rule.operands.each_ref().map(|it| Rules::name_of(it).to_string()))
        .collect();
    let port = engine.evaluator().ports().ok().and_then(|ports| ports.iter().min().cloned());
    names.extend(port.iter().flat_map(|port| [format!("s_{port}"), format!("r_{port}")]));
    let mut labels = Vec::new();
    let mut sets = Vec::from_iter(operators.iter().filter_map(|operator| operator.relabel_id()));
    sets.sort_by_key(|id| id.number);
    for id in sets {
        let (bare, exact): (Vec<Name>, Vec<Label>) = match &**engine.terms.relabelling(id) {
            Relabelling::Encap(set) | Relabelling::Hide(set) => {
                (set.names.iter().copied().collect(), set.exact.iter().copied().collect())
            }
            Relabelling::Rename(renaming) => {
                (renaming.names.keys().copied().collect(), renaming.exact.keys().copied().collect())
            }
        };
        labels.extend(
            bare.iter()
                .map(|name| engine.actions.labels.intern(name.as_str()))
                .chain(exact)
                .take(MAX_MEMBERS),
        );
    }
    for id in operators.iter().filter_map(|operator| operator.defined_id()) {
        labels.extend(actions_of(engine, id));
    }
    labels.extend(names.iter().map(|name| engine.actions.labels.intern(name)));
    labels
}

/// Those in the data of an operator of the user's, and those that its rules name.
fn actions_of(engine: &mut Engine, id: DefinedId) -> Vec<Label> {
    let (call, defined) = engine.terms.defined(id);
    let (data, defined) = (call.arguments.clone(), defined.clone());
    let members = data.iter().flat_map(|it| it.as_items().iter().take(MAX_MEMBERS));
    let parts = members.flat_map(|it| std::iter::once(it).chain(Value::items(it)));
    let mut labels = Vec::from_iter(parts.filter_map(|it| engine.actions.label(it)));
    for (rule, variables) in defined.written.rules.iter().zip(&defined.variables) {
        let parts = rule.expressions().flat_map(|it| it.descendants());
        for part in Vec::from_iter(parts.filter(|it| is_visible(engine.store(), it, variables))) {
            let text = match &part.kind {
                ExprKind::Quoted(name) | ExprKind::Name(name) => name.to_string(),
                // A variable that is also a whole label is an action, as in `co(a)`.
                ExprKind::Call(_, data)
                    if data.iter().all(|it| {
                        rule.steps().any(|(_, step)| {
                            step.label.as_name().is_some() && step.label.as_name() == it.as_name()
                        })
                    }) =>
                {
                    part.to_string()
                }
                ExprKind::Call(name, data) => {
                    format!("{name}({})", vec!["1"; data.len()].join(", "))
                }
                _ => continue,
            };
            labels.push(engine.actions.labels.intern(&text));
        }
    }
    labels.retain(|label| !label.is_tau());
    labels
}
