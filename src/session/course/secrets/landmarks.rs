//! The places in a notebook where a solution may begin or end.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::labels;
use crate::session::course::exercise::{REFERENCE, SOLUTION, WRONG};
use crate::session::notebook::around;

/// No label is longer, with its tags.
const LABEL_BYTES: usize = 200;

pub struct Landmark {
    pub range: Range<usize>,
    pub kind: Kind,
    /// The place among the landmarks of the innermost `<details>` around it.
    pub within: Option<usize>,
}

pub enum Kind {
    Heading {
        level: usize,
        text: String,
    },
    /// `**Solution.**` The range runs to the end of the list item, quotation or notebook.
    Lead(String),
    /// A rule, or a lead such as `**Exercise 2.**`
    Break,
    /// The range is the whole element.
    Details {
        summary: String,
    },
    /// A block that is marked `solution` or `wrong`, whether or not Markdown takes it for a cell.
    Attempt,
    /// Likewise.
    Reference,
}

/// In order. Comments must be blank.
pub fn landmarks(text: &str) -> Vec<Landmark> {
    let mut finder = Finder { text, found: Vec::new(), fenced: Vec::new(), spans: Vec::new() };
    finder.read_prose();
    finder.read_fences();
    finder.read_details();
    let mut found = finder.found;
    found.sort_by_cached_key(|it| it.range.start);
    let mut open = Vec::<usize>::new();
    for index in 0..found.len() {
        let start = found[index].range.start;
        while open.pop_if(|last| found[*last].range.end <= start).is_some() {}
        found[index].within = open.last().copied();
        if matches!(found[index].kind, Kind::Details { .. }) {
            open.push(index);
        }
    }
    found
}

struct Finder<'a> {
    text: &'a str,
    found: Vec<Landmark>,
    /// The fenced blocks, and the code within lines.
    fenced: Vec<Range<usize>>,
    spans: Vec<Range<usize>>,
}

impl Finder<'_> {
    fn add(&mut self, range: Range<usize>, kind: Kind) {
        self.found.push(Landmark { range, kind, within: None });
    }

    fn read_prose(&mut self) {
        let text = self.text;
        // Markdown does not look into HTML, but a reader does.
        let without_html = text.replace('<', "%");
        let options = Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES;
        let mut container_ends = Vec::new();
        let mut begins_block = false;
        // Of the last piece of text, in this block.
        let mut written = 0;
        for (event, range) in Parser::new_ext(&without_html, options).into_offset_iter() {
            let is_first = std::mem::take(&mut begins_block);
            match event {
                Event::Start(Tag::Heading { level, .. }) => {
                    let text = plain(&text[range.clone()]);
                    self.add(range, Kind::Heading { level: level as usize, text });
                }
                Event::Rule => self.add(range, Kind::Break),
                Event::Start(Tag::Paragraph) => begins_block = true,
                Event::Start(Tag::Item | Tag::BlockQuote(_) | Tag::FootnoteDefinition(_)) => {
                    container_ends.push(range.end);
                    begins_block = true;
                }
                Event::End(TagEnd::Item | TagEnd::BlockQuote(_) | TagEnd::FootnoteDefinition) => {
                    container_ends.pop();
                }
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) => self.fenced.push(range),
                Event::Code(_) => self.spans.push(range),
                Event::Text(_) | Event::Start(Tag::Strong | Tag::Emphasis) => {
                    let is_text = matches!(event, Event::Text(_));
                    let gap = text.get(written..range.start).unwrap_or("");
                    let follows_sentence =
                        text[..written].trim_end().ends_with(['.', '?', '!', '>']);
                    let may_lead = match is_text {
                        true => follows_sentence && gap.contains('\n'),
                        false => follows_sentence || gap.contains('\n'),
                    };
                    if is_first || may_lead {
                        let end = container_ends.last().copied().unwrap_or(text.len());
                        self.read_lead(range.start..end, is_first);
                    }
                    if is_text {
                        written = range.end;
                    }
                }
                _ => {}
            }
        }
    }

    fn read_lead(&mut self, range: Range<usize>, begins_block: bool) {
        let is_in_heading = self.found.last().is_some_and(|last| {
            matches!(last.kind, Kind::Heading { .. }) && last.range.contains(&range.start)
        });
        let is_in_code = self.fenced.last().is_some_and(|last| last.contains(&range.start));
        let written = beginning(&self.text[range.start..]).lines().next().unwrap_or("");
        let line = without_tags(written);
        let Some((label, is_emphasised)) = lead(line.trim()) else { return };
        let is_sentence = begins_block || !label.starts_with(char::is_lowercase);
        if is_in_heading || is_in_code || !is_sentence || written.contains("<summary") {
            return;
        }
        if labels::is_bare_label(label) || is_emphasised && labels::is_label(label) {
            self.add(range, Kind::Lead(label.to_string()));
        } else if is_emphasised && labels::begins_passage(label) {
            self.add(range.start..range.start, Kind::Break);
        }
    }

    /// Line by line, since a fence that is indented or follows a tag is none to Markdown.
    fn read_fences(&mut self) {
        let text = self.text;
        let mut start = 0;
        while let Some(line) = text[start..].split_inclusive('\n').next() {
            let mut next = start + line.len();
            if let Some((offset, fence, kind)) = secret_fence(line) {
                let opening = start + offset;
                let end = match around(&self.fenced, opening) {
                    Some(block) if block.start < start => None,
                    Some(block) => Some(block.end),
                    None => Some(
                        text[next..].find(fence).map_or(text.len(), |at| next + at + fence.len()),
                    ),
                };
                if let Some(end) = end {
                    self.add(opening..end, kind);
                    next = next.max(end);
                }
            }
            start = next;
        }
    }

    fn read_details(&mut self) {
        let text = self.text.to_ascii_lowercase();
        let mut open = Vec::new();
        for (start, _) in text.match_indices('<') {
            let tag = &text[start + 1..];
            if around(&self.fenced, start).or(around(&self.spans, start)).is_some() {
                continue;
            }
            if let Some(inside) = tag.strip_prefix("details") {
                open.push(self.found.len());
                let head = beginning(inside);
                let head = head.split("<details").next().unwrap_or(head);
                let summary = head.find("<summary").map_or(String::new(), |at| {
                    let length = head[at..].find("</").unwrap_or(head.len() - at);
                    let length = head[at..].find("</summary").unwrap_or(length);
                    plain(&self.text[start + "<details".len() + at..][..length])
                });
                self.add(start..text.len(), Kind::Details { summary });
            } else if tag.starts_with("/details")
                && let Some(index) = open.pop()
            {
                self.found[index].range.end =
                    start + beginning(tag).find('>').map_or(0, |at| at + 2);
            }
        }
    }
}

