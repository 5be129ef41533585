//! Text tagged by meaning. The core says what a piece is; a front end decides how it looks.

mod wrap;

use std::fmt;

pub use wrap::{RECORDED_WIDTH, Reading};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Action,
    /// A state or process term.
    State,
    /// Something that the user could type: a command, formula or value.
    Code,
    Keyword,
    Good,
    Bad,
    /// Undecided, or worth a second look.
    Doubt,
    /// An aside, such as how to see more.
    Dim,
    /// The part that a step changed.
    Mark,
}

impl Style {
    pub fn of(self, text: impl Into<String>) -> Line {
        Line(vec![(self, text.into())])
    }
}

/// One line of a reply, without its line break.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Line(pub Vec<(Style, String)>);

/// Joins strings, numbers and styled pieces into a [`Line`].
macro_rules! text {
    () => { $crate::base::markup::Line::default() };
    ($($piece:expr),* $(,)?) => {{
        let mut line = $crate::base::markup::Line::default();
        $(line.push($piece);)*
        line
    }};
}

impl Line {
    pub fn push(&mut self, piece: impl Into<Line>) {
        self.0.extend(piece.into().0);
    }

    pub fn join(pieces: impl IntoIterator<Item = Line>, separator: &str) -> Line {
        let mut line = Line::default();
        for (index, piece) in pieces.into_iter().enumerate() {
            if index > 0 {
                line.push(separator);
            }
            line.push(piece);
        }
        line
    }

    /// Terminal columns taken.
    pub fn width(&self) -> usize {
        self.0.iter().map(|(_, text)| unicode_width::UnicodeWidthStr::width(text.as_str())).sum()
    }

    /// Ends in `…` if it was longer than this many bytes.
    pub fn shortened(mut self, mut room: usize) -> Line {
        for (index, (_, text)) in self.0.iter_mut().enumerate() {
            if text.len() > room {
                text.truncate(text.floor_char_boundary(room));
                text.push('…');
                self.0.truncate(index + 1);
                break;
            }
            room -= text.len();
        }
        self
    }

    /// See [`printable`].
    pub fn printable(&self) -> Line {
        Line(self.0.iter().map(|(style, text)| (*style, printable(text))).collect())
    }

    pub fn padded(mut self, width: usize) -> Line {
        self.push(" ".repeat(width.saturating_sub(self.width())));
        self
    }
}

impl From<&str> for Line {
    fn from(text: &str) -> Line {
        Style::Plain.of(text)
    }
}

impl From<String> for Line {
    fn from(text: String) -> Line {
        Style::Plain.of(text)
    }
}

impl From<usize> for Line {
    fn from(number: usize) -> Line {
        Style::Plain.of(grouped(number))
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(_, text)| f.write_str(text))
    }
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: usize) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 state`, `2,048 states`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// Spells out the characters that would steer a terminal, that XML forbids, or that would reorder the text around them.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let is_forbidden = matches!(character, '\u{fffe}' | '\u{ffff}');
        if character.is_control() && character != '\t' || reorders || is_forbidden {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Ends in `…` if it was longer than this many bytes.
pub fn cut(mut text: String, bytes: usize) -> String {
    if text.len() > bytes {
        text.replace_range(text.floor_char_boundary(bytes).., "…");
    }
    text
}
