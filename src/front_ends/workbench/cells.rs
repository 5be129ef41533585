//! A cell as the page sends it.
//!
//! A worker cannot be interrupted, only replaced. So the page notes in the cell which statement
//! was running, and the cell ends before that statement from then on.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::language::syntax::{Diagnostic, Source, Span};
use crate::session::commands::Reply;

/// The page leaves empty cells out, so a cell's number is its place among these, from 1.
#[derive(Clone, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Cell {
    pub code: String,
    #[serde(default)]
    #[cfg_attr(test, ts(optional))]
    pub stopped: Option<Stopped>,
}

/// The statement that took its worker with it, in bytes of the parsed text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Stopped {
    start: usize,
    end: usize,
    cause: Cause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
enum Cause {
    Stopped,
    Depth,
    Memory,
    Panic,
}

impl Cell {
    fn whole(&self, number: usize) -> Source {
        Source::new(&format!("{}\n", self.code.trim_end())).in_cell(number)
    }

    /// What is run.
    pub fn source(&self, number: usize) -> Source {
        let whole = self.whole(number);
        match self.stopped {
            Some(stopped) => whole.rewritten(&commented_from(&whole.text, stopped.start), 1),
            None => whole,
        }
    }

    /// The error that stands in for the statement that did not end.
    pub fn blame(&self, number: usize) -> Option<Reply> {
        let Stopped { start, end, cause } = self.stopped?;
        let source = Rc::new(self.whole(number));
        let place = if source.text.get(start..end).is_some() { start..end } else { 0..0 };
        Some(Reply::failure(cause.diagnostic().at(&Span::new(&source, place))))
    }
}

/// With all from this offset on as comments.
pub fn commented_from(text: &str, offset: usize) -> String {
    let (kept, rest) = text.split_at_checked(offset).unwrap_or(("", text));
    rest.lines().fold(kept.to_string(), |done, line| done + format!("# {line}").trim_end() + "\n")
}

impl Cause {
    fn diagnostic(self) -> Diagnostic {
        let elsewhere = "the installed program has no such limit";
        let error = match self {
            Cause::Stopped => Diagnostic::new(crate::base::budget::Limit::Interrupted.to_string()),
            Cause::Depth => {
                Diagnostic::new("the browser's limit on nesting was reached").help(elsewhere)
            }
            Cause::Memory => {
                Diagnostic::new("the browser's limit on memory was reached").help(elsewhere)
            }
            Cause::Panic => Diagnostic::new("internal error: this is a fault in acplab")
                .help("please report it, with the statements that led here"),
        };
        error.note("your definitions are safe")
    }
}
