//! Notebooks: Markdown with `acp` code blocks, each optionally followed by an `output` block.

use std::ops::Range;
use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use crate::syntax::Source;

pub struct Cell {
    /// The words after `acp` on the opening fence.
    pub marks: Vec<String>,
    pub code: String,
    /// Of the first line of code.
    pub line: usize,
    /// The block in the notebook, with its fences.
    pub range: Range<usize>,
    /// What was recorded, and where its block ends.
    pub output: Option<(String, usize)>,
    /// What each line of the block begins with, inside a list or quotation.
    pub margin: String,
}

/// Statements to run.
#[derive(Clone)]
pub struct Code {
    pub source: Source,
    /// The cell shows an error or a false assertion on purpose.
    pub must_fail: bool,
}

impl Cell {
    pub fn has(&self, mark: &str) -> bool {
        self.marks.iter().any(|own| own == mark)
    }

    /// What follows `name=` among the marks.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.marks.iter().find_map(|mark| mark.strip_prefix(name)?.strip_prefix('='))
    }

    /// Where the block ends, or its output if it has any.
    pub fn end(&self) -> usize {
        self.output.as_ref().map_or(self.range.end, |(_, end)| *end)
    }

    pub fn code_in(&self, path: &Path) -> Code {
        Code {
            source: Source::new(&self.code).in_file(path).starting_at_line(self.line),
            must_fail: self.has("fails"),
        }
    }
}

pub fn is_notebook(path: &Path) -> bool {
    matches!(super::extension(path).as_str(), "md" | "markdown")
}

/// The cells of a notebook, or a script as one cell.
pub fn code_of(text: &str, path: &Path) -> Vec<Code> {
    match is_notebook(path) {
        true => cells(text).iter().map(|cell| cell.code_in(path)).collect(),
        false => vec![Code { source: Source::new(text).in_file(path), must_fail: false }],
    }
}

pub fn cells(text: &str) -> Vec<Cell> {
    let (mut cells, mut events) = (Vec::<Cell>::new(), Parser::new(text).into_offset_iter());
    let (mut line, mut counted) = (1, 0);
    while let Some((event, range)) = events.next() {
        let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = event else { continue };
        let inside = events
            .by_ref()
            .map(|(event, _)| event)
            .take_while(|event| *event != Event::End(TagEnd::CodeBlock));
        let code: String = inside
            .filter_map(|event| {
                if let Event::Text(piece) = event { Some(piece.into_string()) } else { None }
            })
            .collect();
        let mut words = info
            .split(|it: char| it == ',' || it.is_whitespace())
            .filter(|word| !word.is_empty())
            .map(str::to_string);
        match (words.next().unwrap_or_default().to_lowercase().as_str(), cells.last_mut()) {
            ("acp", _) => {
                line += text[counted..range.start].matches('\n').count();
                counted = range.start;
                let before = text[..range.start].rsplit('\n').next().unwrap_or("");
                let margin = before
                    .chars()
                    .map(|character| if matches!(character, '>' | '\t') { character } else { ' ' })
                    .collect();
                cells.push(Cell {
                    marks: words.collect(),
                    code,
                    line: line + 1,
                    range,
                    output: None,
                    margin,
                });
            }
            ("output", Some(cell))
                if cell.output.is_none()
                    && text[cell.range.end..range.start]
                        .chars()
                        .all(|it| it == '>' || it.is_whitespace()) =>
            {
                cell.output = Some((code, range.end));
            }
            _ => {}
        }
    }
    cells
}

/// The first heading or comment.
pub fn title(text: &str) -> &str {
    text.lines().find_map(|line| line.strip_prefix("# ")).unwrap_or("acplab").trim()
}

/// A code block whose fence is longer than any run of backticks in it.
pub fn fenced(info: &str, content: &str) -> String {
    let longest = content.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{info}\n{content}{fence}\n")
}
