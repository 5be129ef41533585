//! Many actions in little room, such that one that is missing still shows.

use std::collections::BTreeSet;

use crate::engine::{Engine, print};
use crate::language::data::{Kind, Value};
use crate::language::store::FxIndexMap;
use crate::session::answer::systems::ActionFamily;
use crate::systems::lts::Label;

const MAX_FAMILIES: usize = 200;
/// Of more values or runs of numbers in one place, the rest are only counted.
const MAX_VALUES: usize = 100;
const VALUE_BYTES: usize = 60;
/// More combinations that do not occur are only counted.
const MAX_ABSENT: usize = 6;

/// By their name and their number of data.
pub fn families(engine: &mut Engine, labels: &[Label]) -> Vec<ActionFamily> {
    let mut groups: FxIndexMap<_, Vec<(Label, Value)>> = FxIndexMap::default();
    for &label in labels {
        let action = engine.actions.value(label);
        groups.entry((action.kind(), action.items().len())).or_default().push((label, action));
    }
    let first = groups.into_iter().take(MAX_FAMILIES);
    first.map(|((kind, places), all)| family(engine, kind, places, &all)).collect()
}

fn family(
    engine: &mut Engine,
    kind: Option<Kind>,
    places: usize,
    all: &[(Label, Value)],
) -> ActionFamily {
    let (Some(kind @ Kind::Action(name)), [_, _, ..]) = (kind, all) else {
        return ActionFamily {
            name: print::action(engine, all[0].0),
            count: 1,
            ..ActionFamily::default()
        };
    };
    let values =
        |at: usize| Vec::from_iter(BTreeSet::from_iter(all.iter().map(|it| &it.1.items()[at])));
    let columns = Vec::from_iter((0..places).map(values));
    let combinations =
        columns.iter().fold(1, |product: usize, it| product.saturating_mul(it.len()));
    let mut absent = Vec::new();
    if (1..=MAX_ABSENT).contains(&(combinations - all.len())) {
        let present = BTreeSet::from_iter(all.iter().map(|it| it.1.items()));
        for mut number in 0..combinations {
            let mut data = Vec::from_iter(columns.iter().rev().map(|column| {
                let value = column[number % column.len()].clone();
                number /= column.len();
                value
            }));
            data.reverse();
            if !present.contains(data.as_slice()) {
                absent.extend(Value::compound(kind, data).map(|it| it.to_string()));
            }
        }
    }
    let data = columns.iter().map(|column| listed(engine, column)).collect();
    ActionFamily {
        name: name.to_string(),
        count: all.len(),
        data,
        is_every_combination: combinations == all.len(),
        absent,
    }
}

/// With `1..9` for a run of numbers.
fn listed(engine: &mut Engine, values: &[&Value]) -> Vec<String> {
    let follows = |one: &&Value, next: &&Value| matches!((one, next), (Value::Int(x), Value::Int(y)) if x + 1 == *y);
    let (mut texts, mut shown) = (Vec::new(), 0);
    for run in values.chunk_by(follows).take(MAX_VALUES) {
        shown += run.len();
        match run {
            [first, _, .., last] => texts.push(format!("{first}..{last}")),
            _ => texts.extend(run.iter().map(|value| print::value(engine, value, VALUE_BYTES))),
        }
    }
    texts.extend((shown < values.len()).then(|| format!("and {} more", values.len() - shown)));
    texts
}
