//! Gets past the slips in a submission, so that they cost no more than they must.

use super::labels::{self, begins_statement};
use crate::language::syntax::{Diagnostic, Name, Source, Span, TokenKind, tokens};
use crate::session::commands::Session;

/// How many lines are taken off the end of a malformed statement, in search of a good one.
const MAX_LINES_TAKEN_OFF: usize = 20;

/// What the text from a malformed statement on consists of.
#[derive(Clone)]
pub enum Piece {
    Statements(Source),
    Label {
        text: String,
        line: usize,
    },
    /// With `is_tail`, the statement that these lines continue is read without them.
    LeftOut {
        lines: Source,
        error: Diagnostic,
        is_tail: bool,
    },
}

/// Blanks `// …` and `/* … */`, and gives the first line that had one.
pub fn without_foreign_comments(source: &Source) -> (Source, Option<usize>) {
    let mut kept = String::new();
    let mut rest = source.text.as_str();
    let mut first = None;
    while let Some(start) = rest.find(['/', '"', '#']) {
        let (before, from) = rest.split_at(start);
        let line_end = || from.find('\n').unwrap_or(from.len());
        let (length, is_foreign) = match from.as_bytes() {
            [b'/', b'/', ..] => (line_end(), true),
            [b'/', b'*', ..] => (from[2..].find("*/").map_or_else(line_end, |end| end + 4), true),
            [b'#', ..] => (line_end(), false),
            [b'"', ..] => (from[1..].find(['"', '\n']).map_or(from.len(), |end| end + 2), false),
            _ => (1, false),
        };
        kept += before;
        if is_foreign {
            first.get_or_insert_with(|| source.first_line + kept.matches('\n').count());
            kept.extend(from[..length].chars().map(|it| if it == '\n' { it } else { ' ' }));
        } else {
            kept += &from[..length];
        }
        rest = &from[length..];
    }
    (source.rewritten(&(kept + rest), source.first_line), first)
}

/// Divides the text from this statement on, which is malformed or has swallowed another.
pub fn pieces(statement: &Span, session: &Session) -> Vec<Piece> {
    let (source, start) = (&*statement.source, statement.range().start);
    let text = &source.text[start..];
    if let Some((label, rest)) = labels::split(text.lines().next().unwrap_or_default()) {
        let after = &text[text.find('\n').unwrap_or(text.len())..];
        return vec![
            Piece::Label { text: label.to_string(), line: statement.line() },
            Piece::Statements(in_place(source, start, &(rest + after))),
        ];
    }
    let end = length(text, statement.text().len());
    let up_to = |end: usize| in_place(source, start, &text[..end]);
    let mut pieces = Vec::new();
    // Read alone, it gets an error that points at its own lines.
    match session.refuse_bad_syntax(up_to(end)) {
        Ok(()) => pieces.push(Piece::Statements(up_to(end))),
        Err(fault) => {
            let read = &text[..end.min(statement.text().len())];
            let cuts = read.rmatch_indices('\n').map(|(at, _)| at + 1).take(MAX_LINES_TAKEN_OFF);
            let good = cuts.into_iter().find(|&cut| session.refuse_bad_syntax(up_to(cut)).is_ok());
            pieces.extend(good.map(|cut| Piece::Statements(up_to(cut))));
            let cut = good.unwrap_or(0);
            let lines = in_place(source, start + cut, &text[cut..end]);
            let error = fault.into_diagnostic();
            pieces.push(Piece::LeftOut { lines, error, is_tail: good.is_some() });
        }
    }
    if end < text.len() {
        pieces.push(Piece::Statements(in_place(source, start + end, &text[end..])));
    }
    pieces
}

/// Whether a later line of it is the definition of an answer, as after `prove a +` or `comm a |`.
pub fn has_swallowed(statement: &Span, answers: &[Name], session: &Session) -> bool {
    let is_lacking = |name: &&Name| session.store().get(None, **name).is_none();
    let defines_answer = |line: &str| {
        let mut rests =
            answers.iter().filter(is_lacking).filter_map(|it| line.strip_prefix(it.as_str()));
        rests.any(|rest| tokens(rest)[0].kind == TokenKind::Symbol("="))
    };
    statement.text().lines().skip(1).any(defines_answer)
}

/// This text, on the line and in the column of that offset.
fn in_place(source: &Source, offset: usize, text: &str) -> Source {
    let (line, line_start) = source.line_at(offset);
    let margin = " ".repeat(source.text[line_start..offset].chars().count());
    source.rewritten(&(margin + text), line)
}

/// Of the bad statement at the start of the text, in which the parser came as far as `reach`.
///
/// Each line is cut into tokens by itself, since an unclosed `program` is one token to the end.
fn length(text: &str, reach: usize) -> usize {
    let mut start = 0;
    let mut depth = 0;
    let mut is_unfinished = false;
    for line in text.split_inclusive('\n') {
        let mut all = tokens(line);
        all.retain(|it| {
            !matches!(it.kind, TokenKind::Comment | TokenKind::Newline | TokenKind::End)
        });
        if let Some(first) = all.first().filter(|_| start > 0) {
            let label = labels::split(line);
            let is_new = match &label {
                Some((_, rest)) => begins_statement(rest) || start + line.len() >= reach,
                None => begins_statement(line),
            };
            let continues = start < reach || depth > 0 || is_unfinished || is_infix(first.kind);
            if is_new || !continues {
                return start;
            }
        }
        for token in &all {
            match token.kind {
                TokenKind::Symbol("(" | "[" | "{" | "||[")
                | TokenKind::Pascal { closed: false } => depth += 1,
                TokenKind::Symbol(")" | "]" | "}") => depth -= 1,
                TokenKind::Symbol(";") if begins_statement(&line[token.range.end..]) => {
                    return start + token.range.end;
                }
                _ => {}
            }
        }
        if let Some(last) = all.last() {
            // A full stop right after a word ends a sentence.
            let is_spaced = line[..last.range.start].ends_with(' ');
            is_unfinished = is_infix(last.kind) && is_spaced;
        }
        start += line.len();
    }
    text.len()
}

fn is_infix(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Symbol("+" | "." | "=" | "|" | "||" | "|||" | "||_" | "and" | "or"))
}
