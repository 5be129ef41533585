//! The core as the web page sees it: requests in JSON, and messages in JSON back.
//!
//! A request is answered by any number of `started`, `drawing`, `progress` and `reply` messages,
//! and then by one `done` or `refused`. `web/src/engine/protocol.ts` is the other side.
//!
//! A request brings all the cells that it rests on, so its answer depends on no earlier one.

mod cells;
mod course;
mod documents;
mod downloads;
mod editing;
mod files;
mod hurry;
mod images;
#[cfg(not(target_family = "wasm"))]
mod packing;
mod position;
mod running;
mod scene;
mod shown;
#[cfg(test)]
mod tests;
mod trail;

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[cfg(not(target_family = "wasm"))]
pub(crate) use packing::{NOT_SECRET, Parcel, around_course};

use crate::base::budget::Gauges;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Session;
use cells::Cell;
use documents::Block;
use downloads::Format;
use files::{Memory, Shelf, Surroundings};
use hurry::Sketch;
use position::Position;
use scene::SceneMaker;
use trail::Trail;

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
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "snake_case")]
enum Request {
    Shelve {
        files: Vec<(String, String)>,
    },
    /// Says where the notebook stands on the shelf, and gives its files in Base64.
    Enter {
        folder: String,
        files: Vec<(String, String)>,
    },
    GetFile {
        cells: Vec<Cell>,
        name: String,
    },
    Catalogue,
    Open {
        path: String,
        #[cfg_attr(test, ts(optional))]
        student: Option<String>,
    },
    Read {
        name: String,
        base64: String,
    },
    Write {
        blocks: Vec<Block>,
    },
    Record {
        blocks: Vec<Block>,
        format: Format,
    },
    Notes {
        folder: String,
        blocks: Vec<Block>,
    },
    Run {
        cells: Vec<Cell>,
        has_pictures: bool,
    },
    /// Runs them unseen, so that a later request need not.
    Reach {
        cells: Vec<Cell>,
    },
    Confirm {
        cells: Vec<Cell>,
    },
    Click {
        cells: Vec<Cell>,
        statement: String,
        may_join: bool,
    },
    Phrase {
        cells: Vec<Cell>,
        code: String,
    },
    Blame {
        cells: Vec<Cell>,
    },
    Anticipate {
        index: usize,
    },
    Store {
        cells: Vec<Cell>,
    },
    Lessons,
    Judge {
        cells: Vec<Cell>,
        lesson: usize,
        is_below: bool,
    },
    Answer {
        cells: Vec<Cell>,
        lesson: usize,
    },
    HandIn {
        cells: Vec<(usize, String)>,
        #[cfg_attr(test, ts(optional))]
        student: Option<String>,
    },
    Mark {
        path: String,
        task: String,
        script: String,
        #[cfg_attr(test, ts(optional))]
        student: Option<String>,
    },
    Highlight {
        code: String,
    },
    Complete {
        cells: Vec<Cell>,
        before: String,
    },
    Inspect {
        cells: Vec<Cell>,
        before: String,
        after: String,
    },
    Lint {
        cells: Vec<Cell>,
        code: String,
    },
}

/// The sessions of one notebook, and the files that they see.
pub struct Workbench {
    platform: Platform,
    shelf: Rc<Shelf>,
    trail: Trail,
    scenes: SceneMaker,
    /// A copy that follows the clicks in a walk, game or goal, to make its pictures in.
    shadow: Option<Position>,
    /// Of the cells above the one that is being edited.
    sketch: Option<(Vec<Cell>, Sketch)>,
}

