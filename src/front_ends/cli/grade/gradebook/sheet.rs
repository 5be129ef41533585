//! A CSV file in which some cells change, and no other byte.

use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16LE, WINDOWS_1252};

use crate::base::encoding::FormatError;
use crate::base::markup::counted;
use crate::front_ends::machine;
use crate::language::host::malformed;
use crate::language::syntax::{Diagnostic, Outcome};

/// How the files of Excel and LibreOffice begin.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];
const MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Sheet {
    pub path: PathBuf,
    /// In UTF-8 if the file is in UTF-16. Marks are ASCII, so a code page need not be known.
    bytes: Vec<u8>,
    utf_16: Option<&'static Encoding>,
    delimiter: u8,
    /// The first has the headings.
    pub rows: Vec<Row>,
}

#[derive(Default)]
pub struct Row {
    pub cells: Vec<String>,
    /// Of each cell, with its quotes.
    spans: Vec<Range<usize>>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

fn records(bytes: &[u8], delimiter: u8) -> impl Iterator<Item = csv::ByteRecord> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(bytes);
    // Bytes in memory, in rows of any length, give no error.
    reader.into_byte_records().flatten()
}

fn quoted(cell: &[u8]) -> Vec<u8> {
    let inside = Vec::from_iter(cell.split(|&byte| byte == b'"')).join(&b"\"\""[..]);
    [b"\"", &inside[..], b"\""].concat()
}

impl Sheet {
    pub fn read(path: &Path) -> Outcome<Sheet> {
        let mut bytes = machine::files().read_bytes(path)?;
        let refusal = |why: &str| {
            Diagnostic::new(format!("`{}` {why}", path.display()))
                .help("give the CSV file as Moodle or Canvas exported it")
        };
        if WORKBOOKS.iter().any(|start| bytes.starts_with(start)) {
            return refusal("is a workbook or an archive").fail();
        }
        let utf_16 = Encoding::for_bom(&bytes).map(|it| it.0).filter(|&it| it != UTF_8);
        if let Some(encoding) = utf_16 {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
            bytes = text.ok_or_else(|| refusal("is damaged UTF-16"))?.into_owned().into_bytes();
        }
        let width = |it: &u8| records(&bytes, *it).next().map(|headings| headings.len());
        let delimiter = b"\t;,".iter().copied().max_by_key(width).unwrap_or(b',');
        let mut sheet = Sheet { path: path.into(), bytes, utf_16, delimiter, rows: Vec::new() };
        sheet.rows = sheet.parsed()?;
        if sheet.rows.is_empty() { refusal("is empty").fail() } else { Ok(sheet) }
    }

    /// The parser does not tell where a cell lies, so each is spelled again and found in its place.
    fn parsed(&self) -> Outcome<Vec<Row>> {
        let is_utf_8 = str::from_utf8(&self.bytes).is_ok() || self.bytes.starts_with(MARK);
        let encoding = if is_utf_8 { UTF_8 } else { WINDOWS_1252 };
        let mut at = if self.bytes.starts_with(MARK) { MARK.len() } else { 0 };
        let from = |at: usize| self.bytes.get(at..).unwrap_or_default();
        let mut rows = Vec::new();
        for record in records(&self.bytes, self.delimiter) {
            at += from(at).iter().take_while(|byte| b"\r\n".contains(byte)).count();
            let mut row = Row::default();
            for cell in &record {
                let spelled = if from(at).starts_with(b"\"") { quoted(cell) } else { cell.into() };
                if !from(at).starts_with(&spelled) {
                    return self.fault_at(at, "a `\"` is missing or out of place".into());
                }
                row.cells.push(encoding.decode_without_bom_handling(cell).0.trim().into());
                row.spans.push(at..at + spelled.len());
                at += spelled.len() + 1;
            }
            if row.cells.iter().any(|cell| !cell.is_empty()) {
                rows.push(row);
            }
        }
        Ok(rows)
    }

    pub fn headings(&self) -> &[String] {
        &self.rows[0].cells
    }

    pub fn column(&self, heading: &str) -> Option<usize> {
        self.headings().iter().position(|it| it.to_lowercase() == heading.to_lowercase())
    }

    /// In such a row, a cell may stand under the wrong heading.
    pub fn refuse_ragged(&self, row: &Row) -> Outcome<()> {
        let (cells, headings) = (row.cells.len(), self.headings().len());
        if cells == headings {
            return Ok(());
        }
        self.fault_at(
            row.spans[0].start,
            format!("this row has {}, but the first has {headings}", counted(cells, "cell")),
        )
    }

    pub fn fault<T>(&self, row: usize, message: String) -> Outcome<T> {
        self.fault_at(self.rows[row].spans[0].start, message)
    }

    fn fault_at<T>(&self, at: usize, message: String) -> Outcome<T> {
        let count = |end: u8| self.bytes.iter().take(at).filter(|&&byte| byte == end).count();
        let line = 1 + count(b'\n').max(count(b'\r'));
        Err(malformed(&self.path, FormatError { line, message }))
    }

    /// The file with these numbers in one column. The rows come in order, and have that column.
    pub fn with(&self, column: usize, numbers: &[(usize, String)]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut done = 0;
        for (row, number) in numbers {
            let (span, number) = (self.rows[*row].spans[column].clone(), number.as_bytes());
            let has_quotes =
                self.bytes[span.clone()].starts_with(b"\"") || number.contains(&self.delimiter);
            bytes.extend(&self.bytes[done..span.start]);
            bytes.extend(if has_quotes { quoted(number) } else { number.into() });
            done = span.end;
        }
        bytes.extend(&self.bytes[done..]);
        let Some(encoding) = self.utf_16 else { return bytes };
        let unit = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        String::from_utf8_lossy(&bytes).encode_utf16().flat_map(unit).collect()
    }
}

/// As in Canvas, the last point or comma begins the decimals, and any other groups the thousands.
/// `1,000` could be either, so it is no number.
pub fn number(cell: &str) -> Option<f64> {
    let (whole, decimals) = cell.rsplit_once(['.', ',']).unwrap_or((cell, ""));
    if decimals.len() == 3 && whole.parse::<u32>().is_ok_and(|whole| (1..1000).contains(&whole)) {
        return None;
    }
    let digits = format!("{}.{decimals}", whole.replace(['.', ','], ""));
    digits.parse().ok().filter(|number: &f64| number.is_finite())
}
