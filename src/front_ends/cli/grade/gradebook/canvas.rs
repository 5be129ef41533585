//! Canvas's gradebook: a column `Sheet 2 (500)` for each assignment, and a row with their maxima.

use super::matching::words;
use super::sheet::{Row, Sheet, number};
use super::{Form, Person};
use crate::front_ends::cli::grade::platforms::Platform;
use crate::front_ends::cli::grade::students::all_listed;
use crate::language::syntax::{Diagnostic, Outcome};

/// `None` if the sheet is not Canvas's. The titles are those of the exercise.
pub fn form(sheet: &Sheet, named: Option<&str>, titles: &[&str]) -> Outcome<Option<Form>> {
    // The name has one column or two.
    let id = sheet.column("ID").filter(|id| (1..=2).contains(id));
    let Some((id, section)) = id.zip(sheet.column("Section")) else { return Ok(None) };
    let has_maxima = |row: &Row| row.cell(0).contains("Points Possible") && row.cell(id).is_empty();
    let open = (section + 1..sheet.headings().len()).filter(|&it| !is_total(&sheet.headings()[it]));
    let column = choose(sheet, &Vec::from_iter(open), named, titles)?;
    let maxima = sheet.rows.iter().position(has_maxima);
    let maximum = maxima.map_or("", |row| sheet.rows[row].cell(column));
    if let Some(row) = maxima.filter(|_| !maximum.is_empty() && number(maximum).is_none()) {
        let heading = &sheet.headings()[column];
        return sheet.fault(row, format!("`{heading}` has `{maximum}` in place of its points"));
    }
    let people = sheet.rows.iter().enumerate().skip(1).filter_map(|(at, row)| {
        let name = Vec::from_iter((0..id).map(|it| row.cell(it))).join(" ").trim().to_string();
        let is_student = !(has_maxima(row) || name.is_empty() && row.cell(id).is_empty());
        // A script may have made it a float, which Canvas reads all the same.
        let id = row.cell(id).trim_end_matches(".0").into();
        is_student.then_some(Person { row: at, name, id, is_locked: false })
    });
    let people = Vec::from_iter(people);
    people.iter().try_for_each(|it| sheet.refuse_ragged(&sheet.rows[it.row]))?;
    Ok(Some(Form {
        platform: Platform::Canvas,
        column,
        maximum: number(maximum).filter(|&it| it > 0.0),
        has_decimal_comma: super::has_decimal_comma(maximum),
        people,
    }))
}

/// They end so in any language. The name of a grading period may follow in brackets.
fn is_total(heading: &str) -> bool {
    let has = |when| ["Score", "Points", "Grade"].map(|what| format!("{when} {what}"));
    let ends_in = |words: String| heading.ends_with(&words) || heading.contains(&(words + " ("));
    ["Current", "Final", "Override"].into_iter().flat_map(has).any(ends_in)
}

/// The title and the number in an assignment's heading.
fn assignment(heading: &str) -> Option<(&str, &str)> {
    let (title, id) = heading.strip_suffix(')')?.rsplit_once(" (")?;
    id.parse::<u64>().is_ok().then_some((title, id))
}

fn choose(sheet: &Sheet, open: &[usize], named: Option<&str>, titles: &[&str]) -> Outcome<usize> {
    let headings = sheet.headings();
    let those = |fits: &dyn Fn(&str) -> bool| {
        Vec::from_iter(open.iter().copied().filter(|&it| fits(&headings[it])))
    };
    let all = those(&|heading| assignment(heading).is_some());
    let fitting = match named {
        Some(name) => those(&|heading| {
            let (title, id) = assignment(heading).unwrap_or((heading, heading));
            [heading, title, id].iter().any(|it| it.to_lowercase() == name.trim().to_lowercase())
        }),
        None if all.len() == 1 => all.clone(),
        None => those(&|heading| {
            assignment(heading)
                .is_some_and(|(own, _)| titles.iter().any(|it| words(it) == words(own)))
        }),
    };
    let file = sheet.path.display();
    let message = match (&fitting[..], named) {
        ([only], _) => return Ok(*only),
        _ if all.is_empty() => {
            let help = "publish the assignment in Canvas, and export the gradebook again";
            return Diagnostic::new(format!("`{file}` has no assignment")).help(help).fail();
        }
        ([], Some(name)) => format!("`{file}` has no assignment `{name}`"),
        _ => format!("cannot tell which assignment in `{file}` is meant"),
    };
    let all = Vec::from_iter(all.iter().map(|&it| headings[it].clone()));
    Diagnostic::new(message)
        .note(format!("it has {}", all_listed(&all)))
        .help("give its name or its number with `--column`")
        .fail()
}
