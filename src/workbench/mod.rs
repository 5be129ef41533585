//! The core as the web page sees it: requests in JSON, and messages in JSON back.
//!
//! A request is answered by any number of `started`, `progress` and `reply` messages, and then by
//! one `done` or `refused`. `web/src/engine/protocol.ts` describes the same from the other side.

mod cells;
mod course;
mod documents;
mod editing;
mod files;
mod images;
#[cfg(not(target_family = "wasm"))]
mod packing;
mod shown;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[cfg(not(target_family = "wasm"))]
pub(crate) use packing::{NOT_SECRET, Shelf};

use crate::budget::Gauges;
use crate::session::scene::Scenery;
use crate::session::{Reply, Session};
use crate::syntax::{Diagnostic, Outcome};
use cells::{Cause, Earlier};
use documents::{Block, Format};
use files::Memory;

const TIME_BETWEEN_PROGRESS: Duration = Duration::from_millis(100);

/// What the page lends to the core.
#[derive(Clone, Copy)]
pub struct Platform {
    /// The time since some moment in the past.
    pub clock: fn() -> Duration,
    /// Bytes allocated now.
    pub memory_in_use: fn() -> usize,
    /// Takes one message.
    pub send: fn(&str),
}

impl Platform {
    fn tell(&self, kind: &str, content: impl Serialize) {
        (self.send)(&json!({"type": kind, "content": content}).to_string());
    }
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Request {
    Shelve { files: Vec<(String, String)> },
    PutFile { name: String, base64: String },
    RemoveFile { name: String },
    GetFile { name: String },
    Catalogue,
    Open { path: String },
    Read { name: String, base64: String },
    Write { blocks: Vec<Block>, format: Format },
    Record { folder: String, blocks: Vec<Block> },
    Notes { folder: String, blocks: Vec<Block> },
    Restore { folder: String, cells: Vec<Earlier> },
    Run { code: String },
    Anticipate { index: usize },
    Blame { code: String, place: Range<usize>, cause: Cause },
    Store,
    Lessons,
    Judge { lesson: usize },
    Mark { path: String, answer: String },
    Highlight { code: String },
    Complete { context: editing::Context, before: String },
    Inspect { context: editing::Context, before: String, after: String },
    Lint { context: editing::Context, code: String },
}

/// A session, and the files that it sees.
pub struct Workbench {
    platform: Platform,
    memory: Rc<Memory>,
    session: Session,
    scenery: Scenery,
    /// Of the cell that ran last, for the tutorial to judge.
    replies: Vec<Reply>,
}

impl Workbench {
    /// With an empty store, and the built-in notebooks.
    pub fn new(platform: Platform) -> Workbench {
        let gauges = Gauges {
            clock: platform.clock,
            memory_in_use: platform.memory_in_use,
            ..Gauges::default()
        };
        let memory = Rc::new(Memory::new(gauges));
        let session = session_on(&memory, platform);
        Workbench { platform, memory, session, scenery: Scenery::default(), replies: Vec::new() }
    }

    /// Answers one request.
    pub fn serve(&mut self, request: &str) {
        let request = serde_json::from_str(request).map_err(|error| refusal(&error));
        match request.and_then(|request| self.answer(request)) {
            Ok(result) => self.platform.tell("done", result),
            Err(fault) => self.platform.tell("refused", fault.into_diagnostic().message),
        }
    }

    fn answer(&mut self, request: Request) -> Outcome<Value> {
        Ok(match request {
            Request::Shelve { files } => json!(self.memory.shelve(files)),
            Request::PutFile { name, base64 } => json!(self.memory.put(name, decoded(&base64)?)),
            Request::RemoveFile { name } => json!(self.memory.remove(&name)),
            Request::GetFile { name } => {
                json!(BASE64_STANDARD.encode(self.session.engine.files.read_bytes(name.as_ref())?))
            }
            Request::Catalogue => json!(documents::catalogue(&self.memory)),
            Request::Open { path } => json!(documents::open(&path, &self.memory.shelved(&path)?)?),
            Request::Read { name, base64 } => json!(documents::read(&name, &decoded(&base64)?)?),
            Request::Write { blocks, format } => json!(documents::write(&blocks, format)),
            Request::Record { folder, blocks } => json!(self.record(folder, &blocks)),
            Request::Notes { folder, blocks } => {
                json!(documents::notes(&blocks, &mut images::shelved(&self.memory, &folder)))
            }
            Request::Restore { folder, cells } => json!(self.restore(folder, &cells, None)),
            Request::Run { code } => json!(self.run(&code)),
            Request::Anticipate { index } => {
                json!(self.scenery.anticipate(index, &mut self.session))
            }
            Request::Blame { code, place, cause } => json!(cells::blame(&code, place, cause)),
            Request::Store => json!(shown::store(self.session.engine.store())),
            Request::Lessons => json!(course::lessons()),
            Request::Judge { lesson } => json!(self.judge(lesson)?),
            Request::Mark { path, answer } => json!(self.mark(&path, &answer)?),
            Request::Highlight { code } => json!(editing::highlight(&code)),
            Request::Complete { context, before } => json!(self.complete(context, &before)),
            Request::Inspect { context, before, after } => {
                json!(self.inspect(context, &before, &after))
            }
            Request::Lint { context, code } => json!(self.lint(context, &code)),
        })
    }

    fn fresh_session(&self) -> Session {
        session_on(&self.memory, self.platform)
    }
}

fn session_on(memory: &Rc<Memory>, platform: Platform) -> Session {
    let mut session = Session::on(memory.clone());
    let next_report = AtomicU64::new(0);
    session.engine.budget.progress = Some(Arc::new(move |what, count| {
        let now = (platform.clock)();
        if now.as_millis() as u64 >= next_report.load(Relaxed) {
            next_report.store((now + TIME_BETWEEN_PROGRESS).as_millis() as u64, Relaxed);
            platform.tell("progress", format!("{} {what}", crate::markup::grouped(count)));
        }
    }));
    session
}

fn refusal(error: &dyn std::error::Error) -> crate::syntax::Fault {
    Diagnostic::new(format!("the request cannot be read: {error}")).into()
}

fn decoded(base64: &str) -> Outcome<Vec<u8>> {
    BASE64_STANDARD.decode(base64).map_err(|error| refusal(&error))
}
