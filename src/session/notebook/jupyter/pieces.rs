//! Divides Markdown into what become Jupyter's cells.

use std::ops::Range;

use pulldown_cmark::{Event, Parser};
use serde_json::{Map, Value};

use crate::session::notebook::{Cell, cells};

const COMMENT: [&str; 2] = ["<!-- jupyter ", " -->"];
/// The one field of a comment that is about no single cell.
pub const WHOLE: &str = "notebook";

pub type Fields = Map<String, Value>;

/// A stretch of Markdown that becomes one cell. Line breaks around it are no part of it.
pub struct Piece<'a> {
    pub range: Range<usize>,
    pub code: Option<&'a Cell>,
    /// From the comment before it.
    pub extras: Fields,
    /// The space between it, or its comment, and the piece before.
    pub before: &'a str,
}

pub struct Division<'a> {
    pub pieces: Vec<Piece<'a>>,
    /// From the comment about the notebook as a whole.
    pub extras: Fields,
    /// The space after the last piece.
    pub end: &'a str,
}

/// What ends a stretch of prose.
enum Landmark<'a> {
    Code(&'a Cell),
    Comment(Fields),
    End,
}

impl<'a> Piece<'a> {
    fn at(range: Range<usize>, before: &'a str) -> Piece<'a> {
        Piece { range, code: None, extras: Fields::new(), before }
    }

    /// By its comment.
    fn is_prose(&self) -> bool {
        self.extras.contains_key("cell_type")
    }
}

pub fn divided<'a>(text: &'a str, code: &'a [Cell]) -> Division<'a> {
    let mut pieces = Vec::<Piece>::new();
    let mut extras = Fields::new();
    let mut done = 0;
    // The last piece is only a comment so far.
    let mut is_announced = false;
    for (range, landmark) in landmarks(text, code) {
        let gap = &text[done..range.start];
        if !gap.trim().is_empty() {
            let start = done + gap.len() - gap.trim_start_matches('\n').len();
            let prose = start..done + gap.trim_end_matches('\n').len();
            match pieces.last_mut().filter(|last| is_announced && last.is_prose()) {
                Some(last) => last.range = prose.clone(),
                None => pieces.push(Piece::at(prose.clone(), &text[done..start])),
            }
            done = prose.end;
            is_announced = false;
        }
        let piece = Piece::at(range.end..range.end, &text[done..range.start]);
        let was_announced = std::mem::take(&mut is_announced);
        match landmark {
            Landmark::Code(cell) => {
                let piece = pieces.pop_if(|it| was_announced && !it.is_prose()).unwrap_or(piece);
                pieces.push(Piece { range: range.clone(), code: Some(cell), ..piece });
            }
            Landmark::Comment(fields) if fields.contains_key(WHOLE) => {
                extras = fields[WHOLE].as_object().cloned().unwrap_or_default();
            }
            Landmark::Comment(extras) => {
                pieces.push(Piece { extras, ..piece });
                is_announced = true;
            }
            Landmark::End => break,
        }
        done = range.end;
    }
    // The cell that such a comment stood before has been deleted.
    pieces.retain(|piece| piece.is_prose() || !piece.range.is_empty());
    Division { pieces, extras, end: &text[done..] }
}

/// Where in the Markdown each of Jupyter's cells ends.
pub fn ends_of_cells(text: &str) -> Vec<usize> {
    divided(text, &cells(text)).pieces.iter().map(|piece| piece.range.end).collect()
}

/// In order, each with the whole lines that it stands on.
fn landmarks<'a>(text: &str, code: &'a [Cell]) -> Vec<(Range<usize>, Landmark<'a>)> {
    let whole_lines = |range: Range<usize>| {
        let start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
        let end = range.start + text[range].trim_end_matches([' ', '\t', '\n', '>']).len();
        start..text[end..].find('\n').map_or(text.len(), |at| end + at)
    };
    let code = code.iter().map(|cell| (cell.range.start..cell.end(), Landmark::Code(cell)));
    let notes = comments(text).into_iter().map(|(range, it)| (range, Landmark::Comment(it)));
    let mut all = Vec::from_iter(code.chain(notes).map(|(range, it)| (whole_lines(range), it)));
    all.sort_by_cached_key(|(range, _)| range.start);
    all.push((text.len()..text.len(), Landmark::End));
    all
}

pub fn comments(text: &str) -> Vec<(Range<usize>, Fields)> {
    let read = |(event, range): (Event, Range<usize>)| {
        let Event::Html(line) = event else { return None };
        let inside = line.trim_end().strip_prefix(COMMENT[0])?.strip_suffix(COMMENT[1])?;
        Some((range, serde_json::from_str(inside).ok()?))
    };
    Parser::new(text).into_offset_iter().filter_map(read).collect()
}

/// On one line, with nothing in it that would end the comment or be normalised as text.
pub fn comment(fields: Fields) -> String {
    if fields.is_empty() {
        return String::new();
    }
    let escaped = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() && byte != b'>' => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    let json: String = Value::from(fields).to_string().encode_utf16().map(escaped).collect();
    [COMMENT[0], &json, COMMENT[1]].concat()
}
