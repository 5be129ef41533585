//! Notebooks: Markdown with `acp` code blocks, each optionally followed by an `output` block.

mod fences;
pub mod jupyter;
#[cfg(test)]
mod tests;
mod unrun;
mod update;

use std::ops::Range;
use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, OffsetIter, Parser, Tag};

use crate::language::host::malformed;
use crate::language::syntax::{Outcome, Source};
use crate::systems::formats;
use fences::Fence;
pub use fences::{OPTION, ROLES};
use jupyter::Document;
pub use unrun::{Unrun, unrun};
pub use update::{Change, open_fence, updated};

/// What an output block without a mark was recorded in.
pub const FIRST_WORDING: u32 = 1;
const WORDING_MARK: &str = "wording=";

#[derive(Clone)]
pub struct Cell {
    /// The words after `acp` on the opening fence.
    pub marks: Vec<String>,
    pub code: String,
    /// Of the first line of code.
    pub line: usize,
    /// The block in the notebook, with its fences.
    pub range: Range<usize>,
    pub output: Option<Output>,
    /// What each line of the block begins with, inside a list or quotation.
    pub margin: String,
}

#[derive(Clone)]
pub struct Output {
    pub recording: Recording,
    /// The block in the notebook, with its fences.
    pub range: Range<usize>,
}

/// The replies to a cell, as text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Recording {
    pub text: String,
    pub wording: u32,
}

/// Statements to run.
#[derive(Clone)]
pub struct Code {
    pub source: Source,
    /// The cell shows an error or a false assertion on purpose.
    pub must_fail: bool,
}

/// A fenced code block of any language.
struct Block {
    info: String,
    content: String,
    range: Range<usize>,
}

impl Block {
    /// The backticks or tildes that open it.
    fn fence<'a>(&self, text: &'a str) -> &'a str {
        let written = text[self.range.clone()].trim_start();
        let sign = if written.starts_with('~') { '~' } else { '`' };
        &written[..written.len() - written.trim_start_matches(sign).len()]
    }
}

impl Recording {
    /// The mark is on the fence, where no renderer shows it.
    pub fn block(&self) -> String {
        match self.wording {
            FIRST_WORDING => fenced("output", &self.text),
            wording => fenced(&format!("output {WORDING_MARK}{wording}"), &self.text),
        }
    }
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
        self.output.as_ref().map_or(self.range.end, |output| output.range.end)
    }

    pub fn recording(&self) -> Option<&Recording> {
        self.output.as_ref().map(|output| &output.recording)
    }

    pub fn code_in(&self, path: &Path) -> Code {
        Code {
            source: Source::new(&self.code).in_file(path).starting_at_line(self.line),
            must_fail: self.has("fails"),
        }
    }
}

pub fn is_notebook(path: &Path) -> bool {
    is_for_sites(path) || matches!(formats::extension(path).as_str(), "qmd" | "rmd")
}

/// A notebook that a site or a course takes in. Quarto and R Markdown publish their own files.
pub fn is_for_sites(path: &Path) -> bool {
    matches!(formats::extension(path).as_str(), "md" | "markdown" | "ipynb")
}

pub fn is_jupyter(path: &Path) -> bool {
    formats::extension(path) == "ipynb"
}

/// A Jupyter notebook as Markdown; any other text as it is.
pub fn markdown(text: &str, path: &Path) -> Outcome<String> {
    if !is_jupyter(path) {
        return Ok(text.to_string());
    }
    Ok(Document::parse(text).map_err(|error| malformed(path, error))?.markdown())
}

/// A notebook in Markdown, as it is to be written to this file.
pub fn in_form_of(path: &Path, markdown: String) -> String {
    if is_jupyter(path) { Document::from_markdown(&markdown).text() } else { markdown }
}

/// The cells of a notebook of either form, or a script as one cell.
pub fn read_code(text: &str, path: &Path) -> Outcome<Vec<Code>> {
    if !is_notebook(path) {
        return Ok(vec![Code { source: Source::new(text).in_file(path), must_fail: false }]);
    }
    if !is_jupyter(path) {
        return Ok(cells(text).iter().map(|cell| cell.code_in(path)).collect());
    }
    let document = Document::parse(text).map_err(|error| malformed(path, error))?;
    Ok(document.code(path).into_iter().map(|(code, _)| code).collect())
}

/// Where an offset in a notebook's Markdown is in its file, for messages.
pub fn places<'a>(markdown: &'a str, path: &'a Path) -> impl Fn(usize) -> String + 'a {
    let (unit, ends) = match is_jupyter(path) {
        true => ("cell", jupyter::ends_of_cells(markdown)),
        false => ("line", memchr::memchr_iter(b'\n', markdown.as_bytes()).collect()),
    };
    move |at| format!("{}, {unit} {}", path.display(), ends.partition_point(|&end| end < at) + 1)
}

fn blocks(text: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut events = Parser::new(text).into_offset_iter();
    while let Some((event, range)) = events.next() {
        let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = event else { continue };
        blocks.push(Block { info: info.into_string(), content: code_text(&mut events), range });
    }
    blocks
}

/// Reads the code block that has just begun, to its end.
pub fn code_text(events: &mut OffsetIter) -> String {
    let piece = |(event, _)| match event {
        Event::Text(piece) => Some(piece.into_string()),
        _ => None,
    };
    events.map_while(piece).collect()
}

/// The one of these ranges, which are in order, that has this place in it.
pub fn around(ranges: &[Range<usize>], at: usize) -> Option<&Range<usize>> {
    ranges.get(ranges.partition_point(|it| it.end <= at)).filter(|it| it.contains(&at))
}

/// Whether there is nothing but space and the margins of quotations.
pub fn is_blank(text: &str) -> bool {
    text.chars().all(|it| it == '>' || it.is_whitespace())
}

/// Whether it has a cell, even one that is not to be run.
pub fn has_cells(text: &str) -> bool {
    blocks(text).iter().any(|block| !matches!(Fence::of(&block.info, &block.content), Fence::Other))
}

pub fn cells(text: &str) -> Vec<Cell> {
    let mut cells = Vec::<Cell>::new();
    let mut line = 1;
    let mut counted = 0;
    for Block { info, content, range } in blocks(text) {
        let mut words = fences::words(&info);
        let is_output = words.next().is_some_and(|it| it.eq_ignore_ascii_case("output"));
        let follows = |it: &Cell| it.output.is_none() && is_blank(&text[it.range.end..range.start]);
        match (Fence::of(&info, &content), cells.last_mut()) {
            (Fence::Cell { marks, code }, _) => {
                line += text[counted..range.start].matches('\n').count();
                counted = range.start;
                let margin = margin_at(text, range.start);
                cells.push(Cell { marks, code, line: line + 1, margin, range, output: None });
            }
            (_, Some(cell)) if is_output && follows(cell) => {
                let wording = words.find_map(|word| word.strip_prefix(WORDING_MARK)?.parse().ok());
                let recording = Recording {
                    text: content.lines().map(|line| format!("{}\n", line.trim_end())).collect(),
                    wording: wording.unwrap_or(FIRST_WORDING),
                };
                cell.output = Some(Output { recording, range });
            }
            _ => {}
        }
    }
    cells
}

fn margin_at(text: &str, fence: usize) -> String {
    let before = text[..fence].rsplit('\n').next().unwrap_or("");
    before.chars().map(|it| if matches!(it, '>' | '\t') { it } else { ' ' }).collect()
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
