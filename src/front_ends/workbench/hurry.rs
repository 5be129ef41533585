//! Runs cells in little time, for the editor. No reply that the page shows comes from here.

use std::time::Duration;

use super::cells::Cell;
use super::position::Position;
use crate::language::syntax::{Parser, Source};
use crate::session::commands::{Facet, Reply, Session, Statement, Status, Turn, Watcher};

/// For all questions. After that only definitions and settings are run, each for as long again.
const PATIENCE: Duration = Duration::from_millis(150);
/// After this, nothing is run.
const MAX_TIME: Duration = Duration::from_secs(1);

/// A session that may lack what slow statements would have done.
pub struct Sketch {
    pub position: Position,
    /// What those statements change.
    doubts: Vec<Facet>,
}

impl Sketch {
    pub fn after(cells: &[Cell], top: Position) -> Sketch {
        let mut sketch = Sketch { position: top, doubts: Vec::new() };
        sketch.run(cells.iter().zip(1..).map(|(cell, number)| cell.source(number)), &mut drop);
        sketch
    }

    pub fn copy(&self) -> Option<Sketch> {
        Some(Sketch { position: self.position.copy()?, doubts: self.doubts.clone() })
    }

    /// `hear` gets the replies that a patient run gives too, and the first malformed statement's.
    pub fn run(&mut self, cells: impl IntoIterator<Item = Source>, hear: &mut dyn FnMut(Reply)) {
        self.position.count_own_memory();
        let Sketch { position: Position { session, .. }, doubts } = self;
        let start = session.budget().now();
        for source in cells {
            let watcher = &mut Hurry { start, doubts, hear, has_failed: false, running: None };
            session.run_watched(Parser::new(source), watcher);
        }
        session.budget_mut().deadline = Some(session.budget().now() + PATIENCE);
    }
}

struct Hurry<'a> {
    start: Duration,
    doubts: &'a mut Vec<Facet>,
    hear: &'a mut dyn FnMut(Reply),
    has_failed: bool,
    /// What the statement changes, and whether it reads something in doubt; unless it is malformed.
    running: Option<(&'static [Facet], bool)>,
}

impl Hurry<'_> {
    fn doubt(&mut self, facets: &[Facet]) {
        self.doubts.retain(|facet| !facets.contains(facet) && *facet != Facet::Latest);
        self.doubts.extend(facets.iter().chain(&[Facet::Latest]));
    }
}

impl Watcher for Hurry<'_> {
    fn before(&mut self, session: &mut Session, statement: &Statement) -> Turn {
        let (budget, effects) = (session.budget_mut(), statement.effects());
        let now = budget.now();
        let is_needed = effects.changes(Facet::Store) || effects.changes(Facet::Settings);
        let begin = if is_needed { now } else { self.start };
        let end = (begin + PATIENCE).min(self.start + MAX_TIME);
        budget.deadline = Some(end);
        let is_in_doubt = self.doubts.iter().any(|&facet| statement.reads(facet));
        self.running = (!statement.is_malformed()).then_some((effects.changes, is_in_doubt));
        if self.running.is_none() || !self.has_failed && now <= end {
            return Turn::Run;
        } else if !self.has_failed {
            self.doubt(effects.changes);
        }
        Turn::Skip
    }

    fn after(&mut self, session: &mut Session, reply: Reply) -> bool {
        let lacks_name = reply.error.as_ref().is_some_and(|error| error.missing_name);
        let is_certain = lacks_name && !self.doubts.contains(&Facet::Store);
        let is_late = session.budget().check().is_err();
        match self.running {
            Some((changes, is_in_doubt)) if !is_certain && (is_late || is_in_doubt) => {
                self.doubt(changes)
            }
            _ => {
                self.has_failed |= reply.status == Status::Error;
                (self.hear)(reply);
            }
        }
        true
    }
}
