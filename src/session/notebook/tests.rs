//! Properties, on texts made of the lines that decide the structure of Markdown.

use fastrand::Rng;
use serde_json::{Value, json};

use super::jupyter::Document;
use super::*;

const ROUNDS: usize = 500;

fn untidy(rng: &mut Rng, most: usize) -> String {
    let margins = ["", "", "", "", "", "> ", "- ", "  ", "    ", "\t"];
    let lines = [
        "```acp",
        "```acp",
        "```acp fails",
        "~~~ACP",
        "```output",
        "```output wording=2",
        "```",
        "```",
        "```",
        "````",
        "~~~",
        "",
        "",
        "",
        "prosé",
        "# Title",
        "<!--",
        "-->",
        "<details>",
    ];
    let line = |_| [rng.choice(margins).unwrap(), rng.choice(lines).unwrap(), "\n"].concat();
    let text: String = (0..most).map(line).collect();
    text[..text.floor_char_boundary(rng.usize(..=text.len()))].to_string()
}

#[test]
fn markdown_comes_back_from_jupyter_byte_for_byte() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..ROUNDS {
        let text = untidy(rng, 14);
        let jupyter = Document::from_markdown(&text).text();
        assert_eq!(Document::parse(&jupyter).unwrap().markdown(), text, "{jupyter}");
    }
}

#[test]
fn jupyters_cells_come_back_from_markdown() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..ROUNDS {
        let cell = |index: usize| {
            let kind = rng.choice(["code", "markdown", "markdown", "raw"]).unwrap();
            let source = Value::from_iter(untidy(rng, 5).split_inclusive('\n'));
            let id = format!("{}-{}", rng.choice(["cell", "own"]).unwrap(), index + 1);
            let mut cell = json!({"cell_type": kind, "id": id, "metadata": {}, "source": source});
            if kind == "code" {
                cell["outputs"] = json!([]);
                cell["execution_count"] = Value::Null;
            }
            cell
        };
        let cells = Value::from_iter((0..4).map(cell));
        let json = json!({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5});
        let markdown = Document::parse(&json.to_string()).unwrap().markdown();
        let back: Value = serde_json::from_str(&Document::from_markdown(&markdown).text()).unwrap();
        assert_eq!(back, json, "{markdown}");
    }
}

#[test]
fn an_update_is_refused_or_keeps_all_but_the_outputs() {
    let without_outputs = |text: &str| {
        let mut rest = text.to_string();
        for cell in cells(text).iter().rev() {
            rest.replace_range(cell.range.end..cell.end(), "");
        }
        Vec::from_iter(rest.lines().map(str::trim_end)).join("\n")
    };
    let rng = &mut Rng::with_seed(3);
    let mut accepted = 0;
    for _ in 0..10 * ROUNDS {
        let text = untidy(rng, 9);
        let change = |cell| {
            let text = rng.choice(["", "new\n", "```\n\nnew\n"]).unwrap().to_string();
            Change { cell, recording: Recording { text, wording: 2 } }
        };
        let changes = Vec::from_iter((0..cells(&text).len()).map(change));
        if let Ok(bytes) = updated(text.as_bytes(), &changes) {
            let after = String::from_utf8(bytes).unwrap();
            assert_eq!(without_outputs(&after), without_outputs(&text), "{text:?}");
            accepted += changes.len();
        }
    }
    assert!(accepted > 30, "{accepted}");
}
