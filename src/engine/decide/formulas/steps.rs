//! The actions that a step of a formula may take.

use std::cell::Cell;

use crate::base::budget::{Limit, deeper};
use crate::engine::Workspace;
use crate::engine::print;
use crate::language::data::{ActionSet, Actions, Kind, Value};
use crate::language::syntax::{Diagnostic, Name, Span};
use crate::systems::lts::Label;

#[derive(Clone)]
pub struct Step {
    pub set: StepSet,
    pub text: String,
    pub span: Span,
    /// In the body of a fixpoint with data.
    pub is_in_instance: bool,
}

/// An action that a step mentions, with its data or with holes for them.
pub struct NamedAction {
    pub name: Name,
    pub text: String,
    pub set: StepSet,
}

impl NamedAction {
    /// The labels are in increasing order.
    pub fn is_among(&self, labels: &[Label], workspace: &Workspace) -> Result<bool, Limit> {
        if let Some(own) = self.exact() {
            return Ok(labels.binary_search(&own).is_ok());
        }
        for &label in labels {
            workspace.budget.tick()?;
            if self.set.allows(label, &workspace.actions) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The action itself; or without its data, if those have holes.
    pub fn label(&self, workspace: &mut Workspace) -> Option<Label> {
        self.exact().or_else(|| workspace.actions.label(&Value::atom(Kind::Action(self.name))))
    }

    fn exact(&self) -> Option<Label> {
        match &self.set {
            StepSet::Just(label, _) => Some(*label),
            StepSet::Among(set) => set.exact.first().copied(),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub enum StepSet {
    Any,
    Just(Label, Watch),
    /// With its text.
    Like(ValuePattern, String, Watch),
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
            StepSet::Like(pattern, _, watch) => {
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

    /// The sets that this one is made of by `not`, `and` and `or`, and itself.
    pub fn parts(&self) -> impl Iterator<Item = &StepSet> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            match next {
                StepSet::Not(set) => pending.push(set),
                StepSet::Each(sets) | StepSet::Either(sets) => pending.extend(sets.iter().rev()),
                _ => {}
            }
            Some(next)
        })
    }

    /// Whether it tells each action that it mentions from τ, so that a reduced network keeps those.
    pub fn is_plain(&self) -> bool {
        self.parts().enumerate().all(|(index, part)| match part {
            StepSet::Any | StepSet::Each(_) | StepSet::Just(Label::TAU, _) => false,
            StepSet::Not(_) => index == 0,
            StepSet::Among(set) => !set.exact.contains(&Label::TAU),
            _ => true,
        })
    }

    pub fn named_actions(&self, workspace: &mut Workspace) -> Vec<NamedAction> {
        let mut named = Vec::new();
        for part in self.parts() {
            let mut add = |label: Label, set: StepSet| {
                let (name, text) = (workspace.actions.name(label), print::action(workspace, label));
                named.extend((label != Label::TAU).then_some(NamedAction { name, text, set }));
            };
            match part {
                StepSet::Just(label, _) => add(*label, part.clone()),
                StepSet::Like(ValuePattern::Compound(Kind::Action(name), _), text, _) => {
                    named.push(NamedAction { name: *name, text: text.clone(), set: part.clone() });
                }
                StepSet::Among(ActionSet { names, exact }) => {
                    for &label in exact {
                        add(
                            label,
                            StepSet::Among(ActionSet { exact: [label].into(), names: [].into() }),
                        );
                    }
                    named.extend(names.iter().map(|&name| {
                        let set =
                            StepSet::Among(ActionSet { names: [name].into(), exact: [].into() });
                        NamedAction { name, text: format!("{{{name}}}"), set }
                    }));
                }
                _ => {}
            }
        }
        named
    }

    /// Whether it is one action, with another number of data than this one.
    pub fn differs_in_length(&self, other: Label, actions: &Actions) -> bool {
        let length = |label: Label| actions.read(label).items().len();
        matches!(self, StepSet::Just(own, _) if length(*own) != length(other))
    }

    pub fn has_near_miss(&self) -> bool {
        matches!(self, StepSet::Just(_, watch) | StepSet::Like(.., watch) if watch.near_miss.get().is_some())
    }

    pub fn warn_of_near_misses(&self, workspace: &mut Workspace) {
        self.parts().for_each(|part| part.warn_of_near_miss(workspace));
    }

    fn warn_of_near_miss(&self, workspace: &mut Workspace) {
        match self {
            StepSet::Just(own, watch) if let Some(other) = watch.near_miss.get() => {
                let [own, other] = [*own, other].map(|label| print::action(workspace, label));
                let message =
                    format!("`{own}` is the action without data, so it does not cover `{other}`");
                let help = format!("for `{own}` with any data, write the set `{{{own}}}`");
                workspace.warn(Diagnostic::new(message).at(&watch.span).help(help));
            }
            StepSet::Like(.., watch) if let Some(other) = watch.near_miss.get() => {
                let other = print::action(workspace, other);
                let message = format!("`{}` does not cover `{other}`", watch.span.text());
                let note = "beside other data, each `_` stands for one datum";
                workspace.warn(Diagnostic::new(message).at(&watch.span).note(note));
            }
            _ => {}
        }
    }
}

impl ValuePattern {
    /// A value that fits. A hole gets what `other` has in its place, or else the filler for that place.
    pub fn filled(&self, other: &ValuePattern, fillers: &[Value]) -> Result<Value, Limit> {
        match (self, other) {
            (ValuePattern::Any, ValuePattern::Any) => Ok(fillers[0].clone()),
            (ValuePattern::Any, other) => other.filled(self, fillers),
            (ValuePattern::Value(value), _) => Ok(value.clone()),
            (ValuePattern::Compound(kind, parts), other) => {
                let others = if let ValuePattern::Compound(_, it) = other { &it[..] } else { &[] };
                let others = others.iter().chain(std::iter::repeat(&ValuePattern::Any));
                let places = parts.iter().zip(others).zip(fillers.chunks(1).cycle());
                let items = places.map(|((own, other), filler)| own.filled(other, filler));
                Value::compound(*kind, deeper(|| items.collect::<Result<_, _>>())?)
            }
        }
    }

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
