//! Running cells.
//!
//! A worker cannot be interrupted, only replaced. So the page keeps the text of what has run, and
//! a session can be built again from it at any time.

use std::ops::Range;
use std::rc::Rc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Workbench;
use super::documents::{Block, fenced_cell, sealed_note};
use super::shown::ShownReply;
use crate::formats::notebook;
use crate::session::scene::Scene;
use crate::session::{Reply, Status};
use crate::syntax::{Diagnostic, Parser, Source, Span};

/// Statements that change neither the store, nor a file, nor the walk, game or goal.
const QUESTIONS: [&str; 19] = [
    "linear",
    "parameterless",
    "assert",
    "check",
    "compare",
    "draw",
    "express",
    "guarded",
    "info",
    "language",
    "linearize",
    "normalize",
    "only",
    "relation",
    "rounds",
    "solution",
    "table",
    "traces",
    "verify",
];
/// Of one cell. Later ones are shown only if something is wrong.
const MAX_REPLIES: usize = 500;

/// Of the expressions, a number alone may be a move.
fn is_question(kind: &str, text: &str) -> bool {
    QUESTIONS.contains(&kind) || kind == "expression" && text.parse::<u64>().is_err()
}

/// A cell that is run again for its effects.
#[derive(Clone, Deserialize)]
pub struct Earlier {
    code: String,
    questions: Questions,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Questions {
    /// Their evidence may be what `step path` refers to.
    Asked,
    Skipped,
}

/// Why a worker was lost in the middle of a statement.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    Stopped,
    Depth,
    Memory,
    Panic,
}

#[derive(Serialize)]
pub struct Ran {
    status: &'static str,
    /// The walk, game or goal that the cell ends in.
    activity: Option<Scene>,
    written: Vec<String>,
    /// Replies beyond the limit.
    unshown: usize,
}

#[derive(Serialize)]
pub struct Blamed {
    reply: ShownReply,
    /// The cell, with the statements that did not end made comments.
    finished_code: String,
}

#[derive(Serialize)]
pub struct Recorded {
    text: String,
    /// The files that must be beside it.
    needs: Vec<String>,
}

impl Workbench {
    pub(super) fn restore(&mut self, folder: String, cells: &[Earlier], end: Option<Duration>) {
        self.memory.enter(folder);
        self.session = self.fresh_session();
        self.session.engine.budget.deadline = end;
        self.scenery.forget_position();
        for cell in cells {
            let mut parser = Parser::new(Source::new(&cell.code));
            while parser.next_statement() {
                let statement = self.session.parse_statement(&mut parser);
                if cell.questions == Questions::Skipped
                    && is_question(statement.kind, statement.span.text())
                {
                    continue;
                }
                let reply = self.session.run_recorded(statement, &mut drop);
                self.scenery.notice(&reply);
                if reply.status == Status::Error {
                    break;
                }
            }
        }
    }

    /// Sends each reply as soon as it is there.
    pub(super) fn run(&mut self, code: &str) -> Ran {
        let moment = self.memory.moment();
        let mut parser = Parser::new(Source::new(code));
        let mut worst = Status::Ok;
        let mut unshown = 0;
        self.replies.clear();
        self.session.has_quit = false;
        while worst != Status::Error && !self.session.has_quit && parser.next_statement() {
            // Reading it may already overflow the stack, and then only its beginning is known.
            self.platform.tell("started", parser.span().range());
            let statement = self.session.parse_statement(&mut parser);
            self.platform.tell("started", statement.span.range());
            let mut loaded = Vec::new();
            let reply = self.session.run_recorded(statement, &mut |reply| loaded.push(reply));
            worst = worst.max(reply.status);
            self.scenery.notice(&reply);
            for inner in loaded.iter().filter(|inner| !inner.text().is_empty()).take(MAX_REPLIES) {
                self.platform.tell("reply", ShownReply::of(inner, None));
            }
            if self.replies.len() < MAX_REPLIES || reply.status == Status::Error {
                let scene = self.scenery.of_reply(&reply, &mut self.session);
                self.platform.tell("reply", ShownReply::of(&reply, scene));
                self.replies.push(reply);
            } else if !reply.text().is_empty() {
                unshown += 1;
            }
        }
        let last = self.replies.last().filter(|_| unshown == 0);
        Ran {
            status: worst.word(),
            activity: last.and_then(|last| self.scenery.of_activity(last, &mut self.session)),
            written: self.memory.written_since(moment),
            unshown,
        }
    }

    /// The notebook with the replies of a session of its own, as `acplab test` replays it.
    pub(super) fn record(&mut self, folder: String, blocks: &[Block]) -> Recorded {
        self.restore(folder, &[], None);
        let pieces = blocks.iter().filter_map(|block| match block {
            Block::Note { text } => Some(sealed_note(text)),
            Block::Code { text, .. } if text.trim().is_empty() => None,
            Block::Code { text, marks } => Some(self.record_cell(text, marks)),
        });
        let text = Vec::from_iter(pieces).join("\n");
        Recorded { text, needs: self.memory.needed() }
    }

    fn record_cell(&mut self, code: &str, marks: &[String]) -> String {
        let mut replies = Vec::new();
        let source = Source::new(&format!("{}\n", code.trim_end()));
        let status = self.session.run_source(source, &mut |reply| replies.push(reply));
        let output = notebook::Recording::of(&replies);
        let mut marks = Vec::from_iter(marks.iter().filter(|mark| *mark != "fails").cloned());
        marks.extend((status != Status::Ok).then(|| "fails".to_string()));
        match output.text.is_empty() {
            true => fenced_cell(code, &marks),
            false => fenced_cell(code, &marks) + "\n" + &output.block(),
        }
    }
}

/// The error of the statement at this place, which took its worker with it.
pub fn blame(code: &str, place: Range<usize>, cause: Cause) -> Blamed {
    let source = Rc::new(Source::new(code));
    let place = if source.text.get(place.clone()).is_some() { place } else { 0..0 };
    let (finished, rest) = source.text.split_at(place.start);
    let error = cause.diagnostic().at(&Span::new(&source, place));
    Blamed {
        reply: ShownReply::of(&Reply::failure(error), None),
        finished_code: format!("{finished}# {}", rest.replace('\n', "\n# ")),
    }
}

impl Cause {
    fn diagnostic(self) -> Diagnostic {
        let elsewhere = "the installed program has no such limit";
        let error = match self {
            Cause::Stopped => Diagnostic::new(crate::budget::Limit::Interrupted.to_string()),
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
