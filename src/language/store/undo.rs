//! Taking an entry of the journal back, in the time that it took to make.

use std::rc::Rc;

use super::{DataSet, Definition, Entry, Key, Modules, Rules, Tables};
use crate::language::syntax::{Name, Rule};

/// One change to the tables, with what it replaced.
#[derive(Clone)]
pub(super) enum Undo {
    Definition(Key, Option<Definition>),
    Clause(Key),
    DataSet(Key, Option<DataSet>),
    /// With the place that it had.
    Drop(usize, Key, Definition),
    Rule(Rc<Rule>),
    Rules(Rc<Rules>),
    Ports,
    Modules(Modules),
    Answer(Name),
    Reset(Rc<Tables>),
}

impl Tables {
    /// All later entries must have been taken back.
    pub(super) fn take_back(&mut self, entry: &Entry, changes: Vec<Undo>) {
        for change in changes.into_iter().rev() {
            match change {
                Undo::Definition(key, Some(old)) => _ = self.definitions.insert(key, old),
                Undo::Definition(_, None) => _ = self.definitions.pop(),
                Undo::Clause(key) => {
                    let index = self.clauses_mut(key).and_then(|it| Rc::make_mut(it).pop());
                    self.unresolved.extend(index.map(|index| (key, index)));
                }
                Undo::DataSet(key, Some(old)) => _ = self.data_sets.insert(key, old),
                Undo::DataSet(key, None) => _ = self.data_sets.remove(&key),
                Undo::Drop(index, key, old) => _ = self.definitions.shift_insert(index, key, old),
                Undo::Rule(rule) => self.rules.pop(&rule),
                Undo::Rules(old) => self.rules = Rc::unwrap_or_clone(old),
                Undo::Ports => _ = self.ports.pop(),
                Undo::Modules(old) => self.modules = old,
                Undo::Answer(name) => _ = self.answers.remove(&name),
                Undo::Reset(old) => *self = Rc::unwrap_or_clone(old),
            }
        }
        self.reread_patterns(entry.names());
    }
}
