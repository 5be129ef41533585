//! Gets past the slips in a submission, so that they cost no more than they must.

use crate::session::{Effects, Facet, Role};
use crate::syntax::{Source, TokenKind, tokens};

/// The commands that bear on the marks, and the claims that usually stand between them.
fn is_resumed_at(effects: &Effects) -> bool {
    effects.changes(Facet::Store) || effects.changes(Facet::Proofs) || effects.role == Role::Claims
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

/// The text from the first statement that matters after the malformed one at `offset`.
pub fn after_statement(source: &Source, offset: usize) -> Option<Source> {
    let text = &source.text[offset..];
    let all = tokens(text);
    let word = |index: usize| all.get(index).map_or("", |token| &text[token.range.clone()]);
    let is_equation = |start: usize| {
        let line = all[start..].iter().take_while(|token| token.kind != TokenKind::Newline);
        let has_sign = line.into_iter().any(|token| token.kind == TokenKind::Symbol("="));
        word(start + 1) == "=" || word(start + 1) == "(" && has_sign
    };
    let begins_statement = |&index: &usize| {
        matches!(all[index - 1].kind, TokenKind::Newline | TokenKind::Symbol(";"))
            && all[index].kind == TokenKind::Name
            && (is_equation(index) || Effects::of_command(word(index)).is_some_and(is_resumed_at))
    };
    let start = offset + all[(1..all.len()).find(begins_statement)?].range.start;
    let (line, line_start) = source.line_at(start);
    let margin = " ".repeat(source.text[line_start..start].chars().count());
    Some(source.rewritten(&(margin + &source.text[start..]), line))
}
