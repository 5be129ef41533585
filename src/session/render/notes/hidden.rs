//! What an author writes and no reader is to see: comments and front matter.

use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag};

use crate::session::notebook::around;

const OPEN: &str = "<!--";
const CLOSE: &str = "-->";

/// The comments outside code, in order.
///
/// Markdown would end one at a blank line in a paragraph, or at the arrow in `--a-->`, and publish
/// the rest. Here both are part of the comment.
pub fn comments(markdown: &str) -> Vec<Range<usize>> {
    let mut code = Vec::new();
    let mut html = Vec::new();
    for (event, range) in Parser::new(markdown).into_offset_iter() {
        match event {
            Event::Code(_) | Event::Start(Tag::CodeBlock(_)) => code.push(range),
            Event::InlineHtml(_) | Event::Start(Tag::HtmlBlock) => html.push(range),
            _ => {}
        }
    }
    let mut comments = Vec::<Range<usize>>::new();
    for (start, _) in markdown.match_indices(OPEN) {
        let is_inside = comments.last().is_some_and(|last| start < last.end);
        if is_inside || around(&code, start).is_some() || markdown[..start].ends_with('\\') {
            continue;
        }
        let body = &markdown[start + OPEN.len()..];
        let before_next = body.split(OPEN).next().unwrap_or(body);
        let proper = before_next.match_indices(CLOSE).find(|&(at, _)| !is_arrow(&body[..at]));
        let end = match proper {
            Some((at, _)) => at + CLOSE.len(),
            None if around(&html, start).is_some() => {
                body.find(CLOSE).map_or(body.len(), |at| at + CLOSE.len())
            }
            None => continue,
        };
        comments.push(start..start + OPEN.len() + end);
    }
    comments
}

/// Whether `-->` after this text is the end of `--a-->`.
fn is_arrow(before: &str) -> bool {
    let label = before.rsplit('\n').next().and_then(|line| Some(line.rsplit_once("--")?.1));
    label.is_some_and(|it| !it.is_empty() && it.trim() == it && !it.starts_with('>'))
}

pub fn without_comments(markdown: &str) -> String {
    let mut text = markdown.to_string();
    comments(markdown).into_iter().rev().for_each(|range| text.replace_range(range, ""));
    text
}

/// With the front matter blank, and each comment blank and on one line. Every offset is kept.
pub fn blanked(markdown: &str) -> String {
    let mut text = without_front_matter(markdown);
    for range in comments(&text) {
        let blank = match range.len().checked_sub(OPEN.len() + CLOSE.len()) {
            Some(inside) => [OPEN, &" ".repeat(inside), CLOSE].concat(),
            None => " ".repeat(range.len()),
        };
        text.replace_range(range, &blank);
    }
    text
}

/// With spaces for the front matter and the comments. Every offset is kept.
pub fn spaced(markdown: &str) -> String {
    let mut text = without_front_matter(markdown);
    for range in comments(&text) {
        text.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    text
}

fn without_front_matter(markdown: &str) -> String {
    let end = front_matter(markdown).len();
    "\n".repeat(end) + &markdown[end..]
}

/// The lines from a first `---` to the next, if they begin as YAML does.
pub fn front_matter(markdown: &str) -> &str {
    let mut lines = markdown.split_inclusive('\n').map(|line| (line.len(), line.trim_end()));
    let is_key = |key: &str| key.chars().all(|it| it.is_alphanumeric() || "_-".contains(it));
    let is_entry = |line: &str| line.split_once(':').is_some_and(|(key, _)| is_key(key));
    let Some((mut end, "---")) = lines.next() else { return "" };
    let Some((length, first)) = lines.next() else { return "" };
    end += length;
    for (length, line) in lines.take_while(|(_, line)| is_entry(first) && !line.starts_with("```"))
    {
        end += length;
        if matches!(line, "---" | "...") {
            return &markdown[..end];
        }
    }
    ""
}

/// The keys of the front matter, each with its lines.
pub fn entries(markdown: &str) -> Vec<(&str, Range<usize>)> {
    let mut entries = Vec::<(&str, Range<usize>)>::new();
    let mut start = 0;
    for line in front_matter(markdown).split_inclusive('\n') {
        let end = start + line.len();
        match (line.starts_with([' ', '\t', '\n']) || line.starts_with("- "), entries.last_mut()) {
            (true, Some((_, lines))) => lines.end = end,
            _ => entries.extend(line.split_once(':').map(|(key, _)| (key, start..end))),
        }
        start = end;
    }
    entries
}

/// A value of the front matter that is written on the line of its key.
pub fn entry<'a>(markdown: &'a str, key: &str) -> Option<&'a str> {
    let mut lines = front_matter(markdown).lines();
    let value = lines.find_map(|line| line.strip_prefix(key)?.strip_prefix(':'))?.trim();
    let mut brackets = [('"', '"'), ('\'', '\''), ('[', ']')].into_iter();
    let inner = brackets.find_map(|(open, close)| value.strip_prefix(open)?.strip_suffix(close));
    Some(inner.unwrap_or(value)).filter(|value| !matches!(*value, "" | "|" | ">" | "|-" | ">-"))
}
