//! Between Markdown and Jupyter's form, without loss.
//!
//! Each has a usual spelling of what both can say. What is left over goes where the other does not
//! show it: from Jupyter into a comment before the cell, and from Markdown into its metadata.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::pieces::{Division, Fields, Piece, WHOLE, comment, comments, divided};
use super::{Document, FAILS, display, is_code, joined, marks, recording, split};
use crate::base::encoding::checksum;
use crate::session::notebook::unrun::EXAMPLE;
use crate::session::notebook::{Cell, Recording, blocks, cells, fenced};

/// Our key in Jupyter's metadata.
const LAYOUT: &str = "acplab";
const GAP: &str = "\n\n";
/// Since this version of the format, cells have ids.
const MINOR_VERSION: u64 = 5;

impl Document {
    pub fn from_markdown(text: &str) -> Document {
        let code = cells(text);
        let Division { pieces, extras, end } = divided(text, &code);
        let mut json = usual_notebook();
        overlay(&mut json, extras);
        let has_ids = json["nbformat_minor"].as_u64().is_none_or(|minor| minor >= MINOR_VERSION);
        let mut ids = FxHashSet::default();
        let cell = |(index, piece): (usize, Piece)| {
            let mut cell = piece.cell(text, index);
            // A cell may have been copied with its comment.
            while !ids.insert(cell["id"].to_string()) {
                cell["id"] = format!("{}-{index}", checksum(&cell["id"].to_string())).into();
            }
            cell.as_object_mut().filter(|_| !has_ids).map(|cell| cell.remove("id"));
            cell
        };
        json["cells"] = pieces.into_iter().enumerate().map(cell).collect();
        if end != "\n" {
            json["metadata"][LAYOUT]["end"] = end.into();
        }
        json.sort_all_objects();
        Document(json)
    }

    pub fn markdown(&self) -> String {
        let mut text = String::new();
        let mut follows_prose = false;
        for (index, cell) in self.cells().iter().enumerate() {
            let layout = &cell["metadata"][LAYOUT];
            let (mut body, mut extras) = spelling(cell);
            if layout["checksum"] == checksum(&(body.clone() + &joined(&cell["source"]))) {
                body = joined(&layout["written"]);
                extras.clear();
            }
            extras.extend(left_over(cell, &usual_cell(cell, index), "source"));
            if !is_code(cell) && (follows_prose || body.is_empty() || !extras.is_empty()) {
                extras.insert("cell_type".into(), cell["cell_type"].clone());
            }
            let before = layout["before"].as_str().filter(|it| it.trim().is_empty());
            text += before.filter(|it| it.contains('\n')).unwrap_or(usual_gap(index));
            text += [comment(extras), body].join("\n").trim_matches('\n');
            follows_prose = !is_code(cell);
        }
        let extras = left_over(&self.0, &usual_notebook(), "cells");
        if !extras.is_empty() {
            text += GAP;
            text += &comment(Fields::from_iter([(WHOLE.to_string(), extras.into())]));
        }
        text + self.0["metadata"][LAYOUT]["end"].as_str().unwrap_or("\n")
    }
}

impl Piece<'_> {
    fn cell(mut self, text: &str, index: usize) -> Value {
        let written = &text[self.range.clone()];
        let source = match self.code {
            Some(cell) => cell.code.strip_suffix('\n').unwrap_or(&cell.code).to_string(),
            None => prose(written, &mut self.extras),
        };
        let recorded = self.code.and_then(Cell::recording).filter(|it| !it.text.is_empty());
        let mut cell = match self.code {
            Some(code) => code_cell(index, &code.marks, recorded),
            None => prose_cell(index),
        };
        let usual = cell.clone();
        overlay(&mut cell, self.extras);
        cell["source"] = split(&source);
        // What the Markdown shows may have been edited since the comment was written.
        if self.code.is_some() && marks(&cell) != marks(&usual) {
            cell["metadata"]["tags"] = usual["metadata"].get("tags").cloned().unwrap_or(json!([]));
        }
        if self.code.is_some() && recording(&cell).text != recording(&usual).text {
            cell["outputs"] = usual["outputs"].clone();
        }
        let (body, _) = spelling(&cell);
        if body != written {
            cell["metadata"][LAYOUT] =
                json!({"written": written, "checksum": checksum(&(body + &source))});
        }
        if self.before != usual_gap(index) {
            cell["metadata"][LAYOUT]["before"] = self.before.into();
        }
        cell
    }
}

