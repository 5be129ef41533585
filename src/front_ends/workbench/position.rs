//! A session as the first cells of a notebook leave it.

use std::ops::Range;
use std::rc::Rc;
use std::slice;
use std::time::Duration;

use super::cells::Cell;
use super::files::Memory;
use super::scene::{ActivityPart, LatestPosition};
use crate::base::budget::MEGABYTE;
use crate::language::syntax::{Parser, Source, Span};
use crate::session::commands::{Reply, Session, Statement, Status, Turn, Watcher};
use crate::session::notebook::{FIRST_WORDING, Recording};

/// Of one cell. Of the later ones, only the last are shown.
const MAX_REPLIES: usize = 500;
/// With more in use, a copy might not fit in the 4 GB that a browser gives.
const MAX_MEMORY_TO_COPY: usize = 1536 * MEGABYTE;

/// A cell that has run.
#[derive(Clone)]
pub struct Done {
    pub cell: Cell,
    pub status: Status,
    pub recording: Recording,
    /// Where the statement begins whose error ended it.
    pub failed_at: Option<usize>,
    /// The files' clock when it began.
    pub began: u64,
}

/// The replies to the last cell.
#[derive(Clone, Default)]
pub struct Replies {
    pub first: Vec<Rc<Reply>>,
    pub last: Option<Rc<Reply>>,
    /// How many after the first have something to say.
    pub later: usize,
    pub begins_activity: bool,
}

pub enum Event<'a> {
    Started(Range<usize>),
    /// To a statement in a file.
    Loaded(&'a Reply),
    Replied(&'a Reply, &'a Session, &'a Memory),
}

pub struct Position {
    pub session: Session,
    pub memory: Rc<Memory>,
    pub done: Vec<Rc<Done>>,
    pub replies: Replies,
    pub standing: LatestPosition,
    /// The time that it takes to get here from the top.
    pub cost: Duration,
    /// The memory that it would take on its own.
    pub bytes: usize,
}

/// A session that sees a copy of the files, so that it can write to them too.
pub fn copy_of(session: &Session, memory: &Memory) -> Option<(Session, Rc<Memory>)> {
    if (session.budget().gauges.memory_in_use)() > MAX_MEMORY_TO_COPY {
        return None;
    }
    let memory = Rc::new(memory.clone());
    let mut copy = session.copy();
    copy.engine_mut().files = session.engine().files.copied_to(memory.clone());
    Some((copy, memory))
}

impl Position {
    /// Before the first cell.
    pub fn top(session: Session, memory: Rc<Memory>) -> Position {
        let (done, replies, standing, cost, bytes) = Default::default();
        Position { session, memory, done, replies, standing, cost, bytes }
    }

    /// `None` if memory is short.
    pub fn copy(&self) -> Option<Position> {
        let (session, memory) = copy_of(&self.session, &self.memory)?;
        let mut copy = Position {
            session,
            memory,
            done: self.done.clone(),
            replies: self.replies.clone(),
            standing: self.standing.clone(),
            ..*self
        };
        copy.count_own_memory();
        Some(copy)
    }

    /// Whether its cells are the first of these.
    pub fn leads_to<'a>(&self, mut cells: impl Iterator<Item = &'a Cell>) -> bool {
        self.done.iter().all(|done| cells.next() == Some(&done.cell))
    }

    pub fn is_after(&self, cells: &[Cell]) -> bool {
        self.done.len() == cells.len() && self.leads_to(cells.iter())
    }

    pub fn run(&mut self, cell: &Cell, hear: &mut dyn FnMut(Event)) {
        self.replies = Replies::default();
        let done = Done {
            cell: cell.clone(),
            status: Status::Ok,
            recording: Recording { text: String::new(), wording: FIRST_WORDING },
            failed_at: None,
            began: self.memory.moment(),
        };
        self.run_from(0, done, hear);
    }

    /// `longer` is the last cell with statements added at its end.
    pub fn extend(&mut self, longer: &Cell, hear: &mut dyn FnMut(Event)) {
        let Some(done) = self.done.pop().map(Rc::unwrap_or_clone) else { return };
        let offset = Source::new(done.cell.code.trim_end()).text.len();
        self.run_from(offset, Done { cell: longer.clone(), ..done }, hear);
    }

    fn run_from(&mut self, offset: usize, mut done: Done, hear: &mut dyn FnMut(Event)) {
        self.count_own_memory();
        let start = self.session.budget().now();
        let parser = Parser::new(done.cell.source(self.done.len() + 1)).skipping_to(offset);
        let Position { session, memory, replies, standing, .. } = self;
        let running = &mut Running { done: &mut done, memory, replies, standing, hear };
        let status = session.run_watched(parser, running);
        done.status = done.status.max(status);
        self.done.push(Rc::new(done));
        self.cost += self.session.budget().now() - start;
        self.bytes = self.session.budget().memory_in_use();
    }

    /// The limit on memory must be reached when a session on its own would reach it.
    pub fn count_own_memory(&mut self) {
        let budget = self.session.budget_mut();
        budget.memory_of_others = (budget.gauges.memory_in_use)().saturating_sub(self.bytes);
    }
}

struct Running<'a> {
    done: &'a mut Done,
    memory: &'a Memory,
    replies: &'a mut Replies,
    standing: &'a mut LatestPosition,
    hear: &'a mut dyn FnMut(Event),
}

impl Running<'_> {
    fn record(&mut self, reply: &Reply) {
        let Recording { text, wording } = Recording::of(slice::from_ref(reply));
        self.done.recording.text += &text;
        self.done.recording.wording = self.done.recording.wording.max(wording);
    }
}

impl Watcher for Running<'_> {
    /// Reading a statement may already overflow the stack, and then only its beginning is known.
    fn reads_on(&mut self, start: &Span) -> bool {
        (self.hear)(Event::Started(start.range()));
        true
    }

    fn before(&mut self, _: &mut Session, statement: &Statement) -> Turn {
        (self.hear)(Event::Started(statement.span.range()));
        Turn::Run
    }

    fn loaded(&mut self, reply: Reply) {
        self.record(&reply);
        if self.replies.first.len() < MAX_REPLIES && !reply.text().is_empty() {
            (self.hear)(Event::Loaded(&reply));
            self.replies.first.push(Rc::new(reply));
        }
    }

    fn after(&mut self, session: &mut Session, reply: Reply) -> bool {
        self.record(&reply);
        let reply = Rc::new(reply);
        self.standing.notice(&reply);
        self.replies.begins_activity |= ActivityPart::of(&reply) == ActivityPart::Start;
        if self.replies.first.len() < MAX_REPLIES {
            (self.hear)(Event::Replied(&reply, session, self.memory));
            self.replies.first.push(reply.clone());
        } else if !reply.text().is_empty() {
            self.replies.later += 1;
        }
        if reply.status == Status::Error {
            self.done.failed_at = reply.span.as_ref().map(|span| span.range().start);
        }
        self.replies.last.insert(reply).status != Status::Error
    }
}
