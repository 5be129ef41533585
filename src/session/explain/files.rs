//! What was written or read, in words.

use serde_json::json;

use super::{Explain, Fields, code, fields, headed};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::files::{FileAnswer, KeptStore};

const AGE_WIDTH: usize = 16;
const OUTLINE_BYTES: usize = 54;

impl Explain for FileAnswer {
    fn lines(&self) -> Vec<Line> {
        match self {
            FileAnswer::KeptStores { stores } if stores.is_empty() => {
                vec![text!["There is no earlier prompt to recover from."]]
            }
            FileAnswer::KeptStores { stores } => stores.iter().map(row).collect(),
            _ => Vec::new(),
        }
    }

    fn tips(&self) -> Vec<Line> {
        match self {
            FileAnswer::Saved { path, .. } => vec![text!["Saved ", path.as_str(), "."]],
            FileAnswer::Recovered { others, .. } => {
                let [undo, kept, list] = ["undo", "recover list", "list"].map(code);
                let undo = text!["If it is not what you meant, ", undo, " it; "];
                let more = text![undo, kept, " shows ", counted(*others, "other store"), "."];
                headed(text![list, " shows what came back."], (*others > 0).then_some(more))
            }
            FileAnswer::KeptStores { stores } if !stores.is_empty() => {
                vec![text![Style::Code.of("recover N"), " loads one."]]
            }
            _ => Vec::new(),
        }
    }

    fn fields(&self) -> Fields {
        match self {
            FileAnswer::Saved { path, .. } => fields(json!({"path": path})),
            _ => Fields::new(),
        }
    }
}

/// Processes stand last in a store and tell most, so the outline is given from its end.
fn row(store: &KeptStore) -> Line {
    let outline = Line::join(store.outline.iter().rev().map(|it| Style::Code.of(it)), "; ");
    let age = text![store.age_in_seconds.map(ago).unwrap_or_default()].padded(AGE_WIDTH);
    text![format!("{:>3}  ", store.number), age, outline.shortened(OUTLINE_BYTES)]
}

fn ago(seconds: u64) -> String {
    let units = [(86_400, "day"), (3_600, "hour"), (60, "minute")];
    match units.into_iter().find(|&(length, _)| seconds >= length) {
        Some((length, unit)) => format!("{} ago", counted((seconds / length) as usize, unit)),
        None => "just now".to_string(),
    }
}
