//! The statements so far, as a notebook that replays.

use std::path::{Path, PathBuf};

use super::moved_to;
use crate::engine::Engine;
use crate::language::host::{Files, Stamp};
use crate::language::syntax::{Diagnostic, Outcome, Span};
use crate::session::answer::Answer;
use crate::session::answer::files::FileAnswer;
use crate::session::commands::{Effects, Reply, Role, Status};
use crate::session::explain::WORDING;
use crate::session::notebook::{self, Recording};

const MAX_LOAD_DEPTH: usize = 64;

#[derive(Clone, Default)]
pub struct Transcript {
    /// The statements so far, each with those that it loaded.
    records: Vec<Record>,
    /// The files that are being run, outermost first.
    loading: Vec<PathBuf>,
    /// The notebook has the statements of each loaded file, in place of its `load`.
    pub is_without_loads: bool,
}

/// A statement that was run.
#[derive(Clone)]
struct Record {
    kind: &'static str,
    span: Span,
    status: Status,
    /// With that of the statements that it loaded.
    output: String,
    /// Of the store, afterwards.
    version: usize,
    /// How many files were being loaded.
    depth: usize,
    /// The file that it loaded, as it was then.
    file: Option<(PathBuf, Option<Stamp>)>,
    loaded: Vec<Record>,
}

impl Record {
    /// Slips and housekeeping do not go into a notebook.
    fn is_worth_keeping(&self) -> bool {
        self.status != Status::Error && Effects::of(self.kind).role != Role::Chore
    }

    /// What succeeded of it and of the files that it loaded. Nothing stays of a file with an error.
    fn successes(&self) -> Vec<(&'static str, &Span)> {
        let loaded = self.loaded.iter().filter(|_| self.status != Status::Error);
        let own = (self.status == Status::Ok).then_some((self.kind, &self.span));
        loaded.flat_map(Record::successes).chain(own).collect()
    }

    /// Whether what it loaded will be gone or different once the notebook is written to `path`.
    fn must_be_spelled_out(&self, files: &Files, path: &Path) -> bool {
        let has_changed = |(file, stamp): &(PathBuf, Option<Stamp>)| {
            files.identity(file) == files.identity(path) || files.stamp(file) != *stamp
        };
        self.kind == "recover"
            || self.file.as_ref().is_some_and(has_changed)
            || self.loaded.iter().any(|inner| inner.must_be_spelled_out(files, path))
    }
}

impl Transcript {
    pub fn enter_file(&mut self, files: &Files, path: &Path) -> Outcome<()> {
        let identity = files.identity(path);
        let message = if self.loading.contains(&identity) {
            format!("`{}` loads itself, directly or through other files", path.display())
        } else if self.loading.len() >= MAX_LOAD_DEPTH {
            format!("the limit of {MAX_LOAD_DEPTH} nested `load`s was reached")
        } else {
            self.loading.push(identity);
            return Ok(());
        };
        Diagnostic::new(message).fail()
    }

    /// Gives whether it was the outermost.
    pub fn leave_file(&mut self) -> bool {
        self.loading.pop();
        self.loading.is_empty()
    }

    /// The last statement and how it ended, if it is a `prove`.
    pub fn last_proof(&self) -> Option<(&Span, Status)> {
        self.records.last().filter(|it| it.kind == "prove").map(|it| (&it.span, it.status))
    }

    /// The kind and the text of each statement that has succeeded, in order.
    pub fn successes(&self) -> impl Iterator<Item = (&'static str, &Span)> {
        self.records.iter().flat_map(Record::successes)
    }

    /// Called for each statement, those of a file before the `load` itself.
    pub fn record(&mut self, engine: &Engine, reply: &Reply) {
        let depth = self.loading.len();
        let deeper = self.records.iter().rev().take_while(|record| record.depth > depth).count();
        let mut loaded = self.records.split_off(self.records.len() - deeper);
        loaded.retain(|_| matches!(reply.kind, "load" | "recover"));
        let Some(span) = reply.span.clone() else { return };
        let file = match &reply.answer {
            Some(Answer::File(answer)) if let FileAnswer::Loaded { path } = &**answer => {
                Some((PathBuf::from(path), engine.files.stamp(Path::new(path))))
            }
            _ => None,
        };
        let record = Record {
            kind: reply.kind,
            span,
            status: reply.status,
            output: loaded.iter().map(|inner| &*inner.output).collect::<String>()
                + &reply.recorded(),
            version: engine.store().version(),
            depth,
            file,
            loaded,
        };
        if depth > 0 || record.is_worth_keeping() {
            self.records.push(record);
        }
    }

    pub fn notebook(&self, files: &Files, path: &Path) -> String {
        let mut script = Script {
            files,
            path,
            is_without_loads: self.is_without_loads,
            records: Vec::new(),
            version: 0,
        };
        script.add(&mut self.records.iter().filter(|record| record.depth == 0));
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut text = String::from("# A session\n");
        let cells = script.records.chunk_by(|first, next| {
            first.output.is_empty() && first.status == Status::Ok && next.status == Status::Ok
        });
        for cell in cells {
            let lines = cell.iter().map(|record| moved_to(files, folder, &record.span) + "\n");
            let last = cell[cell.len() - 1];
            let info = if last.status == Status::Ok { "acp" } else { "acp fails" };
            text += &format!("\n{}", notebook::fenced(info, &lines.collect::<String>()));
            if !last.output.is_empty() {
                let recording = Recording { text: last.output.clone(), wording: WORDING };
                text += &format!("\n{}", recording.block());
            }
        }
        text
    }
}

/// The statements to write.
struct Script<'a> {
    files: &'a Files,
    path: &'a Path,
    is_without_loads: bool,
    records: Vec<&'a Record>,
    version: usize,
}

impl<'a> Script<'a> {
    /// Gives the number of written statements that have changed the store, and are not undone.
    fn add(&mut self, records: &mut dyn Iterator<Item = &'a Record>) -> usize {
        // One `undo` takes back a whole file, so it is repeated for one that is spelled out.
        let mut changes = Vec::new();
        for record in records.filter(|record| record.is_worth_keeping()) {
            let before = self.version;
            let count = if self.is_without_loads && record.kind == "load"
                || record.must_be_spelled_out(self.files, self.path)
            {
                self.add(&mut record.loaded.iter())
            } else {
                let is_undoing = record.kind == "undo" && record.version < before;
                let times = is_undoing.then(|| changes.pop()).flatten().unwrap_or(1);
                self.records.extend(std::iter::repeat_n(record, times));
                1
            };
            if record.version > before {
                changes.push(count);
            }
            self.version = record.version;
        }
        changes.iter().sum()
    }
}
