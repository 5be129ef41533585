//! Cells and replies as HTML, and the page around them, which needs nothing from outside.

use super::highlighted;
use crate::base::markup::{Line, RECORDED_WIDTH, Style, printable};
use crate::language::syntax::Look;
use crate::session::commands::Reply;
use crate::session::picture::{self, escape_xml};

const STYLE: &str = concat!(include_str!("prose.css"), include_str!("page.css"));

pub fn whole(title: &str, body: &str) -> String {
    picture::html::page(title, STYLE, body)
}

/// Styles are inline, since Jupyter shows the same HTML without our style sheet. Each colour is
/// mixed with that of the text, which darkens it on a light page and lightens it on a dark one.
pub fn lines(class: &str, lines: &[Line]) -> String {
    const BOLD: &str = "font-weight:600";
    let piece = |(style, text): &(Style, String)| {
        let text = escape_xml(&printable(text));
        let (colour, more) = match style {
            Style::Plain => return text,
            Style::Code => return format!("<span style=\"{BOLD}\">{text}</span>"),
            Style::Action => ("#d97706", ""),
            Style::State => ("#0e9fb8", ""),
            Style::Keyword => ("#a165f5", BOLD),
            Style::Good => ("#1fa346", BOLD),
            Style::Bad => ("#f5333f", BOLD),
            Style::Doubt => ("#c98a00", BOLD),
            Style::Dim => ("#848d97", ""),
            Style::Mark => ("#0e9fb8", "background:#ffd43b38"),
        };
        let mixed = format!("color-mix(in srgb,{colour} 68%,currentColor)");
        format!("<span style=\"color:{mixed};{more}\">{text}</span>")
    };
    let rows = lines.iter().map(|line| line.0.iter().map(piece).collect::<String>());
    let body = Vec::from_iter(rows).join("\n");
    if lines.is_empty() { String::new() } else { format!("<pre class=\"{class}\">{body}</pre>\n") }
}

pub fn cell(code: &str, replies: &[Reply]) -> String {
    let input = lines("input", &highlighted(code.trim_end()));
    let replies = String::from_iter(replies.iter().map(reply));
    format!("<div class=\"cell\">\n{input}{replies}</div>\n")
}

fn reply(reply: &Reply) -> String {
    let warnings = reply.lasting_warnings().cloned().collect();
    let faults = Reply { warnings, error: reply.error.clone(), ..Reply::default() };
    let faults = Vec::from_iter(faults.diagnostics(Look::Recorded).lines().map(Line::from));
    let shown = match &reply.picture {
        Some(picture) => picture::html::walkable(picture),
        None => lines("output", &reply.lines_within(RECORDED_WIDTH)),
    };
    lines("diagnostic", &faults) + &shown
}
