//! An action is a label to the algorithms and a name with data to the language.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::labels::parse_action;
use super::{Kind, Value};
use crate::base::budget::Limit;
use crate::language::syntax::Name;
use crate::systems::lts::{Label, Labels, without_spaces_after_commas};

/// A value with more elements than this is read once, however often it is compared.
const LARGE: usize = 16;
const MAX_REMEMBERED_READINGS: usize = 64;

#[derive(Clone, Default)]
pub struct Actions {
    pub labels: Labels,
    by_value: FxHashMap<Value, Label>,
    /// By label; filled when first asked for, since most imported labels never are.
    values: Vec<Option<Value>>,
    /// What [`Actions::read_texts`] made of large values.
    readings: FxHashMap<Value, Value>,
}

impl Actions {
    /// The label of an action or of quoted text.
    pub fn label(&mut self, action: &Value) -> Option<Label> {
        if let Some(&label) = self.by_value.get(action) {
            return Some(label);
        }
        let label = match action.kind()? {
            Kind::Text(text) => self.labels.intern(text.as_str()),
            Kind::Action(name) if action.items().is_empty() => self.labels.intern(name.as_str()),
            Kind::Action(name) => {
                let label = self.labels.intern(&spelled(name, action));
                // An action among the data prints as a symbol, so only the text can say what it is.
                if !action.items().iter().any(Value::holds_action) {
                    self.slot(label).get_or_insert_with(|| action.clone());
                }
                label
            }
            _ => return None,
        };
        self.by_value.insert(action.clone(), label);
        Some(label)
    }

    fn slot(&mut self, label: Label) -> &mut Option<Value> {
        if self.values.len() <= label.index() {
            self.values.resize(label.index() + 1, None);
        }
        &mut self.values[label.index()]
    }

    pub fn value(&mut self, label: Label) -> Value {
        if let Some(value) = self.slot(label) {
            return value.clone();
        }
        let value = self.read(label);
        self.slot(label).insert(value).clone()
    }

    /// [`Actions::value`] without remembering the answer.
    pub fn read(&self, label: Label) -> Value {
        let known = self.values.get(label.index()).cloned().flatten();
        known.unwrap_or_else(|| parse_action(self.labels.text(label)))
    }

    pub fn parts(&mut self, label: Label) -> (Name, Value) {
        let value = self.value(label);
        let Some(Kind::Action(name)) = value.kind() else {
            unreachable!("a label reads as an action")
        };
        (name, value)
    }

    pub fn name(&mut self, label: Label) -> Name {
        match self.slot(label).as_ref().and_then(Value::kind) {
            Some(Kind::Action(name)) => name,
            _ => self.parts(label).0,
        }
    }

    /// The action `name` with the data of `donor`.
    pub fn with_data_of(&mut self, name: Name, donor: &Value) -> Label {
        self.labels.intern(&spelled(name, donor))
    }

    pub fn is_spelled(&self, label: Label, text: &str) -> bool {
        without_spaces_after_commas(self.labels.text(label)) == without_spaces_after_commas(text)
    }

    /// Turns quoted text into the actions that it spells, so that the two can be compared.
    pub fn read_texts(&mut self, value: &Value) -> Result<Value, Limit> {
        if let Some(reading) = self.readings.get(value) {
            return Ok(reading.clone());
        }
        let reading = value.map(&mut |part| match part.kind() {
            Some(Kind::Text(_) | Kind::Action(_)) => {
                self.label(part).map(|label| self.value(label))
            }
            _ => None,
        })?;
        if value.size() > LARGE {
            if self.readings.len() >= MAX_REMEMBERED_READINGS {
                self.readings.clear();
            }
            self.readings.insert(value.clone(), reading.clone());
        }
        Ok(reading)
    }
}

/// The text of the action `name` with the data of `donor`.
pub(super) fn spelled(name: Name, donor: &Value) -> String {
    let mut text = name.as_str().to_string();
    for (index, item) in donor.items().iter().enumerate() {
        text += if index == 0 { "(" } else { ", " };
        _ = write!(text, "{item}");
    }
    if !donor.items().is_empty() {
        text.push(')');
    }
    text
}

/// A bare name covers that action with any data.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct ActionSet {
    pub names: BTreeSet<Name>,
    pub exact: BTreeSet<Label>,
}

impl ActionSet {
    pub fn insert(&mut self, label: Label, actions: &mut Actions) {
        let (name, action) = actions.parts(label);
        if action.items().is_empty() {
            self.names.insert(name);
        } else {
            self.exact.insert(label);
        }
    }

    pub fn covers(&self, label: Label, actions: &mut Actions) -> bool {
        self.names.contains(&actions.name(label)) || self.exact.contains(&label)
    }
}

/// An entry for `a(0)` goes before one for the bare `a`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Renaming {
    pub names: BTreeMap<Name, Label>,
    pub exact: BTreeMap<Label, Label>,
}

impl Renaming {
    /// Gives back the other image if `from` has one already.
    pub fn insert(&mut self, from: Label, to: Label, actions: &mut Actions) -> Option<Label> {
        let (name, action) = actions.parts(from);
        let earlier = if action.items().is_empty() {
            self.names.insert(name, to)
        } else {
            self.exact.insert(from, to)
        };
        earlier.filter(|&earlier| earlier != to)
    }

    /// A bare name renamed to a bare name keeps its data.
    pub fn apply(&self, label: Label, actions: &mut Actions) -> Label {
        let (name, action) = actions.parts(label);
        if let Some(&image) = self.exact.get(&label) {
            return image;
        }
        let Some(&image) = self.names.get(&name) else { return label };
        let (image_name, value) = actions.parts(image);
        if value.items().is_empty() { actions.with_data_of(image_name, &action) } else { image }
    }
}
