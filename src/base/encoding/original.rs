//! Changes some lines of a file, and keeps its encoding, its line breaks and all other bytes.

use std::ops::Range;

use encoding_rs::WINDOWS_1252;

use super::{BREAKS, Encoding, FormatError, SAVE_AS_UTF_8, characters};

pub struct Original {
    encoding: Encoding,
    /// With its byte-order mark, and not normalised.
    text: String,
}

/// New lines in place of those after line `after`, up to and with line `through`; from 1.
pub struct Insertion {
    pub after: usize,
    pub through: usize,
    pub lines: Vec<String>,
}

impl Original {
    pub fn of(bytes: &[u8]) -> Result<Original, FormatError> {
        characters(bytes).map(|(encoding, text)| Original { encoding, text: text.into_owned() })
    }

    /// The insertions are in order, and do not overlap.
    pub fn with(&self, insertions: &[Insertion]) -> Result<Vec<u8>, FormatError> {
        let breaks = self.breaks();
        let end_of = |line: usize| breaks.get(line - 1).map_or(self.text.len(), |it| it.start);
        let mut result = String::new();
        let mut done = 0;
        for insertion in insertions {
            self.check_spelling(insertion)?;
            let nearest = breaks.get(insertion.after - 1).or(breaks.last());
            let line_break = nearest.map_or("\n", |range| &self.text[range.clone()]);
            result += &self.text[done..end_of(insertion.after)];
            result.extend(insertion.lines.iter().flat_map(|line| [line_break, line]));
            done = end_of(insertion.through);
        }
        result += &self.text[done..];
        Ok(match self.encoding {
            Encoding::Utf8 => result.into_bytes(),
            Encoding::Utf16Little => result.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Big => result.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::CodePage => WINDOWS_1252.encode(&result).0.into_owned(),
        })
    }

    /// Where each line ends, as [`super::decode`] counts lines.
    fn breaks(&self) -> Vec<Range<usize>> {
        let mut breaks = Vec::<Range<usize>>::new();
        for (start, sign) in self.text.match_indices(|it| it == '\n' || BREAKS.contains(&it)) {
            if breaks.last().is_none_or(|last| last.end <= start) {
                let longer =
                    ["\r\r\n", "\r\n"].into_iter().find(|it| self.text[start..].starts_with(it));
                breaks.push(start..start + longer.unwrap_or(sign).len());
            }
        }
        breaks
    }

    /// A file does not say which code page it is in, so only its own characters have known bytes.
    fn check_spelling(&self, insertion: &Insertion) -> Result<(), FormatError> {
        if self.encoding != Encoding::CodePage {
            return Ok(());
        }
        let mut characters = insertion.lines.iter().flat_map(|line| line.chars());
        let unknown = characters.find(|&it| !it.is_ascii() && !self.text.contains(it));
        let Some(character) = unknown else { return Ok(()) };
        let message =
            format!("the file is in a code page that may not have `{character}`; {SAVE_AS_UTF_8}");
        Err(FormatError { line: insertion.after, message })
    }
}
