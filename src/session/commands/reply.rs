//! What a statement gives back, before a front end decides how it looks.

use std::path::PathBuf;

use rustc_hash::FxHashSet;
use serde_json::{Map, Value, json};

use crate::base::markup::{Line, RECORDED_WIDTH, Reading};
use crate::language::event::Event;
use crate::language::syntax::{Diagnostic, Look, Severity, Span};
use crate::session::answer::systems::Growth;
use crate::session::answer::{Answer, Verdict};
use crate::session::notebook::Code;
use crate::session::picture::Picture;

/// How a statement or a script ended. A later variant outranks an earlier one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// All is well.
    #[default]
    Ok,
    /// A limit left an `assert` or `prove` undecided.
    Unknown,
    /// An `assert` or `prove` is false.
    False,
    /// The input has an error.
    Error,
}

impl Status {
    /// The exit status of the command line.
    pub fn exit_code(self) -> u8 {
        match self {
            Status::Ok => 0,
            Status::False => 1,
            Status::Error => 2,
            Status::Unknown => 3,
        }
    }

    pub(crate) fn word(self) -> &'static str {
        match self {
            Status::Ok => "ok",
            Status::Unknown => "unknown",
            Status::False => "false",
            Status::Error => "error",
        }
    }
}

impl Verdict {
    pub(crate) fn status(self) -> Status {
        match self {
            Verdict::True => Status::Ok,
            Verdict::False => Status::False,
            Verdict::Unknown => Status::Unknown,
        }
    }
}

/// A file to run before the statement counts as done.
#[derive(Clone)]
pub(crate) struct FileToLoad {
    pub path: PathBuf,
    pub cells: Vec<Code>,
}

/// The answer to one statement.
#[derive(Clone, Default)]
pub struct Reply {
    /// The command's name, `definition` or `expression`.
    pub(crate) kind: &'static str,
    pub(crate) span: Option<Span>,
    pub(crate) status: Status,
    pub(crate) verdict: Option<Verdict>,
    pub(crate) answer: Option<Answer>,
    /// The answer in words.
    pub(crate) lines: Vec<Line>,
    pub(crate) events: FxHashSet<Event>,
    /// What to try next; only for someone who is typing.
    pub(crate) tips: Vec<Line>,
    /// The lines are statements, which a script must get whole.
    pub(crate) is_code: bool,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) error: Option<Diagnostic>,
    /// Where the states come from, if they were too many.
    pub(crate) growth: Vec<Growth>,
    pub(crate) picture: Option<Picture>,
    pub(crate) to_load: Option<FileToLoad>,
}

impl Reply {
    /// How the statement ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// As the terminal shows it, without colours; warnings and errors included.
    pub fn text(&self) -> String {
        self.diagnostics(Look::Recorded) + &self.output()
    }

    /// As `--json` prints it.
    pub fn json(&self) -> String {
        let mut object = Map::new();
        let mut put = |field: &str, value: Value| _ = object.insert(field.to_string(), value);
        if let Some(span) = &self.span {
            put("input", span.text().into());
            put("file", span.source.name.clone().into());
            put("line", span.line().into());
        }
        put("kind", self.kind.into());
        put("status", self.status.word().into());
        put("verdict", self.verdict.map(|verdict| json!(verdict)).into());
        let flat = self.answer.iter().flat_map(|answer| answer.explained().fields());
        flat.for_each(|(field, value)| put(&field, value));
        put("answer", serde_json::to_value(&self.answer).unwrap_or_default());
        if !self.growth.is_empty() {
            put("growth", json!(self.growth));
        }
        put("text", Line::join(self.lines.iter().cloned(), "\n").to_string().into());
        put("warnings", self.warnings.iter().map(diagnostic_json).collect());
        put("error", self.error.as_ref().map(diagnostic_json).into());
        Value::Object(object).to_string()
    }

    /// The lines as a terminal of this width shows them.
    pub(crate) fn lines_within(&self, width: usize) -> Vec<Line> {
        let reading = if self.is_code { Reading::ByTheParser } else { Reading::ByPeople };
        self.lines.iter().flat_map(|line| line.printable().wrapped_for(reading, width)).collect()
    }

    pub(crate) fn output(&self) -> String {
        self.output_within(RECORDED_WIDTH)
    }

    pub(crate) fn output_within(&self, width: usize) -> String {
        let lines = self.lines_within(width);
        lines.iter().map(|line| format!("{}\n", line.to_string().trim_end())).collect()
    }

    pub(crate) fn diagnostics(&self, look: Look) -> String {
        self.diagnostics_within(look, RECORDED_WIDTH)
    }

    pub(crate) fn diagnostics_within(&self, look: Look, width: usize) -> String {
        let warnings = self.warnings.iter().map(|warning| (warning, Severity::Warning));
        let all = warnings.chain(self.error.iter().map(|error| (error, Severity::Error)));
        all.map(|(diagnostic, severity)| diagnostic.render_within(severity, look, width)).collect()
    }

    pub(crate) fn of(answer: impl Into<Answer>) -> Reply {
        let answer = answer.into();
        let explained = answer.explained();
        Reply {
            verdict: answer.verdict(),
            lines: explained.lines(),
            tips: explained.tips(),
            is_code: explained.is_code(),
            answer: Some(answer),
            ..Reply::default()
        }
    }

    pub(crate) fn failure(error: Diagnostic) -> Reply {
        Reply { status: Status::Error, error: Some(error), ..Reply::default() }
    }
}

fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    let place = diagnostic.places.first().map(|(span, _)| span);
    json!({
        "message": diagnostic.message,
        "file": place.and_then(|span| span.source.name.clone()),
        "line": place.map(Span::line),
        "column": place.map(Span::column),
        "notes": diagnostic.notes,
        "help": diagnostic.helps,
    })
}
