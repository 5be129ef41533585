//! Moodle's grading worksheet. Its headings are in the teacher's language, but their order is fixed:
//! identifier, name, more about the student, status, dates, group, marker, grade, maximum, state of
//! the workflow, whether the grade can be changed, and more. Some are there only if they apply.

use super::matching::words;
use super::sheet::{Row, Sheet, number};
use super::{Form, Person};
use crate::front_ends::cli::grade::platforms::Platform;
use crate::language::syntax::{Diagnostic, Outcome};

/// In English, Dutch, German, French, Spanish and Portuguese.
const STATUS: [&str; 3] = ["Status", "Statut", "Estado"];
const GROUP: [&str; 5] = ["Group", "Groep", "Gruppe", "Groupe", "Grupo"];
const NO: [&str; 5] = ["No", "Nee", "Nein", "Non", "Não"];
const LATE: [&str; 6] = [" late", " laat", " zu spät", " später", " después", " atrasado"];
const LATE_IN_FRENCH: &str = "En retard de ";

/// The word and the number of `Participant 11`. Some languages have no space between them.
fn participant(row: &Row) -> Option<(&str, &str)> {
    let cell = row.cell(0);
    let (word, id) = cell.split_at(cell.find(|it: char| it.is_ascii_digit())?);
    (!word.is_empty() && id.parse::<u64>().is_ok()).then_some((word.trim(), id))
}

/// `None` if the sheet is not Moodle's.
pub fn form(sheet: &Sheet, named: Option<&str>) -> Outcome<Option<Form>> {
    let rows = Vec::from_iter(sheet.rows.iter().skip(1).filter(|it| participant(it).is_some()));
    let has_one_header = sheet.rows.iter().position(|it| participant(it).is_some()) == Some(1);
    let Some(first) = rows.first().filter(|_| has_one_header) else {
        return Ok(None);
    };
    rows.iter().try_for_each(|row| sheet.refuse_ragged(row))?;
    let is_english = sheet.column("Identifier") == Some(0);
    let found = match is_english {
        true => sheet.column("Grade").zip(sheet.column("Maximum grade")),
        false => {
            (2..sheet.headings().len()).rfind(|&it| is_grade(&rows, it)).map(|it| (it, it + 1))
        }
    };
    let file = sheet.path.display();
    let Some((column, maximum)) = found else {
        if !is_english {
            return Ok(None);
        }
        return Diagnostic::new(format!("`{file}` lacks the column `Grade` or `Maximum grade`"))
            .note("acplab fills in points, and not the words of a scale")
            .help("set the assignment's grade type to Point, and download the worksheet again")
            .fail();
    };
    if let Some(name) = named.filter(|name| sheet.column(name) != Some(column)) {
        let heading = &sheet.headings()[column];
        let message = format!("Moodle reads the marks in `{file}` from `{heading}`, not `{name}`");
        return Diagnostic::new(message).help("leave out `--column`").fail();
    }
    let is_blind = !is_english && column == 2 || STATUS.contains(&sheet.rows[0].cell(1));
    let names = if is_english { sheet.column("Full name") } else { Some(1) };
    let most = number(first.cell(maximum)).filter(|&it| it > 0.0);
    let mut people = Vec::new();
    for (at, row) in sheet.rows.iter().enumerate() {
        let Some((word, id)) = participant(row) else { continue };

        if most.is_none() || number(row.cell(maximum)) != most {
            let cell = row.cell(maximum);
            let message = format!(
                "the maximum is `{cell}`, but all rows need one positive number, with at most two decimals"
            );
            return sheet.fault(at, message);
        }
        let name = if is_blind { word } else { names.map_or("", |it| row.cell(it)) }.to_string();
        let is_locked = (1..=2).any(|after| NO.contains(&row.cell(maximum + after)));
        people.push(Person { row: at, name, id: id.into(), is_locked });
    }
    // A spreadsheet may have put the comma there, and in English Moodle would read 1,5 as 1.
    let has_decimal_comma = !is_english && super::has_decimal_comma(first.cell(maximum));
    Ok(Some(Form { platform: Platform::Moodle, column, maximum: most, has_decimal_comma, people }))
}

/// In any language: numbers or nothing, then the same number for all, and soon a yes or no.
fn is_grade(rows: &[&Row], column: usize) -> bool {
    let is_word = |cell: &str| {
        cell.contains(char::is_alphabetic)
            && !cell.contains(|it: char| it.is_numeric() || it == ' ')
    };
    let maximum = number(rows[0].cell(column + 1));
    maximum.is_some()
        && rows.iter().all(|row| {
            (row.cell(column).is_empty() || number(row.cell(column)).is_some())
                && number(row.cell(column + 1)) == maximum
                && (is_word(row.cell(column + 2)) || is_word(row.cell(column + 3)))
                && number(row.cell(column + 2)).is_none()
        })
}

/// In another language, it is the column that has most of the names in the download.
pub fn group_column(sheet: &Sheet, grade: usize, names: &[Vec<String>]) -> Option<usize> {
    (grade.saturating_sub(2).max(2)..grade).find(|&column| {
        let cells = Vec::from_iter(sheet.rows.iter().map(|row| words(row.cell(column))));
        GROUP.contains(&sheet.headings()[column].as_str())
            || 2 * names.iter().filter(|name| cells.contains(name)).count() > names.len()
    })
}

/// `Submitted for grading - 2 hours 5 mins late - Graded`
pub fn says_late(status: &str) -> bool {
    let mut remarks = status.split(" - ").skip(1).map(|it| it.trim_end_matches([' ', '-']));
    remarks.any(|it| LATE.iter().any(|end| it.ends_with(end)) || it.starts_with(LATE_IN_FRENCH))
}
