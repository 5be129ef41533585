//! A notebook as a file that the installed program replays.

use serde::{Deserialize, Serialize};

use super::Workbench;
use super::cells::{Cell, commented_from};
use super::documents::{Block, fenced_cell, markdown};
use super::position::Done;
use crate::session::commands::Status;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Format {
    Notebook,
    Script,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Recorded {
    text: String,
    /// The files that must be beside it.
    needs: Vec<String>,
    /// The numbers of the cells in which statements became comments.
    commented: Vec<usize>,
}

fn cell_of(block: &Block) -> Option<Cell> {
    let Block::Code { text, stopped, .. } = block else { return None };
    let code = text.trim_end();
    (!code.is_empty()).then(|| Cell { code: code.into(), stopped: *stopped })
}

/// A cell ends at an error, but a whole script would.
fn code_in(format: Format, done: &Done) -> Option<String> {
    let failed_at = done.failed_at.filter(|_| format == Format::Script);
    let run = done.cell.source(0).text;
    failed_at.map(|offset| commented_from(&run, offset)).or(done.cell.stopped.and(Some(run)))
}

fn recorded(code: &str, marks: &[String], done: &Done) -> String {
    let mut marks = Vec::from_iter(marks.iter().filter(|mark| *mark != "fails").cloned());
    marks.extend((done.status != Status::Ok).then(|| "fails".to_string()));
    match done.recording.text.is_empty() {
        true => fenced_cell(code, &marks),
        false => fenced_cell(code, &marks) + "\n" + &done.recording.block(),
    }
}

impl Workbench {
    pub(super) fn record(&mut self, blocks: &[Block], format: Format) -> Recorded {
        let position = self.trail.after(&Vec::from_iter(blocks.iter().filter_map(cell_of)));
        let mut commented = Vec::new();
        let mut all_done = position.done.iter().zip(1..);
        let mut cell = |text: &str, marks: &[String]| {
            let (done, number) = (!text.trim().is_empty()).then(|| all_done.next())??;
            let changed = code_in(format, done).inspect(|_| commented.push(number));
            let code = changed.as_deref().unwrap_or(text);
            Some(match format {
                Format::Notebook => recorded(code, marks, done),
                Format::Script => format!("{}\n", code.trim_end()),
            })
        };
        let text = match format {
            Format::Notebook => markdown(blocks, &mut cell),
            Format::Script => {
                let piece = |block: &Block| match block {
                    Block::Note { text } => Some(commented_from(text, 0)),
                    Block::Code { text, marks, .. } => cell(text, marks),
                };
                Vec::from_iter(blocks.iter().filter_map(piece)).join("\n")
            }
        };
        Recorded { text, needs: position.memory.needed(), commented }
    }
}