/// The usual Markdown of a cell, and what [`prose`] needs to get its source back.
fn spelling(cell: &Value) -> (String, Fields) {
    let source = joined(&cell["source"]);
    let mut extras = Fields::new();
    if is_code(cell) {
        let info = ["acp".to_string()].into_iter().chain(marks(cell)).collect::<Vec<_>>().join(" ");
        let mut body = fenced(&info, &if source.is_empty() { source } else { source + "\n" });
        let recording = recording(cell);
        body.extend((!recording.text.is_empty()).then(|| format!("\n{}", recording.block())));
        return (body.trim_end().to_string(), extras);
    }
    let inner = if source.trim().is_empty() { "" } else { source.trim_matches('\n') };
    let (before, after) = source.split_once(inner).unwrap_or_default();
    let mut body = inner.to_string();
    for example in cells(inner).iter().rev().filter(|_| !inner.contains(EXAMPLE)) {
        let (prose, rest) = body.split_at(example.range.start);
        body = prose.to_string() + &rest.replacen("acp", EXAMPLE, 1);
        extras.insert("spelling".into(), "examples".into());
    }
    if cell["cell_type"] != "markdown" || !keeps_to_itself(&body) {
        body = fenced("text", &format!("{inner}\n")).trim_end().to_string();
        extras.insert("spelling".into(), "fenced".into());
    }
    if inner.len() < source.len() {
        extras.insert("around".into(), json!([before, after]));
    }
    (body, extras)
}

/// Undoes [`spelling`].
fn prose(written: &str, extras: &mut Fields) -> String {
    let inner = match extras.remove("spelling").as_ref().and_then(Value::as_str) {
        Some("examples") => written.replace(EXAMPLE, "acp"),
        Some("fenced") => match blocks(written).as_slice() {
            [only] if only.range.len() >= written.len() => only.content.trim_matches('\n').into(),
            _ => written.to_string(),
        },
        _ => written.to_string(),
    };
    let around = extras.remove("around").unwrap_or_default();
    joined(&around[0]) + &inner + &joined(&around[1])
}

/// Whether prose leaves the cells on both sides of it as they are, and adds none.
fn keeps_to_itself(prose: &str) -> bool {
    let cell = fenced("acp", "");
    let text = format!("{cell}\n{prose}{GAP}{cell}");
    let is_intact = |last: &Cell| last.range.start == text.len() - cell.len();
    matches!(cells(&text).as_slice(), [first, last] if first.output.is_none() && is_intact(last))
        && comments(prose).is_empty()
}

/// The fields, but for one, that are not as usual. Our own layout is spelled out in the Markdown.
fn left_over(actual: &Value, usual: &Value, but: &str) -> Fields {
    let fields = actual.as_object().into_iter().flatten().filter(|(name, _)| *name != but);
    let mut fields = Fields::from_iter(fields.map(|(name, value)| (name.clone(), value.clone())));
    fields.get_mut("metadata").and_then(Value::as_object_mut).map(|it| it.shift_remove(LAYOUT));
    fields.retain(|name, value| usual.get(name) != Some(value));
    fields
}

fn overlay(usual: &mut Value, extras: Fields) {
    for (name, value) in extras {
        if name != "metadata" || value.as_object().is_some_and(|it| !it.contains_key(LAYOUT)) {
            usual[name] = value;
        }
    }
}

fn usual_gap(index: usize) -> &'static str {
    if index == 0 { "" } else { GAP }
}

fn usual_notebook() -> Value {
    let kernel = json!({"display_name": "acplab", "language": "acp", "name": "acplab"});
    json!({"metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": MINOR_VERSION})
}

fn usual_cell(cell: &Value, index: usize) -> Value {
    let recorded = Some(recording(cell)).filter(|it| !it.text.is_empty());
    if is_code(cell) {
        code_cell(index, &marks(cell), recorded.as_ref())
    } else {
        prose_cell(index)
    }
}

fn prose_cell(index: usize) -> Value {
    json!({"cell_type": "markdown", "id": format!("cell-{}", index + 1), "metadata": {}})
}

fn code_cell(index: usize, marks: &[String], recorded: Option<&Recording>) -> Value {
    let mut cell = prose_cell(index);
    cell["cell_type"] = "code".into();
    cell["execution_count"] = Value::Null;
    let output = |it: &Recording| display(json!({"text/plain": split(&it.text)}), it.wording);
    cell["outputs"] = recorded.into_iter().map(output).collect();
    if !marks.is_empty() {
        let tags = marks.iter().map(|mark| if mark == "fails" { FAILS } else { mark });
        cell["metadata"]["tags"] = tags.collect();
    }
    cell
}
