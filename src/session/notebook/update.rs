//! Records output again in a Markdown notebook. No byte outside the output blocks changes.

use super::{Block, Cell, Recording, blocks, cells, margin_at};
use crate::base::encoding::{self, FormatError, Insertion, Original};

/// What the cell with this index is to show from now on.
pub struct Change {
    pub cell: usize,
    pub recording: Recording,
}

/// The file with these changes, given in order. In doubt, it refuses.
pub fn updated(bytes: &[u8], changes: &[Change]) -> Result<Vec<u8>, FormatError> {
    let text = encoding::decode(bytes)?;
    if let Some(doubt) = open_fence(&text) {
        return Err(doubt);
    }
    let old = cells(&text);
    let insertions = changes.iter().map(|change| insertion(&text, &old[change.cell], change));
    let result = Original::of(bytes)?.with(&Vec::from_iter(insertions))?;
    let new = cells(&encoding::decode(&result)?);
    let is_as_meant = |index: usize| {
        let meant = match changes.binary_search_by_key(&index, |change| change.cell) {
            Ok(nth) => Some(&changes[nth].recording).filter(|meant| !meant.text.is_empty()),
            Err(_) => old[index].recording(),
        };
        new.get(index).is_some_and(|cell| cell.code == old[index].code && cell.recording() == meant)
    };
    match (0..old.len()).find(|&index| !is_as_meant(index)) {
        None => Ok(result),
        Some(index) => Err(FormatError {
            line: old[index].line,
            message: "the output of this cell would not be read back as it was written".into(),
        }),
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text.as_bytes()[..offset]).count() + 1
}

fn insertion(text: &str, cell: &Cell, Change { recording, .. }: &Change) -> Insertion {
    let last_line = |end: usize| line_at(text, text[..end].trim_end().len());
    let through = last_line(cell.end());
    let inside = |margin: &str, block: String| {
        Vec::from_iter(block.lines().map(|line| format!("{margin}{line}").trim_end().to_string()))
    };
    let (after, lines) = match &cell.output {
        _ if recording.text.is_empty() => (last_line(cell.range.end), Vec::new()),
        Some(output) => {
            let start = output.range.start;
            (line_at(text, start) - 1, inside(&margin_at(text, start), recording.block()))
        }
        None => (through, inside(&cell.margin, format!("\n{}", recording.block()))),
    };
    Insertion { after, through, lines }
}

/// The first code block that seems to have lost its closing fence, and so takes in what follows.
pub fn open_fence(text: &str) -> Option<FormatError> {
    let is_open = |block: &Block| {
        let written = text[block.range.clone()].trim_start();
        let fence = block.fence(text);
        let is_fence = |line: &str| line.trim_start_matches([' ', '\t', '>']).starts_with(fence);
        let is_closed = written.trim_end().lines().skip(1).last().is_some_and(is_fence);
        !is_closed || block.content.lines().any(is_fence)
    };
    blocks(text).into_iter().find(is_open).map(|block| FormatError {
        line: line_at(text, block.range.start),
        message: "the code block that begins here is not closed".into(),
    })
}
