//! What `undo` can take back.

use crate::engine::Engine;
use crate::language::syntax::Span;

/// The statements that changed the store, each with the version before it.
#[derive(Clone, Default)]
pub struct History(Vec<(usize, Span)>);

impl History {
    /// Hears of every statement. A `load` counts as one change, in place of those of its statements.
    pub fn note(&mut self, statement: &Span, before: usize, after: usize) {
        self.0.truncate(self.0.partition_point(|change| change.0 < before.min(after)));
        if after > before {
            self.0.push((before, statement.clone()));
        }
    }

    pub fn last(&self) -> Option<&Span> {
        self.0.last().map(|(_, statement)| statement)
    }

    /// Gives the statement that it took back.
    pub fn undo(&mut self, engine: &mut Engine) -> Option<Span> {
        let (version, statement) = self.0.pop()?;
        engine.go_back_to(version);
        Some(statement)
    }
}
