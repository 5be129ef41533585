//! Completion, highlighting and multi-line input.

use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;

use colored::Colorize;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper, Result};

use crate::base::markup::printable;
use crate::front_ends::terminal::painted;
use crate::language::syntax::{Diagnostic, TokenKind, tokens};
use crate::session::commands::{Input, Session};
use crate::session::render::highlighted;

const BLOCK_WORDS: [&str; 5] = ["lts", "automaton", "net", "program", "operator"];

pub struct Assistant {
    session: Rc<RefCell<Session>>,
    files: FilenameCompleter,
}

impl Assistant {
    pub fn new(session: Rc<RefCell<Session>>) -> Assistant {
        Assistant { session, files: FilenameCompleter::new() }
    }

    fn is_incomplete(&self, input: &str) -> bool {
        let session = self.session.borrow();
        session.classify(session.continued(input).as_deref().unwrap_or(input)) == Input::Incomplete
    }

    /// A block stays open after a mistake, or its later lines would each be read as a statement.
    fn mistake_in_open_block(&self, input: &str) -> Option<Diagnostic> {
        let is_block = BLOCK_WORDS.contains(&input.split_whitespace().next()?);
        let is_long = is_block || input.trim_end().contains('\n');
        (is_long && is_in_block(input)).then(|| self.session.borrow().mistake(input))?
    }
}

fn is_in_block(input: &str) -> bool {
    let depth = tokens(input).into_iter().map(|token| match token.kind {
        TokenKind::Symbol("{") | TokenKind::Pascal { closed: false } => 1,
        TokenKind::Symbol("}") => -1,
        _ => 0,
    });
    depth.sum::<isize>() > 0
}

/// A block may have an empty line in it, so there it takes two to give up.
fn empty_lines_to_end(input: &str) -> &'static str {
    if is_in_block(input) { "\n\n" } else { "\n" }
}

impl Helper for Assistant {}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context) -> Result<(usize, Vec<Pair>)> {
        let before = &line[..position];
        if before.matches('"').count() % 2 == 1 && !before.trim_start().starts_with("do ") {
            return self.files.complete_path(line, position);
        }
        // At the start of a line of a block, as when text is pasted, a tab only indents.
        if before.rsplit_once('\n').is_some_and(|(_, last)| last.trim().is_empty()) {
            let indent = Pair { display: String::new(), replacement: "  ".to_string() };
            return Ok((position, vec![indent]));
        }
        let (start, words) = self.session.borrow_mut().completions(before);
        let pair = |word: &String| Pair { display: printable(word), replacement: printable(word) };
        Ok((start, words.iter().map(pair).collect()))
    }
}

/// Shown after the cursor, and never typed in.
pub struct Advice(String);

impl Hint for Advice {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Advice;

    fn hint(&self, line: &str, position: usize, _: &Context) -> Option<Advice> {
        if position < line.len() || !line.ends_with('\n') {
            return None;
        }
        let advice = match self.mistake_in_open_block(line) {
            Some(mistake) => {
                let number = mistake.places.first().map_or(1, |(span, _)| span.line());
                format!("line {number}: {}; the Up key goes there", printable(&mistake.message))
            }
            None if self.is_incomplete(line) => {
                "unfinished: go on, or press Ctrl-C to drop it".into()
            }
            None => return None,
        };
        Some(Advice(format!("  … {advice}")))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        Vec::from_iter(highlighted(line).iter().map(painted)).join("\n").into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> Result<ValidationResult> {
        let input = context.input();
        let goes_on = !input.ends_with(empty_lines_to_end(input))
            && (self.is_incomplete(input) || self.mistake_in_open_block(input).is_some());
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}
