//! Text as people save and paste it.

mod original;

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::WINDOWS_1252;
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub use original::{Insertion, Original};

/// What is wrong with a file that we read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FormatError {
    /// Counted from 1.
    pub line: usize,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
    /// Read as Windows-1252.
    CodePage,
}

/// Besides the line feed. The vertical tab is Word's line break within a paragraph.
const BREAKS: [char; 5] = ['\r', '\u{b}', '\u{85}', '\u{2028}', '\u{2029}'];
const SAVE_AS_UTF_8: &str = "save it as UTF-8";
const CTRL_Z: char = '\u{1a}';

/// How files begin that are mistaken for text.
const SIGNATURES: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a Word document or a zip archive"),
    (b"\xd0\xcf\x11\xe0", "a Word document"),
    (b"{\\rtf", "a rich text (RTF) document"),
    (b"%PDF-", "a PDF document"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0\xfe\xff", "in UTF-32"),
];

/// The text of a file in UTF-8, UTF-16 or Windows-1252, in NFC and with `\n` for every line break.
pub fn decode(bytes: &[u8]) -> Result<String, FormatError> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        let message = format!("this file is {kind}; save it as plain text in UTF-8");
        return Err(error_after("", message));
    }
    let (_, text) = characters(bytes)?;
    let text = text.trim_start_matches('\u{feff}');
    if let Some(offset) = text.find('\0') {
        return Err(binary_after(&text[..offset]));
    }
    let text =
        text.trim_end().strip_suffix(CTRL_Z).map_or(text, |text| text.trim_end_matches(CTRL_Z));
    Ok(composed(with_line_feeds(text)).into_owned())
}

/// As [`decode`], but the strings in a Jupyter notebook stay as they are, or it may not parse.
pub fn decode_file(bytes: &[u8], path: &Path) -> Result<String, FormatError> {
    let text = decode(bytes)?;
    if is_jupyter(&text) || path.extension().is_some_and(|it| it.eq_ignore_ascii_case("ipynb")) {
        return Ok(characters(bytes)?.1.trim_matches(['\u{feff}', CTRL_Z]).to_string());
    }
    Ok(text)
}

/// Whether the text is meant as a Jupyter notebook, even a damaged one.
pub fn is_jupyter(text: &str) -> bool {
    let is_object =
        text.trim_start().strip_prefix('{').is_some_and(|it| it.trim_start().starts_with('"'));
    is_object && ["\"cells\"", "\"nbformat\""].iter().any(|key| text.contains(key))
}

/// FNV-1a, which is the same on every machine. Saved files and students' variants rest on it.
pub fn lasting_hash(bytes: impl Iterator<Item = u8>) -> u64 {
    const BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;
    bytes.fold(BASIS, |sum, byte| (sum ^ u64::from(byte)).wrapping_mul(PRIME))
}

/// Version control may have added carriage returns.
pub fn checksum(text: &str) -> String {
    format!("{:016x}", lasting_hash(text.bytes().filter(|&byte| byte != b'\r')))
}

/// Undoes what a word processor or a PDF does to program text. Lines stay lines.
///
/// An em dash is left alone, for the reader to name: it may stand for one hyphen or for two.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        match plain_spelling(character) {
            Some(spelling) => result.push_str(spelling),
            None => result.push(character),
        }
    }
    composed(Cow::Owned(result))
}

fn plain_spelling(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{a0}' | '\u{1680}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => {
            " "
        }
        '\u{ad}'
        | '\u{200b}'..='\u{200f}'
        | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{2069}'
        | '\u{feff}' => "",
        '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
        '“' | '”' | '„' | '‟' => "\"",
        '‘' | '’' | '‚' | '‛' | '′' | 'ʹ' | 'ʼ' => "'",
        '″' | 'ʺ' => "''",
        '‴' => "'''",
        '⁗' => "''''",
        '−' | '–' | '\u{2010}'..='\u{2012}' => "-",
        '∗' => "*",
        '…' => "..",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        _ => return None,
    })
}

fn composed(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(&text) { text } else { Cow::Owned(text.nfc().collect()) }
}

fn with_line_feeds(text: &str) -> Cow<'_, str> {
    let is_clean = if text.is_ascii() {
        memchr::memchr2(b'\r', 0xb, text.as_bytes()).is_none()
    } else {
        !text.contains(BREAKS)
    };
    if is_clean {
        return Cow::Borrowed(text);
    }
    // A file that went through a conversion to CRLF twice has two CRs before each LF.
    Cow::Owned(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(BREAKS, "\n"))
}

