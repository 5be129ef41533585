//! Marks as a table, for a spreadsheet.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, XlsxError};
use serde_json::Value;

use crate::base::markup::printable;
use crate::session::course::Exercise;

const LEADING: [&str; 5] = ["submission", "status", "points", "out_of", "undecided_points"];
/// Each is there only if the rows have it.
const TRAILING: [&str; 5] = ["feedback", "student", "id", "late", "variant"];
/// Excel's limit is twice this in UTF-16 units, of which a character takes at most two.
const MAX_CELL_CHARACTERS: usize = 16_000;
const FEEDBACK_WIDTH: f64 = 90.0;

/// Whether a file that begins so is a table of ours.
pub fn is_table(text: &str) -> bool {
    text.starts_with(&LEADING.join(","))
}

/// The header, and then a record for each row.
fn records(rows: &[Value], exercise: &Exercise) -> Vec<Vec<Value>> {
    let is_there = |field: &&str| rows.first().is_some_and(|row| row.get(field).is_some());
    let trailing = Vec::from_iter(TRAILING.into_iter().filter(is_there));
    let header = LEADING.into_iter().chain(exercise.check_titles()).chain(trailing.iter().copied());
    let record = |row: &Value| {
        let checks = row["checks"].as_array().into_iter().flatten().map(|check| &check["result"]);
        let cells = LEADING.iter().map(|field| &row[field]).chain(checks);
        cells.chain(trailing.iter().map(|field| &row[field])).cloned().collect()
    };
    [header.map(Value::from).collect()].into_iter().chain(rows.iter().map(record)).collect()
}

pub fn csv(rows: &[Value], exercise: &Exercise) -> String {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), inert);
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in records(rows, exercise) {
        writer
            .write_record(record.iter().map(text))
            .expect("records of one length are written to memory");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// Points are numbers, and all else is text, which Excel never takes for a formula.
pub fn xlsx(rows: &[Value], exercise: &Exercise) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // With a fixed date, the same marks give the same file.
    let date = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&date));
    let sheet = workbook.add_worksheet().set_name("Marks")?;
    let body = Format::new().set_align(FormatAlign::Top);
    let heading = body.clone().set_bold();
    let wrapped = body.clone().set_text_wrap();
    let feedback = (LEADING.len() + exercise.check_titles().count()) as u16;
    for (record, row) in records(rows, exercise).iter().zip(0..) {
        for (cell, column) in record.iter().zip(0..) {
            let format = match (row, column == feedback) {
                (0, _) => &heading,
                (_, true) => &wrapped,
                (_, false) => &body,
            };
            match cell.as_f64() {
                Some(number) => sheet.write_number_with_format(row, column, number, format)?,
                None if let Some(truth) = cell.as_bool() => {
                    sheet.write_boolean_with_format(row, column, truth, format)?
                }
                None => {
                    let lines = cell.as_str().unwrap_or_default().split('\n').map(printable);
                    let text = Vec::from_iter(lines).join("\n");
                    let text = String::from_iter(text.chars().take(MAX_CELL_CHARACTERS));
                    sheet.write_string_with_format(row, column, text, format)?
                }
            };
        }
    }
    sheet.autofit().set_column_width(feedback, FEEDBACK_WIDTH)?.set_freeze_panes(1, 1)?;
    workbook.save_to_buffer()
}

/// A cell that no spreadsheet takes for a formula, even one that splits at semicolons or line breaks.
fn inert(cell: &str) -> String {
    let pieces = cell.split_inclusive(['\n', ';', '\t']).map(|piece| {
        let guard = if piece.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
        let (body, end) = piece.strip_suffix('\n').map_or((piece, ""), |body| (body, "\n"));
        format!("{guard}{}{end}", printable(&body.replace('\t', " ")))
    });
    pieces.collect()
}
