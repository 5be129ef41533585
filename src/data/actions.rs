//! An action is a label to the algorithms and a name with data to the language.

use std::collections::{BTreeMap, BTreeSet};

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag};
use nom::character::complete::{char, i64 as integer};
use nom::combinator::{opt, peek, recognize, value};
use nom::multi::{many0_count, separated_list0};
use nom::sequence::{delimited, terminated};
use nom::{IResult, Parser};
use rustc_hash::FxHashMap;

use super::{Kind, Value};
use crate::budget::Limit;
use crate::lts::{Label, Labels, without_spaces_after_commas};
use crate::syntax::{Name, is_name, name_prefix};

/// Deeper brackets in a label are taken as they stand, without looking for data in them.
const MAX_LABEL_DEPTH: usize = 64;

#[derive(Default)]
pub struct Actions {
    pub labels: Labels,
    by_value: FxHashMap<Value, Label>,
    /// By label; filled when first asked for, since most imported labels never are.
    values: Vec<Option<Value>>,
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
            Kind::Action(_) => {
                let label = self.labels.intern(&action.to_string());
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
        if donor.items().is_empty() {
            return self.labels.intern(name.as_str());
        }
        let data = donor.to_string();
        self.labels.intern(&format!("{name}{}", &data[data.find('(').unwrap_or(0)..]))
    }

    /// Turns quoted text into the actions that it spells, so that the two can be compared.
    pub fn read_texts(&mut self, value: &Value) -> Result<Value, Limit> {
        value.map(&mut |part| match part.kind() {
            Some(Kind::Text(_) | Kind::Action(_)) => {
                self.label(part).map(|label| self.value(label))
            }
            _ => None,
        })
    }
}

/// The name under which a set or a rule covers the action with this text.
pub fn action_name(text: &str) -> Name {
    match parse_action(text).kind() {
        Some(Kind::Action(name)) => name,
        _ => Name::new(text),
    }
}

fn parse_action(text: &str) -> Value {
    let key = without_spaces_after_commas(text);
    let structured = (name_prefix, |input| items(input, ['(', ')'], 0)).parse(&key).ok().and_then(
        |(rest, (name, data))| {
            let action = Value::compound(Kind::Action(Name::new(name)), data).ok()?;
            let prints_alike = without_spaces_after_commas(&action.to_string()) == key;
            (rest.is_empty() && is_name(name) && prints_alike).then_some(action)
        },
    );
    structured.unwrap_or_else(|| Value::atom(Kind::Action(Name::new(text))))
}

fn items(input: &str, [open, close]: [char; 2], depth: usize) -> IResult<&str, Vec<Value>> {
    if depth > MAX_LABEL_DEPTH {
        return nom::combinator::fail().parse(input);
    }
    let ends_here = peek(alt((char(','), char(close))));
    let datum = alt((terminated(|input| datum(input, depth + 1), ends_here), foreign_datum));
    delimited(char(open), separated_list0(char(','), datum), char(close)).parse(input)
}

fn datum(input: &str, depth: usize) -> IResult<&str, Value> {
    let text =
        delimited(char('"'), recognize(many0_count(alt((is_not("\""), tag("\"\""))))), char('"'));
    let bracketed = |kind, brackets| {
        (move |input| items(input, brackets, depth))
            .map_res(move |items| Value::compound(kind, items))
    };
    let named =
        (name_prefix, opt(|input| items(input, ['(', ')'], depth))).map_res(|(name, data)| {
            match name {
                "true" | "false" => Ok(Value::Bool(name == "true")),
                _ => Value::compound(Kind::Symbol(Name::new(name)), data.unwrap_or_default()),
            }
        });
    alt((
        integer.map(Value::Int),
        value(Value::Star, char('*')),
        text.map(|text: &str| Value::atom(Kind::Text(Name::new(&text.replace("\"\"", "\""))))),
        named,
        bracketed(Kind::Tuple, ['(', ')']),
        bracketed(Kind::Sequence, ['[', ']']),
        bracketed(Kind::Set, ['{', '}']),
    ))
    .parse(input)
}

/// Data that is no value of ours, such as the `n + 1` of `write(n + 1)`, counts as one symbol.
fn foreign_datum(input: &str) -> IResult<&str, Value> {
    is_not(",()[]{}\"").map(|text| Value::atom(Kind::Symbol(Name::new(text)))).parse(input)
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
            self.names.insert(name)
        } else {
            self.exact.insert(label)
        };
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
        match (self.exact.get(&label), self.names.get(&name)) {
            (Some(&image), _) => image,
            (None, Some(&image)) => match actions.parts(image) {
                (image_name, bare) if bare.items().is_empty() => {
                    actions.with_data_of(image_name, &action)
                }
                _ => image,
            },
            (None, None) => label,
        }
    }
}