/// Every one of them, a byte-order mark too.
fn characters(bytes: &[u8]) -> Result<(Encoding, Cow<'_, str>), FormatError> {
    let encoding = match bytes {
        [0xef, 0xbb, 0xbf, ..] => Encoding::Utf8,
        [0xff, 0xfe, ..] => Encoding::Utf16Little,
        [0xfe, 0xff, ..] => Encoding::Utf16Big,
        _ => unmarked(bytes)?,
    };
    let text = match encoding {
        Encoding::Utf8 => Cow::Borrowed(utf_8(bytes)?),
        Encoding::Utf16Little => Cow::Owned(utf_16(bytes, u16::from_le_bytes)?),
        Encoding::Utf16Big => Cow::Owned(utf_16(bytes, u16::from_be_bytes)?),
        Encoding::CodePage => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    Ok((encoding, text))
}

fn unmarked(bytes: &[u8]) -> Result<Encoding, FormatError> {
    if let Some(offset) = memchr::memchr(0, bytes) {
        // Our texts are mostly ASCII, so in UTF-16 every other byte is mostly zero.
        let zeros_from =
            |start| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
        let [even, odd] = [0, 1].map(zeros_from);
        if even.max(odd) * 4 < bytes.len() || even.min(odd) * 8 > even.max(odd) {
            return Err(binary_after(&String::from_utf8_lossy(&bytes[..offset])));
        }
        return Ok(if odd > even { Encoding::Utf16Little } else { Encoding::Utf16Big });
    }
    let mixed = match utf_8(bytes) {
        Ok(_) => return Ok(Encoding::Utf8),
        Err(error) => error,
    };
    let is_binary =
        |byte: &u8| matches!(byte, 1..=8 | 0xe..=0x19 | 0x81 | 0x8d | 0x8f | 0x90 | 0x9d);
    let has_controls = bytes.iter().any(|byte| byte.is_ascii() && is_binary(byte));
    if !has_controls && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        return Err(mixed);
    }
    match bytes.iter().position(is_binary) {
        Some(offset) => Err(binary_after(&String::from_utf8_lossy(&bytes[..offset]))),
        None => Ok(Encoding::CodePage),
    }
}

fn utf_8(bytes: &[u8]) -> Result<&str, FormatError> {
    str::from_utf8(bytes).map_err(|error| {
        let (good, bad) = bytes.split_at(error.valid_up_to());
        let message = format!(
            "the file is in UTF-8, but the byte 0x{:02X} on this line is not; retype that character and {SAVE_AS_UTF_8}",
            bad[0]
        );
        error_after(&String::from_utf8_lossy(good), message)
    })
}

fn utf_16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, FormatError> {
    let message = format!("the file is in UTF-16, but not all of this line is; {SAVE_AS_UTF_8}");
    let broken = |text: &str| error_after(text, message.clone());
    let (pairs, rest) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
        text.push(character.map_err(|_| broken(&text))?);
    }
    // Single-byte text that was joined to UTF-16 reads as ideographs; its line feeds give it away.
    let hides_line_feed = |character: char| {
        matches!(
            (character as u32).to_be_bytes(),
            [0, 0, b'\n', b'\n' | b'\r' | b' '..=b'~'] | [0, 0, b' '..=b'~', b'\n']
        )
    };
    let is_joined = |line: &str| {
        let is_byte_pair = |character: char| {
            matches!((character as u32).to_be_bytes(), [0, 0, 9..=0x7e, 9..=0x7e])
        };
        let run = line.split(|character| !is_byte_pair(character)).next().unwrap_or("");
        run.chars().count() > 3 && run.contains(hides_line_feed)
    };
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        if is_joined(line) {
            return Err(broken(&text[..offset]));
        }
        offset += line.len();
    }
    if rest.is_empty() { Ok(text) } else { Err(broken(&text)) }
}

fn binary_after(text: &str) -> FormatError {
    let message = format!("this is binary data, or text in a mix of encodings; {SAVE_AS_UTF_8}");
    error_after(text, message)
}

fn error_after(text: &str, message: String) -> FormatError {
    FormatError { line: with_line_feeds(text).matches('\n').count() + 1, message }
}

#[cfg(test)]
mod tests;
