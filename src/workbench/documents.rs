//! Notebooks as the page holds them: a list of notes and cells.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::files::Memory;
use crate::course::Exercise;
use crate::formats::{self, notebook};
use crate::render::notes::Images;
use crate::syntax::Outcome;
use crate::{encoding, host, render};

/// Stands for a cell among the notes. No note can produce it, since their HTML stays text.
const CELL: &str = "<hr data-cell>";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Block {
    Note { text: String },
    Code { text: String, marks: Vec<String> },
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    Notebook,
    Script,
}

#[derive(Serialize)]
pub struct Document {
    title: String,
    blocks: Vec<Block>,
}

#[derive(Serialize)]
pub struct Listed {
    path: String,
    title: String,
    is_exercise: bool,
}

pub fn is_exercise(path: &str, text: &str) -> bool {
    notebook::is_notebook(path.as_ref()) && Exercise::is_among(&notebook::cells(text))
}

pub fn can_be_opened(path: &str) -> bool {
    notebook::is_notebook(path.as_ref()) || formats::extension(path.as_ref()) == "acp"
}

pub fn catalogue(memory: &Memory) -> Vec<Listed> {
    let paths = memory.shelved_paths().into_iter().filter(|path| can_be_opened(path));
    let listed = |path: String| {
        let text = memory.shelved(&path).ok()?;
        let is_exercise = has_fence_with_check(&text) && is_exercise(&path, &text);
        Some(Listed { title: title(&path, &text), is_exercise, path })
    };
    paths.filter_map(listed).collect()
}

/// The page starts no sooner than it has the catalogue, and this spares parsing most notebooks.
fn has_fence_with_check(text: &str) -> bool {
    let is_fence = |line: &&str| line.contains("```") || line.contains("~~~");
    text.lines().filter(is_fence).any(|line| line.contains("check"))
}

fn title(path: &str, text: &str) -> String {
    let path = Path::new(path);
    let has_heading = notebook::is_notebook(path) && text.lines().any(|it| it.starts_with("# "));
    match path.file_name() {
        Some(name) if !has_heading => name.to_string_lossy().into_owned(),
        _ => notebook::title(text).to_string(),
    }
}

/// A file of the shelf. Of an exercise, this is what a student may see.
pub fn open(path: &str, text: &str) -> Outcome<Document> {
    Ok(match is_exercise(path, text) {
        true => document(path, &Exercise::read(text, path.as_ref())?.handout),
        false => document(path, text),
    })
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
        true => blocks(text),
        false => vec![Block::Code { text: text.trim_end().to_string(), marks: Vec::new() }],
    };
    Document { title: title(path, text), blocks }
}

/// Recorded replies are left out, since the page runs every cell.
pub fn blocks(markdown: &str) -> Vec<Block> {
    let note = |text: &str| {
        // The margin of a cell inside a quotation is no note.
        let text = text.trim_start_matches('\n').trim_end_matches(['\n', ' ', '\t']);
        let is_empty = text.chars().all(|it| it == '>' || it.is_whitespace());
        (!is_empty).then(|| Block::Note { text: text.to_string() })
    };
    let mut blocks = Vec::new();
    let mut done = 0;
    for cell in notebook::cells(markdown) {
        blocks.extend(note(&markdown[done..cell.range.start]));
        done = cell.end();
        blocks.push(Block::Code { text: cell.code.trim_end().to_string(), marks: cell.marks });
    }
    blocks.extend(note(&markdown[done..]));
    blocks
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

/// Without replies.
pub fn write(blocks: &[Block], format: Format) -> String {
    let pieces = blocks.iter().map(|block| match (block, format) {
        (Block::Note { text }, Format::Notebook) => sealed_note(text),
        (Block::Code { text, marks }, Format::Notebook) => fenced_cell(text, marks),
        (Block::Note { text }, Format::Script) => commented(text),
        // A script stops at an error.
        (Block::Code { text, marks }, _) if marks.iter().any(|it| it == "fails") => commented(text),
        (Block::Code { text, .. }, Format::Script) => format!("{}\n", text.trim_end()),
    });
    Vec::from_iter(pieces).join("\n")
}

fn commented(text: &str) -> String {
    text.lines().map(|line| format!("{}\n", format!("# {line}").trim_end())).collect()
}

/// The HTML of each block, empty for a cell. All notes are read as one text, so that a footnote
/// may be in another note than its mark.
pub fn notes(blocks: &[Block], image: &mut Images) -> Vec<String> {
    let pieces = blocks.iter().map(|block| match block {
        Block::Note { text } => sealed_note(text),
        Block::Code { .. } => String::new(),
    });
    let markdown = Vec::from_iter(pieces).join("\n```acp\n```\n\n");
    let html = render::markdown_html(&markdown, CELL, image);
    html.split(CELL).map(str::to_string).collect()
}
