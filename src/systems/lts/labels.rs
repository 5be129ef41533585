//! Interned actions.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

/// An action, as an index into the session's [`Labels`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Label(pub u32);

impl Label {
    pub const TAU: Label = Label(0);
    /// Successful termination, for algorithms that treat it as one last visible action.
    /// No text interns to it, and no system that a user sees carries it.
    pub const DONE: Label = Label(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_tau(self) -> bool {
        self == Label::TAU
    }
}

/// Two actions are the same when they print the same, spaces after the commas between data aside.
#[derive(Debug, Clone)]
pub struct Labels {
    texts: Vec<Box<str>>,
    by_key: FxHashMap<Box<str>, Label>,
}

impl Default for Labels {
    fn default() -> Labels {
        Labels {
            texts: vec!["tau".into(), "done".into()],
            by_key: FxHashMap::from_iter([("tau".into(), Label::TAU)]),
        }
    }
}

impl Labels {
    pub fn intern(&mut self, text: &str) -> Label {
        let key = without_spaces_after_commas(text);
        if let Some(&label) = self.by_key.get(key.as_ref()) {
            return label;
        }
        let label = Label(self.texts.len() as u32);
        self.texts.push(text.into());
        self.by_key.insert(key.into(), label);
        label
    }

    /// Whether some action, with or without data, has this name.
    pub fn has_action_named(&self, name: &str) -> bool {
        self.texts.iter().any(|text| {
            text.strip_prefix(name).is_some_and(|data| data.is_empty() || data.starts_with('('))
        })
    }

    /// The action as it was first spelled, without quotes.
    pub fn text(&self, label: Label) -> &str {
        &self.texts[label.index()]
    }
}

/// Only inside brackets and outside quotes: elsewhere a space may mean something.
pub fn without_spaces_after_commas(text: &str) -> Cow<'_, str> {
    if !text.contains(", ") {
        return Cow::Borrowed(text);
    }
    let mut key = String::with_capacity(text.len());
    let mut depth = 0usize;
    let mut is_quoted = false;
    for character in text.chars() {
        match character {
            '"' => is_quoted = !is_quoted,
            '(' | '[' | '{' if !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            ' ' if depth > 0 && !is_quoted && key.ends_with(',') => continue,
            _ => {}
        }
        key.push(character);
    }
    Cow::Owned(key)
}
