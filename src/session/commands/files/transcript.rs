//! The statements so far, as a notebook that replays.

use std::path::{Path, PathBuf};

use super::moved_to;
use crate::language::host::{Files, Stamp};
use crate::language::syntax::Span;
use crate::session::answer::Answer;
use crate::session::answer::files::FileAnswer;
use crate::session::commands::{Effects, Reply, Role, Session, Status};
use crate::session::explain::WORDING;
use crate::session::notebook::{self, Recording};

/// A statement that was run.
#[derive(Clone)]
pub struct Record {
    pub(in crate::session::commands) kind: &'static str,
    pub(in crate::session::commands) span: Span,
    pub(in crate::session::commands) status: Status,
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

impl Session {
    /// Called for each statement, those of a file before the `load` itself.
    pub(in crate::session::commands) fn record(&mut self, reply: &Reply) {
        let depth = self.loading.len();
        let deeper = self.transcript.iter().rev().take_while(|record| record.depth > depth).count();
        let mut loaded = self.transcript.split_off(self.transcript.len() - deeper);
        loaded.retain(|_| matches!(reply.kind, "load" | "recover"));
        let Some(span) = reply.span.clone() else { return };
        let file = match &reply.answer {
            Some(Answer::File(answer)) if let FileAnswer::Loaded { path } = &**answer => {
                Some((PathBuf::from(path), self.engine.files.stamp(Path::new(path))))
            }
            _ => None,
        };
        let record = Record {
            kind: reply.kind,
            span,
            status: reply.status,
            output: loaded.iter().map(|inner| &*inner.output).collect::<String>()
                + &reply.recorded(),
            version: self.engine.store().version(),
            depth,
            file,
            loaded,
        };
        if depth > 0 || record.is_worth_keeping() {
            self.transcript.push(record);
        }
    }

    pub(super) fn notebook_text(&self, path: &Path) -> String {
        let mut script =
            Script { files: &self.engine.files, path, records: Vec::new(), version: 0 };
        script.add(&mut self.transcript.iter().filter(|record| record.depth == 0));
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut text = String::from("# A session\n");
        let cells = script.records.chunk_by(|first, next| {
            first.output.is_empty() && first.status == Status::Ok && next.status == Status::Ok
        });
        for cell in cells {
            let lines =
                cell.iter().map(|record| moved_to(script.files, folder, &record.span) + "\n");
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
            let count = if record.must_be_spelled_out(self.files, self.path) {
                self.add(&mut record.loaded.iter())
            } else {
                let is_undoing = record.kind == "undo" && record.version < before;
                let times = is_undoing.then(|| changes.pop()).flatten().unwrap_or(1);
                self.records.extend(std::iter::repeat_n(record, times));
                1
            };
            changes.extend((record.version > before).then_some(count));
            self.version = record.version;
        }
        changes.iter().sum()
    }
}
