//! Warns of slips in the definitions that a question rests on, whether it reaches them or not.
//!
//! [`reader`] goes through the definitions with [`sorts`] in the place of values. It reads a
//! definition anew for each kind of arguments, so one that serves two data sets is no slip.
//! [`values`] and [`actions`] then judge what it has seen. In doubt they say nothing.

mod actions;
mod calls;
mod reader;
mod sorts;
mod values;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::markup::counted;
use crate::engine::Evaluator;
use crate::language::store::{Key, Store};
use crate::language::syntax::{Diagnostic, Name, Parser, Source, Span};
use reader::Reader;

const MAX_WARNINGS: usize = 10;
/// Unchanged definitions are read again for a new question, which may use them in another way.
/// So that a long session stays linear, that may take this many expressions in all…
const REREADING: usize = 100_000;
/// …and this many more for each question.
const REREADING_PER_QUESTION: usize = 20;

/// A place in a text that the store keeps.
type Site = (*const Source, Range<usize>);

fn site(span: &Span) -> Site {
    (Rc::as_ptr(&span.source), span.range())
}

/// With the definition that its place is in, unless that is in the question.
type Slip = (Option<Key>, Diagnostic);

/// What has been checked. It outlives the caches, since it decides what is said.
#[derive(Clone, Default)]
pub struct Checked {
    /// Each with the places in it that were warned of.
    definitions: FxHashMap<Key, FxHashSet<Site>>,
    /// By name: what it stood for, and the definitions that have it.
    readers: FxHashMap<Name, (Option<Key>, FxHashSet<Key>)>,
    /// The processes that were asked about since the store last changed.
    questions: FxHashSet<String>,
    reread: usize,
    /// For each `data` set, whether it shares no symbol with another.
    is_distinct: FxHashMap<Key, bool>,
}

impl Checked {
    /// After a change to the meaning of these names, or of any.
    pub fn outdate(&mut self, names: Option<Vec<Name>>, store: &Store) {
        self.questions = FxHashSet::default();
        if names.is_none() {
            self.is_distinct.clear();
        }
        let mut names = names.unwrap_or_else(|| {
            let all = self.readers.iter().map(|(&name, (key, _))| (name, *key));
            let moved = all.filter(|&(name, key)| store.get(None, name).map(|it| it.0) != key);
            moved.map(|(name, _)| name).collect()
        });
        for (set, _) in names.iter().flat_map(|&name| store.data_sets_with(name)) {
            self.is_distinct.remove(&set);
        }
        while let Some(name) = names.pop() {
            for key in self.readers.remove(&name).into_iter().flat_map(|it| it.1) {
                self.definitions.remove(&key);
                names.push(key.name);
            }
        }
    }
}

impl Evaluator<'_> {
    /// Of the processes that this statement has asked about, and the definitions that it has named.
    pub fn slips(
        &mut self,
        statement: &Span,
        checked: &mut Checked,
        error: Option<&Diagnostic>,
    ) -> Vec<Diagnostic> {
        checked.reread = checked.reread.saturating_sub(REREADING_PER_QUESTION);
        let mut found = Vec::new();
        for (_, span) in self.asked_in(statement) {
            if checked.questions.insert(span.text().to_string())
                && let Some(process) = Parser::read(&span, Parser::expression)
            {
                found.extend(Reader::new(self.evaluator(), checked).of_question(&process));
            }
        }
        for key in self.focus.named() {
            if !checked.definitions.contains_key(&key) {
                found.extend(Reader::new(self.evaluator(), checked).of_definition(key));
            }
        }
        let (mut warnings, mut unshown) = (Vec::<Diagnostic>::new(), 0);
        let mut in_question = FxHashSet::default();
        for (owner, slip) in found {
            let given =
                owner.map_or(&mut in_question, |key| checked.definitions.entry(key).or_default());
            let place = &slip.places[0].0;
            if place.source.module.is_some() || given.contains(&site(place)) {
                continue;
            } else if warnings.len() == MAX_WARNINGS {
                unshown += 1;
                continue;
            }
            given.insert(site(place));
            let is_said = |error: &Diagnostic| {
                error.places.first().is_some_and(|it| site(&it.0) == site(place))
                    || slip.missing_name && slip.message == error.message
            };
            if !error.is_some_and(is_said) {
                warnings.push(Diagnostic { is_slip: true, missing_name: false, ..slip });
            }
        }
        if let Some(last) = warnings.last_mut().filter(|_| unshown > 0) {
            last.notes
                .push(format!("mend these first, to hear of {}", counted(unshown, "more slip")));
        }
        warnings
    }
}
