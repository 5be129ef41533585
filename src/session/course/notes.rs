//! What a student is told about the lines of their files.

use std::ops::RangeInclusive;

use crate::base::markup::{Line, Style, counted};
use crate::language::syntax::{Diagnostic, Look, Severity, Source, Span};

/// The notes that do not fit into so many lines get one line each.
const MAX_DETAILED_LINES: usize = 40;
const MAX_NOTES: usize = 100;
const MAX_LABELS: usize = 12;

#[derive(Clone, Default)]
pub struct Notes {
    has_several_files: bool,
    labels: Vec<String>,
    notes: Vec<Note>,
}

#[derive(Clone)]
struct Note {
    brief: Line,
    in_full: Vec<Line>,
}

impl Notes {
    pub fn new(has_several_files: bool) -> Notes {
        Notes { has_several_files, labels: Vec::new(), notes: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.notes.len()
    }

    pub fn truncate(&mut self, count: usize) {
        self.notes.truncate(count);
    }

    pub fn label(&mut self, label: String) {
        if !self.labels.contains(&label) {
            self.labels.push(label);
        }
    }

    /// `Line 3` and the rest of a sentence.
    pub fn about(&mut self, source: &Source, line: usize, rest: &str) {
        let brief = text![self.place(source, line..=line), " ", rest];
        self.notes.push(Note { in_full: vec![brief.clone()], brief });
    }

    /// With `is_tail`, the lines are the end of a statement that was read without them.
    pub fn error(&mut self, lines: &Source, error: &Diagnostic, is_tail: bool) {
        let numbered = lines.text.lines().zip(lines.first_line..);
        let code =
            numbered.filter(|(text, _)| !matches!(text.trim().chars().next(), None | Some('#')));
        let numbers = Vec::from_iter(code.map(|(_, number)| number));
        let first = numbers.first().copied().unwrap_or(lines.first_line);
        let last = numbers.last().copied().unwrap_or(first);
        let verb = if last > first { "were" } else { "was" };
        let whole =
            if is_tail { " of the statement above, and the rest of that was read" } else { "" };
        let heading = format!("{} {verb} left out{whole}:", self.place(lines, first..=last));
        let brief = text![heading.as_str(), " ", error.message.lines().next().unwrap_or_default()];
        let in_full = [vec![heading.into()], rendered(error, Severity::Error)].concat();
        self.notes.push(Note { brief, in_full });
    }

    pub fn warning(&mut self, warning: &Diagnostic, statement: &Span) {
        let place = self.place(&statement.source, statement.line()..=statement.line());
        let brief = text![place, ": ", warning.message.lines().next().unwrap_or_default()];
        self.notes.push(Note { brief, in_full: rendered(warning, Severity::Warning) });
    }

    /// Such as why a proof is wrong.
    pub fn reply(&mut self, statement: &Span, in_full: Vec<Line>) {
        let place = self.place(&statement.source, statement.line()..=statement.line());
        let brief = text![place, ": ", in_full.first().cloned().unwrap_or_default()];
        self.notes.push(Note { brief, in_full });
    }

    pub fn lines(self) -> Vec<Line> {
        let mut lines = Vec::new();
        if !self.labels.is_empty() {
            let shown = self.labels.iter().take(MAX_LABELS).map(|it| text![format!("`{it}`")]);
            let more = if self.labels.len() > MAX_LABELS { ", and more." } else { "." };
            lines.push(text!["Taken as labels of your answers: ", Line::join(shown, ", "), more]);
        }
        let untold = self.notes.len().saturating_sub(MAX_NOTES);
        for Note { brief, in_full } in self.notes.into_iter().take(MAX_NOTES) {
            if lines.len() + in_full.len() <= MAX_DETAILED_LINES {
                lines.extend(in_full);
            } else {
                lines.push(brief);
            }
        }
        if untold > 0 {
            lines.push(Style::Dim.of(format!("… and {}", counted(untold, "more note"))));
        }
        lines
    }

    /// `Line 3`, or `Lines 3 to 5 of first.acp`.
    fn place(&self, source: &Source, lines: RangeInclusive<usize>) -> String {
        let file = source.name.as_ref().filter(|_| self.has_several_files);
        let wholes =
            source.cell.map(|number| format!("cell {number}")).into_iter().chain(file.cloned());
        let file = String::from_iter(wholes.map(|whole| format!(" of {whole}")));
        match lines.into_inner() {
            (first, last) if first == last => format!("Line {first}{file}"),
            (first, last) => format!("Lines {first} to {last}{file}"),
        }
    }
}

pub fn rendered(diagnostic: &Diagnostic, severity: Severity) -> Vec<Line> {
    diagnostic.render(severity, Look::Plain).lines().map(Line::from).collect()
}
