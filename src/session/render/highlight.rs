//! Tags for statements, and for prose that is shown in a terminal.

use crate::base::markup::{Line, Style};
use crate::language::syntax::{COPIES, TokenKind, tokens};
use crate::session::commands::COMMANDS;

/// A line for each line of the text, with every character kept.
pub fn highlighted(text: &str) -> Vec<Line> {
    let all = tokens(text);
    let is_command = |word: &str| COMMANDS.iter().any(|command| command.name == word);
    let (mut lines, mut line) = (Vec::new(), Line::default());
    let mut done = 0;
    let mut is_first = true;
    for (index, token) in all.iter().enumerate() {
        let word = &text[token.range.clone()];
        let is_defined = all.get(index + 1).is_some_and(|next| next.kind == TokenKind::Symbol("="));
        let style = match token.kind {
            TokenKind::Name if is_first && !is_defined && is_command(word) => Style::Keyword,
            TokenKind::Name if word.starts_with(char::is_uppercase) => Style::State,
            TokenKind::Symbol(symbol) if symbol.starts_with(char::is_alphabetic) => Style::Keyword,
            TokenKind::Relation | TokenKind::Symbol("|=") => Style::Keyword,
            TokenKind::Number | TokenKind::Quoted => Style::Code,
            TokenKind::Comment => Style::Dim,
            TokenKind::Invalid if word != COPIES => Style::Bad,
            _ => Style::Plain,
        };
        for (style, piece) in [(Style::Plain, &text[done..token.range.start]), (style, word)] {
            for (nth, part) in piece.split('\n').enumerate() {
                if nth > 0 {
                    lines.push(std::mem::take(&mut line));
                }
                if !part.is_empty() {
                    line.push(style.of(part));
                }
            }
        }
        done = token.range.end;
        is_first = matches!(token.kind, TokenKind::Newline | TokenKind::Symbol(";"));
    }
    lines.push(line);
    lines
}

/// Markdown, with its headings and code set apart. The lines are kept as they are broken.
pub fn prose(markdown: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut in_code = false;
    for line in super::notes::without_comments(markdown).trim().lines() {
        if line.starts_with("```") {
            in_code = !in_code;
        } else if in_code {
            lines.extend(highlighted(line).into_iter().map(|line| text!["    ", line]));
        } else if line.starts_with('#') {
            lines.push(Style::Keyword.of(line.trim_start_matches(['#', ' '])));
        } else {
            let pieces = line.split('`').enumerate().map(|(index, piece)| {
                if index % 2 == 1 { Style::Code.of(format!("`{piece}`")) } else { piece.into() }
            });
            lines.push(Line::join(pieces, ""));
        }
    }
    lines
}
