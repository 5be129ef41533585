//! Diagnostics as text, in the style of rustc.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Span};
use crate::base::markup::{Line, RECORDED_WIDTH, printable};

/// Of a place that covers more lines, only the first is shown.
const MAX_LINES: usize = 4;
/// Of a longer line, only so many bytes around the place are shown.
const CONTEXT_BYTES: usize = 400;
const WIDEST_INPUT: usize = 140;
/// The columns before the text of a title, and of a note.
const TITLE_MARGIN: usize = "warning: ".len();
const NOTE_MARGIN: usize = "1234 = help: ".len();

#[derive(Clone, Copy)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Coloured,
    Plain,
    /// Without file names and line numbers, which change when a notebook is moved or edited.
    Recorded,
    /// Under the cell of this number, which therefore needs no name.
    UnderCell(usize),
}

impl Diagnostic {
    /// Ends in a line break.
    pub fn render(&self, severity: Severity, look: Look) -> String {
        self.render_within(severity, look, RECORDED_WIDTH)
    }

    /// With a width of `usize::MAX`, only a very long line of the input is cut.
    pub fn render_within(&self, severity: Severity, look: Look, width: usize) -> String {
        let fitted = |text: &str, margin: usize| {
            let lines = Line::from(printable(text)).wrapped(width.saturating_sub(margin));
            Vec::from_iter(lines.iter().map(|line| line.to_string().trim_start().to_string()))
                .join("\n")
        };
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let is_near = |first: &Span, next: &Span| {
            std::rc::Rc::ptr_eq(&first.source, &next.source)
                && first.line() == next.line()
                && first.range().start.abs_diff(next.range().start) < CONTEXT_BYTES
        };
        let neighbours = self.places.chunk_by(|first, next| is_near(&first.0, &next.0));
        let snippets = neighbours.enumerate().map(|(index, it)| snippet(it, index == 0, look));
        let notes = self.notes.iter().map(|note| Level::NOTE.message(fitted(note, NOTE_MARGIN)));
        let helps = self.helps.iter().map(|help| Level::HELP.message(fitted(help, NOTE_MARGIN)));
        let title = level.primary_title(fitted(&self.message, TITLE_MARGIN));
        let group = Group::with_title(title).elements(snippets).elements(notes).elements(helps);
        let renderer = if look == Look::Coloured { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(width.min(WIDEST_INPUT)).render(&[group]) + "\n"
    }
}

/// The input around some places that are near each other. With `has_fault`, the first is the fault.
fn snippet(places: &[(Span, String)], has_fault: bool, look: Look) -> Snippet<'_, Annotation<'_>> {
    let source = &places[0].0.source;
    let text = source.text.as_str();
    let ranges = Vec::from_iter(places.iter().map(|(span, _)| shown_part(span)));
    let first = ranges.iter().map(|it| it.start).min().unwrap_or(0);
    let last = ranges.iter().map(|it| it.end).max().unwrap_or(0);
    let (line, line_start) = source.line_at(first);
    let line_end = text[last..].find('\n').map_or(text.len(), |at| last + at);
    let start = text.ceil_char_boundary(line_start.max(first.saturating_sub(CONTEXT_BYTES)));
    let end = text.floor_char_boundary(line_end.min(last + CONTEXT_BYTES));
    let path = match (look, source.cell) {
        (Look::Recorded, _) => None,
        (Look::UnderCell(shown), Some(cell)) if cell == shown => None,
        (_, Some(cell)) => Some(format!("cell {cell}")),
        (_, None) => source.name.as_deref().map(printable),
    };
    let line = if look == Look::Recorded { 1 } else { line };
    let mut snippet = Snippet::source(without_controls(&text[start..end])).line_start(line);
    for (nth, ((_, label), range)) in places.iter().zip(ranges).enumerate() {
        let is_fault = has_fault && nth == 0;
        let kind = if is_fault { AnnotationKind::Primary } else { AnnotationKind::Context };
        let mark = kind.span(range.start - start..range.end - start);
        snippet = snippet.annotation(mark.label((!label.is_empty()).then(|| printable(label))));
    }
    snippet.path(path)
}

fn shown_part(span: &Span) -> std::ops::Range<usize> {
    let (text, start) = (span.text(), span.range().start);
    let is_long = text.lines().nth(MAX_LINES).is_some();
    let length = if is_long { text.find('\n').unwrap_or(0) } else { text.len() };
    start..start + text.floor_char_boundary(length.min(CONTEXT_BYTES))
}

/// Keeps every offset. The renderer deals with the ASCII controls itself.
fn without_controls(text: &str) -> String {
    text.replace(|character: char| character.is_control() && !character.is_ascii(), "¿")
}