impl Workbench {
    /// With an empty store, and the built-in notebooks.
    pub fn new(platform: Platform) -> Workbench {
        let shelf = Rc::new(Shelf::with(Vec::new()));
        let trail = trail_in(platform, &shelf, String::new(), BTreeMap::new());
        let scenes = SceneMaker::default();
        Workbench { platform, shelf, trail, scenes, shadow: None, sketch: None }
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
            Request::Shelve { files } => {
                self.shelf = Rc::new(Shelf::with(files));
                json!(self.enter(String::new(), Vec::new())?)
            }
            Request::Enter { folder, files } => json!(self.enter(folder, files)?),
            Request::GetFile { cells, name } => {
                let files = &self.trail.after(&cells).session.engine().files;
                json!(BASE64_STANDARD.encode(files.read_bytes(name.as_ref())?))
            }
            Request::Catalogue => json!(documents::catalogue(&self.shelf)),
            Request::Open { path, student } => json!(self.open(&path, student.as_deref())?),
            Request::Read { name, base64 } => json!(documents::read(&name, &decoded(&base64)?)?),
            Request::Write { blocks } => json!(documents::write(&blocks)),
            Request::Record { blocks, format } => json!(self.record(&blocks, format)),
            Request::Notes { folder, blocks } => {
                json!(documents::notes(&blocks, &mut images::shelved(&self.shelf, &folder)))
            }
            Request::Run { cells, has_pictures } => json!(self.run(&cells, has_pictures)?),
            Request::Reach { cells } => json!(self.trail.after(&cells).done.len()),
            Request::Confirm { cells } => json!(self.confirm(&cells)?),
            Request::Click { cells, statement, may_join } => {
                json!(self.click(&cells, &statement, may_join)?)
            }
            Request::Phrase { cells, code } => json!(self.phrase(&cells, &code)),
            Request::Blame { cells } => {
                let blame = cells.last().and_then(|cell| cell.blame(cells.len()));
                json!(Vec::from_iter(blame.map(|it| shown::ShownReply::of(&it, cells.len(), None))))
            }
            Request::Anticipate { index } => json!(self.anticipate(index)),
            Request::Store { cells } => json!(self.store(&cells)),
            Request::Lessons => json!(course::lessons()),
            Request::Judge { cells, lesson, is_below } => {
                json!(self.judge(&cells, lesson, is_below)?)
            }
            Request::Answer { cells, lesson } => json!(self.answer_to(&cells, lesson)?),
            Request::HandIn { cells, student } => {
                json!(crate::session::course::script_of(&cells, student.as_deref()))
            }
            Request::Mark { path, task, script, student } => {
                json!(self.mark(&path, &task, &script, student.as_deref())?)
            }
            Request::Highlight { code } => json!(editing::highlight(&code)),
            Request::Complete { cells, before } => json!(self.complete(&cells, &before)),
            Request::Inspect { cells, before, after } => {
                json!(self.inspect(&cells, &before, &after))
            }
            Request::Lint { cells, code } => json!(self.lint(&cells, &code)),
        })
    }

    fn enter(&mut self, folder: String, files: Vec<(String, String)>) -> Outcome<()> {
        let own = files.into_iter().map(|(name, base64)| Ok((name, decoded(&base64)?.into())));
        self.trail = trail_in(self.platform, &self.shelf, folder, own.collect::<Outcome<_>>()?);
        (self.shadow, self.sketch) = (None, None);
        Ok(())
    }

    /// After Stop, the list of definitions does not wait for the slow questions above.
    fn store(&self, cells: &[Cell]) -> Vec<shown::Defined> {
        let list = |position: &Position| shown::store(position.session.store());
        let sketched = || list(&Sketch::after(cells, self.trail.top()).position);
        self.trail.at_hand(cells).map_or_else(sketched, list)
    }
}

fn trail_in(
    platform: Platform,
    shelf: &Rc<Shelf>,
    folder: String,
    own: BTreeMap<String, Rc<[u8]>>,
) -> Trail {
    let Platform { clock, memory_in_use, .. } = platform;
    let gauges = Gauges { clock, memory_in_use, ..Gauges::default() };
    let around = Rc::new(Surroundings { gauges, shelf: shelf.clone(), folder, own });
    Trail::new(move || {
        let memory = Rc::new(Memory::new(around.clone()));
        Position::top(session_on(&memory, platform), memory)
    })
}

fn session_on(memory: &Rc<Memory>, platform: Platform) -> Session {
    let mut session = Session::on(memory.clone());
    let next_report = AtomicU64::new(0);
    session.budget_mut().progress = Some(Arc::new(move |what, count| {
        let now = (platform.clock)();
        if now.as_millis() as u64 >= next_report.load(Relaxed) {
            next_report.store((now + TIME_BETWEEN_PROGRESS).as_millis() as u64, Relaxed);
            platform.tell("progress", format!("{} {what}", crate::base::markup::grouped(count)));
        }
    }));
    session
}

fn refusal(error: &dyn std::error::Error) -> crate::language::syntax::Fault {
    Diagnostic::new(format!("the request cannot be read: {error}")).into()
}

fn decoded(base64: &str) -> Outcome<Vec<u8>> {
    BASE64_STANDARD.decode(base64).map_err(|error| refusal(&error))
}