fn beginning(text: &str) -> &str {
    &text[..text.floor_char_boundary(LABEL_BYTES)]
}

/// Where the fence is in this line, and the fence.
fn secret_fence(line: &str) -> Option<(usize, &str, Kind)> {
    let at = line.find("```").or(line.find("~~~"))?;
    let info = line[at..].trim_start_matches(['`', '~']);
    if info.contains('`') {
        return None;
    }
    let marks = || info.split(|it: char| ",{}.".contains(it) || it.is_whitespace());
    let has = |role: &str| marks().any(|mark| mark.eq_ignore_ascii_case(role));
    let kind = if has(SOLUTION) || has(WRONG) {
        Kind::Attempt
    } else if has(REFERENCE) {
        Kind::Reference
    } else {
        return None;
    };
    Some((at, &line[at..line.len() - info.len()], kind))
}

/// What stands before the `.` or `:` that sets it off, or alone on the line; and whether it is
/// emphasised.
fn lead(line: &str) -> Option<(&str, bool)> {
    let inside = line.trim_start_matches(['*', '_']);
    let is_emphasised = inside.len() < line.len();
    let label = if is_emphasised {
        let (label, rest) = inside.split_once(['*', '_']).unwrap_or((inside, ""));
        let rest = rest.trim_start_matches(['*', '_', ' ']);
        let is_set_off = label.contains(':')
            || label.ends_with('.')
            || rest.is_empty()
            || rest.starts_with(['.', ':', '(', '-', '–', '—']);
        is_set_off.then_some(label)?
    } else {
        let line = line.trim_start_matches([':', '!', ' ']);
        line.split(':').next()?.split(". ").next()?
    };
    let is_prose = !label.contains("](") && !label.contains(['`', '$', '?']);
    is_prose.then_some((label.trim_end_matches(['.', ':', ' ']), is_emphasised))
}

fn without_tags(text: &str) -> String {
    let mut pieces = text.split('<');
    let first = pieces.next().unwrap_or("");
    let others = pieces.map(|piece| piece.split_once('>').map_or(piece, |(_, after)| after));
    [first].into_iter().chain(others).collect()
}

/// A heading or a summary without its markup.
fn plain(written: &str) -> String {
    let text = without_tags(beginning(written));
    let text = text.split("{#").next().unwrap_or("");
    let text = text.trim_matches(|it: char| it.is_whitespace() || "#=-*_".contains(it));
    Vec::from_iter(text.split_whitespace()).join(" ")
}
