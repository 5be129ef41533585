//! The actions from which counterexamples to a law are built.

use std::collections::BTreeSet;

use crate::engine::Engine;
use crate::engine::process::Relabelling;
use crate::language::store::{Definition, Rules};
use crate::language::syntax::Name;
use crate::systems::lts::Label;

const MAX_DECLARED: usize = 50;
const MAX_RULES: usize = 4;
/// Of each set or renaming.
const MAX_MEMBERS: usize = 2;

/// So many actions that nothing treats specially, and those that something does.
pub(super) fn samples(engine: &mut Engine, sets: &BTreeSet<u32>, count: usize) -> [Vec<Label>; 2] {
    let treated = treated_actions(engine, sets);
    let own = engine
        .store()
        .visible()
        .filter(|(_, definition)| matches!(definition, Definition::Action(_)));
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
fn treated_actions(engine: &mut Engine, sets: &BTreeSet<u32>) -> Vec<Label> {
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
    for &number in sets {
        let (bare, exact): (Vec<Name>, Vec<Label>) =
            match &**engine.terms.relabelling(engine.terms.relabel_id_at(number)) {
                Relabelling::Encap(set) | Relabelling::Hide(set) => {
                    (set.names.iter().copied().collect(), set.exact.iter().copied().collect())
                }
                Relabelling::Rename(renaming) => (
                    renaming.names.keys().copied().collect(),
                    renaming.exact.keys().copied().collect(),
                ),
            };
        labels.extend(
            bare.iter()
                .map(|name| engine.actions.labels.intern(name.as_str()))
                .chain(exact)
                .take(MAX_MEMBERS),
        );
    }
    labels.extend(names.iter().map(|name| engine.actions.labels.intern(name)));
    labels
}
