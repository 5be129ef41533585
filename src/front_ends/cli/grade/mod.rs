//! `acplab grade`.

mod collect;
mod layout;
mod names;
mod plain;
mod platforms;
mod students;
mod tables;
pub mod workers;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::arguments::{Limits, Table};
use super::{Context, exercises};
use crate::base::markup::printable;
use crate::language::host::unwritable;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Status;
use crate::session::course::Exercise;
use crate::systems::formats;
use layout::Layout;
use students::Submission;
use workers::Report;

/// Of the name of a feedback file; the end is kept.
const MAX_NAME_CHARACTERS: usize = 60;

#[derive(clap::Args)]
pub struct Arguments {
    /// A notebook, or the name of a built-in exercise
    exercise: PathBuf,
    /// Files, folders to search, or zip archives
    #[arg(required = true)]
    submissions: Vec<PathBuf>,
    #[arg(long, default_value = "csv")]
    format: Table,
    /// Where to write; by default to standard output. A name in .xlsx gives an Excel file
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// One row for each student, whose files are read as one answer
    #[arg(long)]
    by_student: bool,
    /// How the students' files are named, if that is not recognised rightly; implies --by-student
    #[arg(long)]
    layout: Option<Layout>,
    /// Also write a file of feedback for each row
    #[arg(long, value_name = "FOLDER")]
    feedback: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: Arguments, context: &Context) -> Outcome<Status> {
    let exercise = exercises::open(&arguments.exercise)?;
    // A fault in the exercise is the teacher's, and must not cost anybody points.
    exercise.refuse_faults(&mut context.session())?;
    let outputs = Vec::from_iter(arguments.output.iter().chain(&arguments.feedback).cloned());
    let roots = collect::collect(&arguments.submissions, &outputs)?;
    let submissions = if arguments.by_student || arguments.layout.is_some() {
        let found = layout::recognise(&roots, arguments.layout, &exercise)?;
        students::by_student(found, &context.console)?
    } else {
        students::by_file(&roots)
    };
    if submissions.is_empty() {
        return Diagnostic::new("there is no script or notebook there").fail();
    }
    let reports = workers::reports(&arguments.exercise, &submissions, arguments.limits)
        .map_err(|error| Diagnostic::new(format!("cannot start a process to grade in: {error}")))?;
    let silent =
        exercise.unmarked(Status::Unknown, "it ran out of time or memory, so nothing was decided");
    let reports =
        Vec::from_iter(reports.into_iter().map(|it| it.unwrap_or_else(|| Report::of(&silent))));
    let rows =
        Vec::from_iter(submissions.iter().zip(&reports).map(|(one, report)| row(one, report)));
    write_table(&rows, &exercise, &arguments, context)?;
    if let Some(folder) = &arguments.feedback {
        write_feedback(folder, &submissions, &reports, context)?;
    }
    Ok(Status::Ok)
}

fn row(submission: &Submission, report: &Report) -> Value {
    let mut row = json!({"submission": submission.title});
    for (field, value) in report.marks.as_object().into_iter().flatten() {
        row[field] = value.clone();
    }
    if let Some(student) = &submission.student {
        row["student"] = student.name.as_str().into();
        row["id"] = student.id.as_str().into();
    }
    row
}

fn write_table(
    rows: &[Value],
    exercise: &Exercise,
    arguments: &Arguments,
    context: &Context,
) -> Outcome<()> {
    let text = match context.console.is_json || arguments.format == Table::Json {
        true => format!("{:#}\n", Value::from(rows)),
        false => tables::csv(rows, exercise),
    };
    let Some(path) = &arguments.output else {
        context.console.print(&text);
        return Ok(());
    };
    if formats::extension(path) != "xlsx" {
        return context.write_text(path, &text);
    }
    let bytes = tables::xlsx(rows, exercise)
        .map_err(|error| Diagnostic::new(format!("cannot write `{}`: {error}", path.display())))?;
    context.write(path, &mut |file| file.write_all(&bytes))
}

fn write_feedback(
    folder: &Path,
    submissions: &[Submission],
    reports: &[Report],
    context: &Context,
) -> Outcome<()> {
    std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
    let mut taken = FxHashSet::default();
    for (submission, report) in submissions.iter().zip(reports) {
        let stem = file_name(&submission.title);
        let names =
            [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
        // Some file systems do not tell capitals apart.
        let name = names.into_iter().find(|name| taken.insert(name.to_lowercase())).unwrap_or(stem);
        let lines = [submission.title.as_str(), ""].into_iter().chain(report.text.lines());
        let text = String::from_iter(lines.map(|line| printable(line) + "\n"));
        context.write_text(&folder.join(name + ".txt"), &text)?;
    }
    Ok(())
}

/// One that stays in its folder and that every system allows, whatever a student is called.
fn file_name(title: &str) -> String {
    let is_safe = |character: char| character.is_alphanumeric() || " -.".contains(character);
    let skipped = title.chars().count().saturating_sub(MAX_NAME_CHARACTERS);
    let safe = title.chars().skip(skipped).map(|it| if is_safe(it) { it } else { '_' });
    let name = String::from_iter(safe).trim_matches([' ', '.']).to_string();
    let first = name.split('.').next().unwrap_or_default().to_lowercase();
    let is_device = ["", "con", "prn", "aux", "nul", "com", "lpt"]
        .contains(&first.trim_end_matches(|it: char| it.is_ascii_digit()));
    let is_reserved = is_device && !first.starts_with(|it: char| it.is_ascii_digit());
    if is_reserved { format!("_{name}") } else { name }
}
