//! `acplab grade`.

mod collect;
mod feedback;
mod gradebook;
mod layout;
mod names;
mod plain;
mod platforms;
mod students;
mod tables;
pub mod workers;

use std::path::PathBuf;

use serde_json::{Value, json};

use super::arguments::{Limits, Table};
use super::paths::refuse_same;
use super::{Context, exercises};
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Status;
use crate::session::course::Exercise;
use crate::session::notebook;
use crate::systems::formats;
use gradebook::Gradebook;
use layout::Layout;
use students::{Submission, all_listed};
use workers::Report;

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
    /// Also write a file of feedback for each row. A name in .zip gives an archive that Moodle
    /// takes, and implies --by-student
    #[arg(long, value_name = "FOLDER|FILE.zip")]
    feedback: Option<PathBuf>,
    /// Fill the marks into Moodle's grading worksheet or Canvas's gradebook; implies --by-student
    #[arg(long, value_name = "FILE")]
    gradebook: Option<PathBuf>,
    /// The gradebook's column for the marks
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    column: Option<String>,
    /// Also change marks that the gradebook has already
    #[arg(long, requires = "gradebook")]
    replace_marks: bool,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: Arguments, context: &Context) -> Outcome<Status> {
    let exercise = exercises::open(&arguments.exercise)?;
    // A fault in the exercise is the teacher's, and must not cost anybody points.
    exercise.refuse_faults(&mut context.session())?;
    if let Some((gradebook, output)) = arguments.gradebook.as_ref().zip(arguments.output.as_ref()) {
        refuse_same(gradebook, output, "the table would replace the gradebook")?;
    }
    let stem = arguments.exercise.file_stem().unwrap_or_default().to_string_lossy();
    let titles = [notebook::title(&exercise.handout), &stem];
    let open = |path| Gradebook::open(path, arguments.column.as_deref(), &titles);
    let mut gradebook = arguments.gradebook.as_deref().map(open).transpose()?;
    let outputs = [&arguments.output, &arguments.feedback, &arguments.gradebook];
    let outputs = Vec::from_iter(outputs.into_iter().flatten().cloned());
    let roots = collect::collect(&arguments.submissions, &outputs)?;
    let is_upload =
        gradebook.is_some() || arguments.feedback.as_deref().is_some_and(feedback::is_archive);
    let mut submissions = if arguments.by_student || arguments.layout.is_some() || is_upload {
        let found = layout::recognise(&roots, arguments.layout, &exercise)?;
        students::by_student(found, &context.console)?
    } else {
        students::by_file(&roots)
    };
    if submissions.is_empty() {
        return Diagnostic::new("there is no script or notebook there").fail();
    }
    if let Some(gradebook) = &mut gradebook {
        gradebook.find_rows(&submissions, &context.console)?;
        for (index, submission) in submissions.iter_mut().enumerate() {
            submission.is_late |= gradebook.says_late(index);
        }
    }
    let late = submissions.iter().filter(|one| one.is_late);
    let late = Vec::from_iter(late.map(|one| one.title.clone()));
    if !late.is_empty() {
        context.console.remark(&format!("Late: {}.", all_listed(&late)));
    }
    let reports = workers::reports(&arguments.exercise, &submissions, arguments.limits)
        .map_err(|error| Diagnostic::new(format!("cannot start a process to grade in: {error}")))?;
    let silent =
        exercise.unmarked(Status::Unknown, "it ran out of time or memory, so nothing was decided");
    let reports =
        Vec::from_iter(reports.into_iter().map(|it| it.unwrap_or_else(|| Report::of(&silent))));
    let rows = submissions.iter().zip(&reports);
    let rows = Vec::from_iter(rows.map(|(one, report)| row(one, report, !late.is_empty())));
    write_table(&rows, &exercise, &arguments, context)?;
    if let Some(path) = &arguments.feedback {
        feedback::write(path, &submissions, &reports, context)?;
    }
    if let Some(gradebook) = &gradebook {
        gradebook.fill(&reports, arguments.replace_marks, context)?;
    }
    Ok(Status::Ok)
}

fn row(submission: &Submission, report: &Report, is_anyone_late: bool) -> Value {
    let mut row = json!({"submission": submission.title});
    for (field, value) in report.marks.as_object().into_iter().flatten() {
        row[field] = value.clone();
    }
    if let Some(student) = &submission.student {
        row["student"] = student.name.as_str().into();
        row["id"] = student.id.as_str().into();
    }
    if is_anyone_late {
        row["late"] = submission.is_late.into();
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
