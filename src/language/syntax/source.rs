//! Input text, and places in it.

use std::cell::OnceCell;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Name;
use crate::base::encoding::plain;

#[derive(Debug, Clone, Default)]
pub struct Source {
    /// The file's name in messages. What is typed at the prompt has none.
    pub name: Option<String>,
    pub text: String,
    /// More than 1 for a cell of a notebook.
    pub first_line: usize,
    /// The number of the cell, where cells stand apart and each counts its lines from 1.
    pub cell: Option<usize>,
    /// What file names in the text are relative to.
    pub folder: PathBuf,
    /// The prelude module that this text is.
    pub module: Option<Name>,
    line_starts: OnceCell<Vec<usize>>,
}

impl Source {
    pub fn new(text: &str) -> Source {
        Source { text: plain_outside_quotes(text), first_line: 1, ..Source::default() }
    }

    pub fn in_file(mut self, path: &Path) -> Source {
        let is_input = path.as_os_str() == "-";
        self.name = Some(if is_input { "input".to_string() } else { path.display().to_string() });
        self.folder = path.parent().map(Path::to_path_buf).unwrap_or_default();
        self
    }

    pub fn starting_at_line(mut self, line: usize) -> Source {
        self.first_line = line;
        self
    }

    pub fn in_cell(mut self, number: usize) -> Source {
        self.cell = Some(number);
        self
    }

    /// Other text that stands in for this one, from its `line` on.
    pub fn rewritten(&self, text: &str, line: usize) -> Source {
        Source {
            name: self.name.clone(),
            folder: self.folder.clone(),
            first_line: line,
            cell: self.cell,
            ..Source::new(text)
        }
    }

    /// The number of the line that holds this offset, and where that line starts.
    pub fn line_at(&self, offset: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let index = starts.partition_point(|&start| start <= offset) - 1;
        (self.first_line + index, starts[index])
    }
}

/// Undoes what word processors do to code. Quoted text is spared, since it may be a file's name.
fn plain_outside_quotes(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if text.is_ascii() {
        return text;
    }
    let mut result = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let straight_quotes_pair_up = line.matches('"').count().is_multiple_of(2);
        for (index, piece) in line.split_inclusive('"').enumerate() {
            if index % 2 == 1 && straight_quotes_pair_up {
                result.push_str(piece)
            } else {
                result.push_str(&plain(piece))
            }
        }
    }
    result
}

#[derive(Clone)]
pub struct Span {
    pub source: Rc<Source>,
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(source: &Rc<Source>, range: Range<usize>) -> Span {
        Span { source: source.clone(), start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.range()]
    }

    pub fn line(&self) -> usize {
        self.source.line_at(self.start as usize).0
    }

    /// `file:line:`
    pub fn place(&self) -> String {
        format!("{}:{}:", self.source.name.as_deref().unwrap_or("input"), self.line())
    }

    /// In characters, from 1.
    pub fn column(&self) -> usize {
        let (_, line_start) = self.source.line_at(self.start as usize);
        self.source.text[line_start..self.start as usize].chars().count() + 1
    }

    /// From the start of this span to the end of `last`.
    pub fn to(&self, last: &Span) -> Span {
        Span { source: self.source.clone(), start: self.start, end: last.end.max(self.end) }
    }

    /// This span's text with some of its parts, given in order, replaced.
    pub fn text_with(&self, replacements: &[(Span, String)]) -> String {
        let (mut text, mut done) = (String::new(), self.start as usize);
        for (part, replacement) in replacements {
            text += &self.source.text[done..part.start as usize];
            text += replacement;
            done = part.end as usize;
        }
        text + &self.source.text[done..self.end as usize]
    }
}

impl fmt::Debug for Span {
    /// Leaves the place out, so that two trees print alike exactly when they have the same shape.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("_")
    }
}
