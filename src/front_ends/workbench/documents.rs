//! Notebooks as the page holds them: a list of notes and cells.

use std::path::Path;

use pulldown_cmark::{Event, Parser};
use serde::{Deserialize, Serialize};

use super::cells::Stopped;
use super::files::Shelf;
use crate::base::encoding;
use crate::language::host;
use crate::language::syntax::Outcome;
use crate::session::course::{Exercise, Fresh};
use crate::session::picture::escape_xml;
use crate::session::render::notes::Images;
use crate::session::{notebook, render};
use crate::systems::formats;

/// Stands for a cell among the notes. No note can produce it, since their HTML stays text.
const CELL: &str = "<hr data-cell>";
const BETWEEN_BLOCKS: &str = "\n```acp\n```\n\n";
/// Keeps two notes apart in Markdown, and no reader sees it.
const BETWEEN_NOTES: &str = "<!-- -->";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Block {
    Note {
        text: String,
    },
    Code {
        text: String,
        marks: Vec<String>,
        #[serde(default, skip_serializing)]
        #[cfg_attr(test, ts(optional))]
        stopped: Option<Stopped>,
    },
}

impl Block {
    fn code(text: &str, marks: Vec<String>) -> Block {
        Block::Code { text: text.trim_end().to_string(), marks, stopped: None }
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Document {
    title: String,
    blocks: Vec<Block>,
    /// Only of an exercise that has variants.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    variant: Option<ShownVariant>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ShownVariant {
    /// Empty until the student has given one.
    id: String,
    /// The id of the next one, if this is a drill.
    next: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Listed {
    path: String,
    title: String,
    /// The text of an exercise, by which answers to it are marked.
    task: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Notes {
    /// Of each block; empty for a cell.
    pub html: Vec<String>,
    title: Option<String>,
}

pub fn is_exercise(path: &str, text: &str) -> bool {
    notebook::is_notebook(path.as_ref()) && Exercise::is_among(&notebook::cells(text))
}

pub fn can_be_opened(path: &str) -> bool {
    notebook::is_notebook(path.as_ref()) || formats::extension(path.as_ref()) == "acp"
}

pub fn catalogue(shelf: &Shelf) -> Vec<Listed> {
    let listed = |path: &String| {
        let text = shelf.text(path).ok()?;
        let is_task = has_fence_with_check(&text) && is_exercise(path, &text);
        let title = title(path, &text);
        Some(Listed { path: path.clone(), title, task: is_task.then_some(text) })
    };
    shelf.paths().filter(|path| can_be_opened(path)).filter_map(listed).collect()
}

/// The page starts no sooner than it has the catalogue, and this spares parsing most notebooks.
fn has_fence_with_check(text: &str) -> bool {
    let is_fence = |line: &&str| line.contains("```") || line.contains("~~~");
    text.lines().filter(is_fence).any(|line| line.contains("check"))
}

fn title(path: &str, text: &str) -> String {
    let path = Path::new(path);
    let heading = notebook::is_notebook(path).then(|| render::notes::title(text)).flatten();
    heading.unwrap_or_else(|| path.file_name().unwrap_or_default().to_string_lossy().into_owned())
}

/// A file of the shelf. Of an exercise, this is what the student may see.
pub fn open(path: &str, text: &str, student: Option<&str>, fresh: &Fresh) -> Outcome<Document> {
    if !is_exercise(path, text) {
        return Ok(document(path, text));
    }
    let exercise = Exercise::read(text, file_name(path))?.for_student(student, fresh)?;
    let mut document = document(path, &exercise.handout);
    if let Some(variant) = exercise.variant {
        let next = variant.is_drill.then(|| variant.next_id());
        let id = if variant.is_sample { String::new() } else { variant.id };
        // An example could be taken for the student's own task.
        if variant.is_sample {
            document.blocks = vec![Block::Note { text: format!("# {}", document.title) }];
        }
        document.variant = Some(ShownVariant { id, next });
    }
    Ok(document)
}

pub fn file_name(path: &str) -> &Path {
    Path::new(path).file_name().unwrap_or_default().as_ref()
}

/// A file of the user's, in any common encoding.
pub fn read(name: &str, bytes: &[u8]) -> Outcome<Document> {
    let text = encoding::decode(bytes).map_err(|error| host::malformed(name.as_ref(), error))?;
    let text = match notebook::is_jupyter(name.as_ref()) {
        true => notebook::markdown(&text, name.as_ref())?,
        false => text.replace("\r\n", "\n"),
    };
    Ok(document(name, &text))
}

fn document(path: &str, text: &str) -> Document {
    let blocks = match notebook::is_notebook(path.as_ref()) {
        true => blocks(&notebook::jupyter::with_attachments_inside(text)),
        false => vec![Block::code(text, Vec::new())],
    };
    Document { title: title(path, text), blocks, variant: None }
}

/// Recorded replies are left out, since the page runs every cell.
pub fn blocks(markdown: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut done = 0;
    for cell in notebook::cells(markdown) {
        blocks.extend(notes_in(&markdown[done..cell.range.start]));
        done = cell.end();
        blocks.push(Block::code(&cell.code, cell.marks));
    }
    blocks.extend(notes_in(&markdown[done..]));
    blocks
}

/// The comments that divide prose, ours and those about Jupyter's cells, belong to no note.
fn notes_in(prose: &str) -> Vec<Block> {
    let is_ours =
        |event: &Event| matches!(event, Event::Html(line) if line.trim() == BETWEEN_NOTES);
    let events = prose.contains(BETWEEN_NOTES).then(|| Parser::new(prose).into_offset_iter());
    let ours =
        events.into_iter().flatten().filter(|(event, _)| is_ours(event)).map(|(_, range)| range);
    let jupyters = notebook::jupyter::comments(prose).into_iter().map(|(range, _)| range);
    let mut gaps = Vec::from_iter(ours.chain(jupyters));
    gaps.sort_by_cached_key(|gap| gap.start);
    gaps.push(prose.len()..prose.len());
    let mut done = 0;
    let note = |gap: std::ops::Range<usize>| {
        let text = &prose[std::mem::replace(&mut done, gap.end)..gap.start];
        // The margin of a cell inside a quotation is no note.
        let text = text.trim_start_matches('\n').trim_end_matches(['\n', ' ', '\t']);
        (!notebook::is_blank(text)).then(|| Block::Note { text: text.to_string() })
    };
    gaps.into_iter().filter_map(note).collect()
}

pub fn fenced_cell(code: &str, marks: &[String]) -> String {
    let words = ["acp"].into_iter().chain(marks.iter().map(String::as_str));
    notebook::fenced(&Vec::from_iter(words).join(" "), &format!("{}\n", code.trim_end()))
}

/// A note as Markdown that ends where the note does: a fence that it leaves open is closed, and a
/// cell that was typed into it stays text.
pub fn sealed_note(text: &str) -> String {
    let mut note = format!("{text}\n");
    for cell in notebook::cells(&note).iter().rev() {
        let info = note[cell.range.start..].find(|it| !matches!(it, '`' | '~'));
        note.insert_str(cell.range.start + info.unwrap_or(0), "text ");
    }
    let is_closed = |note: &str| !notebook::cells(&format!("{note}\n```acp\n```\n")).is_empty();
    let ends = ["", "```\n", "~~~\n", "-->\n"].map(|end| format!("{note}{end}"));
    ends.into_iter().find(|it| is_closed(it)).unwrap_or_else(|| notebook::fenced("text", &note))
}

/// `cell` gives the Markdown for the code and marks of a cell, unless it is left out.
pub fn markdown(
    blocks: &[Block],
    cell: &mut dyn FnMut(&str, &[String]) -> Option<String>,
) -> String {
    let mut pieces = Vec::new();
    let mut is_after_note = false;
    for block in blocks {
        match block {
            Block::Note { text } => {
                pieces.extend(is_after_note.then(|| format!("{BETWEEN_NOTES}\n")));
                pieces.push(sealed_note(text));
                is_after_note = true;
            }
            Block::Code { text, marks, .. } => {
                pieces.extend(cell(text, marks).inspect(|_| is_after_note = false));
            }
        }
    }
    pieces.join("\n")
}

/// Without replies.
pub fn write(blocks: &[Block]) -> String {
    markdown(blocks, &mut |text, marks| Some(fenced_cell(text, marks)))
}

/// All notes are read as one text, so that a footnote may be in another note than its mark.
pub fn notes(blocks: &[Block], image: &mut Images) -> Notes {
    let pieces = blocks.iter().map(|block| match block {
        Block::Note { text } => sealed_note(text),
        Block::Code { .. } => String::new(),
    });
    let pieces = Vec::from_iter(pieces);
    let markdown = pieces.join(BETWEEN_BLOCKS);
    let notes = render::notes::unrun(&markdown, CELL, image);
    let title = render::notes::title(&markdown);
    let mut html = Vec::from_iter(notes.body.split(CELL).map(str::to_string));
    let mut faults = notes.faults.iter().peekable();
    let mut end = 0;
    for (piece, html) in pieces.iter().zip(&mut html) {
        end += piece.len() + BETWEEN_BLOCKS.len();
        while let Some(fault) = faults.next_if(|fault| fault.range.start < end) {
            *html +=
                &format!("<p class=\"note-fault\">warning: {}</p>\n", escape_xml(&fault.message));
        }
    }
    // Footnotes come last, and a cell shows none.
    let last_note = blocks.iter().rposition(|block| matches!(block, Block::Note { .. }));
    if let Some([note, cells @ ..]) = last_note.and_then(|at| html.get_mut(at..)) {
        note.extend(cells.iter_mut().map(std::mem::take));
    }
    Notes { html, title }
}
