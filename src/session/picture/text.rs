//! Text in pictures. It is set in a fixed-width font, so its size is known without the font.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::geometry::{Point, point};
use super::palette::Ink;

pub const FONT_SIZE: f64 = 14.0;
pub const COLUMN_WIDTH: f64 = 0.605 * FONT_SIZE;
pub const LINE_HEIGHT: f64 = 17.0;

/// One line.
#[derive(Debug, Clone, PartialEq)]
pub struct Text {
    pub content: String,
    pub ink: Ink,
    /// The transition that this line names, by its place in the panel's list.
    pub arrow: Option<usize>,
}

impl Text {
    pub fn new(content: &str, ink: Ink) -> Text {
        Text { content: printable(content), ink, arrow: None }
    }
}

/// Half the width and height of lines set under one another.
pub fn half_size(lines: &[Text]) -> Point {
    let columns = lines.iter().map(|line| line.content.width()).max().unwrap_or(0);
    point(columns as f64 * COLUMN_WIDTH, lines.len() as f64 * LINE_HEIGHT) * 0.5
}

/// In a picture a tab has no width of its own, so it is spelled out too.
pub fn printable(text: &str) -> String {
    crate::base::markup::printable(text).replace('\t', "\\t")
}

/// Breaks text into lines of at most `columns`, after a space where there is one.
pub fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for character in text.chars() {
        if line.width() + character.width().unwrap_or(0) > columns {
            let rest = line.split_off(line.rfind(' ').map_or(line.len(), |space| space + 1));
            lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
        }
        line.push(character);
    }
    lines.push(line);
    lines
}

/// Breaks text at spaces only, into lines that are at most `columns` wide where that can be.
pub fn folded(text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= columns => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_string()),
        }
    }
    lines
}

/// For the content and the double-quoted attributes of HTML and SVG.
pub fn escape_xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
