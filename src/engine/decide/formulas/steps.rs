//! The actions that a step of a formula may take.

use std::cell::Cell;

use crate::base::budget::deeper;
use crate::engine::Workspace;
use crate::engine::print;
use crate::language::data::{ActionSet, Actions, Kind, Value};
use crate::language::syntax::{Diagnostic, Span};
use crate::systems::lts::Label;

#[derive(Clone)]
pub enum StepSet {
    Any,
    Just(Label, Watch),
    Like(ValuePattern, Watch),
    Among(ActionSet),
    Not(Box<StepSet>),
    Each(Vec<StepSet>),
    Either(Vec<StepSet>),
}

/// A value with holes.
#[derive(Clone)]
pub enum ValuePattern {
    Any,
    Value(Value),
    Compound(Kind, Vec<ValuePattern>),
}

/// Remembers an action of the same name with another number of data, which the user may have meant.
#[derive(Clone)]
pub struct Watch {
    span: Span,
    near_miss: Cell<Option<Label>>,
}

impl Watch {
    pub fn at(span: &Span) -> Watch {
        Watch { span: span.clone(), near_miss: Cell::new(None) }
    }
}

impl StepSet {
    pub fn allows(&self, label: Label, actions: &Actions) -> bool {
        let name = || actions.read(label).kind().and_then(Kind::name);
        match self {
            StepSet::Any => true,
            StepSet::Just(own, watch) => {
                if label != *own
                    && name().is_some_and(|it| it.as_str() == actions.labels.text(*own))
                {
                    watch.near_miss.set(Some(label));
                }
                label == *own
            }
            StepSet::Like(pattern, watch) => {
                let action = actions.read(label);
                if let ValuePattern::Compound(kind, data) = pattern
                    && action.kind() == Some(*kind)
                    && data.len() > 1
                    && action.items().len() != data.len()
                {
                    watch.near_miss.set(Some(label));
                }
                pattern.fits(&action)
            }
            StepSet::Among(set) => {
                set.exact.contains(&label) || name().is_some_and(|name| set.names.contains(&name))
            }
            StepSet::Not(set) => deeper(|| !set.allows(label, actions)),
            StepSet::Each(sets) => deeper(|| sets.iter().all(|set| set.allows(label, actions))),
            StepSet::Either(sets) => deeper(|| sets.iter().any(|set| set.allows(label, actions))),
        }
    }

    pub fn warn_of_near_misses(&self, workspace: &mut Workspace) {
        match self {
            StepSet::Just(own, watch) if let Some(other) = watch.near_miss.get() => {
                let [own, other] = [*own, other].map(|label| print::action(workspace, label));
                let message =
                    format!("`{own}` is the action without data, so it does not cover `{other}`");
                let help = format!("for `{own}` with any data, write the set `{{{own}}}`");
                workspace.warn(Diagnostic::new(message).at(&watch.span).help(help));
            }
            StepSet::Like(_, watch) if let Some(other) = watch.near_miss.get() => {
                let other = print::action(workspace, other);
                let message = format!("`{}` does not cover `{other}`", watch.span.text());
                let note = "beside other data, each `_` stands for one datum";
                workspace.warn(Diagnostic::new(message).at(&watch.span).note(note));
            }
            StepSet::Not(set) => deeper(|| set.warn_of_near_misses(workspace)),
            StepSet::Each(sets) | StepSet::Either(sets) => {
                deeper(|| sets.iter().for_each(|set| set.warn_of_near_misses(workspace)));
            }
            _ => {}
        }
    }
}

impl ValuePattern {
    fn fits(&self, value: &Value) -> bool {
        let (kind, patterns) = match self {
            ValuePattern::Any => return true,
            // In a label, an action among the data reads as a symbol.
            ValuePattern::Value(own) if own.holds_action() => {
                return own.to_string() == value.to_string();
            }
            ValuePattern::Value(own) => return own == value,
            ValuePattern::Compound(kind, patterns) => (*kind, patterns.as_slice()),
        };
        let is_of_kind =
            |other: Kind| other == kind || kind.name().is_some() && other.name() == kind.name();
        let all_fit = |patterns: &[ValuePattern]| {
            patterns.len() == value.items().len()
                && deeper(|| {
                    patterns.iter().zip(value.items()).all(|(pattern, item)| pattern.fits(item))
                })
        };
        value.kind().is_some_and(is_of_kind)
            && match (kind, patterns) {
                // The data of an action are also one tuple.
                (Kind::Action(_), [ValuePattern::Any]) => !value.items().is_empty(),
                (Kind::Action(_), [ValuePattern::Compound(Kind::Tuple, patterns)]) => {
                    all_fit(patterns)
                }
                _ => all_fit(patterns),
            }
    }
}
