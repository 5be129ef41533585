//! `acplab grade`.

mod collect;
mod feedback;
mod gradebook;
mod layout;
mod names;
mod notices;
mod plain;
mod platforms;
mod report;
mod students;
mod tables;
mod variants;
pub mod workers;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::arguments::{Limits, Table};
use super::{Context, exercises};
use crate::front_ends::machine;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Status;
use crate::session::course::Exercise;
use crate::systems::formats;
use gradebook::Gradebook;
use layout::Layout;
use report::Class;
use students::{Submission, all_listed};
use variants::Ids;
use workers::{Report, Work};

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
    /// Where the ids for an exercise's variants come from: id, student, stated, or a heading of the gradebook
    #[arg(long, value_name = "SOURCE")]
    variant_by: Option<String>,
    /// Also write a page on what the class got wrong
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Name the students on that page
    #[arg(long, requires = "report")]
    names: bool,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: Arguments, context: &Context) -> Outcome<Status> {
    let written = exercises::open(&arguments.exercise)?;
    let sample = written.for_student(None, &|| context.session())?;
    // A fault in the exercise is the teacher's, and must not cost anybody points.
    sample.refuse_faults(&mut context.session(), None)?;
    if arguments.variant_by.is_some() {
        exercises::warn_unless_varied(&sample, context);
    }
    // Titles that differ between variants keep their placeholders.
    let exercise = if sample.variant.is_some() { &written } else { &sample };
    let outputs = arguments.outputs()?;
    let stem = arguments.exercise.file_stem().unwrap_or_default().to_string_lossy();
    let open =
        |path| Gradebook::open(path, arguments.column.as_deref(), &[&exercise.title(), &stem]);
    let mut gradebook = arguments.gradebook.as_deref().map(open).transpose()?;
    let roots = collect::collect(&arguments.submissions, &outputs)?;
    let mut submissions = submissions(&roots, exercise, &arguments, context)?;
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
    let ids = |_| {
        Ids::of(
            exercise,
            &submissions,
            arguments.variant_by.as_deref(),
            gradebook.as_ref(),
            context,
        )
    };
    let ids = sample.variant.as_ref().map(ids).transpose()?;
    let id = |at: usize| ids.as_ref().map(|ids| ids.used[at].clone());
    let is_reviewed = arguments.report.is_some();
    let work = |at: usize| Work { id: id(at), is_reviewed, ..Work::on(&submissions[at]) };
    let mut reports = arguments.reports(exercise, submissions.len(), &work)?;
    if let Some(ids) = &ids {
        ids.withhold_doubtful(exercise, &submissions, &mut reports, arguments.limits, context);
    }
    let row = |at: usize| row(&submissions[at], &reports[at], !late.is_empty(), id(at));
    write_table(&Vec::from_iter((0..reports.len()).map(row)), exercise, &arguments, context)?;
    if let Some(path) = &arguments.feedback {
        feedback::write(path, &submissions, &reports, context)?;
    }
    if let Some(gradebook) = &gradebook {
        gradebook.fill(&reports, arguments.replace_marks, context)?;
    }
    if let Some(path) = &arguments.report {
        let names =
            arguments.names.then(|| submissions.iter().map(|it| it.title.as_str()).collect());
        let class = Class::new(exercise, &reports, names);
        let groups = Vec::from_iter(class.shown_groups());
        // Only the examples are drawn, by marking them once more.
        let example =
            |at: usize| Work { shown_check: Some(groups[at].check), ..work(groups[at].example) };
        let examples = arguments.reports(exercise, groups.len(), &example)?;
        context.write_text(path, &class.page(&examples))?;
    }
    Ok(Status::Ok)
}

impl Arguments {
    /// The files and folders that are written.
    fn outputs(&self) -> Outcome<Vec<PathBuf>> {
        let outputs = [&self.gradebook, &self.output, &self.feedback, &self.report];
        let outputs = Vec::from_iter(outputs.into_iter().flatten().cloned());
        let mut taken = FxHashSet::default();
        let identity = |path: &Path| machine::files().identity(&machine::files().absolute(path));
        if let Some(twice) = outputs.iter().find(|path| !taken.insert(identity(path))) {
            let message = format!("`{}` is named for two outputs", twice.display());
            return Diagnostic::new(message).help("give each a file of its own").fail();
        }
        if let Some(report) =
            self.report.as_ref().filter(|it| !formats::extension(it).starts_with("htm"))
        {
            let message =
                format!("the report is a web page, so `{}` cannot be its name", report.display());
            return Diagnostic::new(message).help("write `--report report.html`").fail();
        }
        Ok(outputs)
    }

    fn reports(
        &self,
        exercise: &Exercise,
        count: usize,
        work: &(dyn Fn(usize) -> Work + Sync),
    ) -> Outcome<Vec<Report>> {
        let reports =
            workers::reports(&self.exercise, count, work, self.limits).map_err(|error| {
                Diagnostic::new(format!("cannot start a process to grade in: {error}"))
            })?;
        let silent = exercise
            .unmarked(Status::Unknown, "it ran out of time or memory, so nothing was decided");
        Ok(reports.into_iter().map(|it| it.unwrap_or_else(|| Report::of(&silent))).collect())
    }
}

fn submissions<'a>(
    roots: &'a [collect::Entry],
    exercise: &'a Exercise,
    arguments: &Arguments,
    context: &Context,
) -> Outcome<Vec<Submission<'a>>> {
    let is_upload = arguments.gradebook.is_some()
        || arguments.feedback.as_deref().is_some_and(feedback::is_archive);
    let submissions = if arguments.by_student || arguments.layout.is_some() || is_upload {
        students::by_student(
            layout::recognise(roots, arguments.layout, exercise)?,
            &context.console,
        )?
    } else {
        students::by_file(roots)
    };
    if submissions.is_empty() {
        return Diagnostic::new("there is no script or notebook there").fail();
    }
    Ok(submissions)
}

fn row(
    submission: &Submission,
    report: &Report,
    is_anyone_late: bool,
    variant: Option<String>,
) -> Value {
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
    if let Some(id) = variant {
        row["variant"] = id.into();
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
        context.write_text(path, &text)?;
    } else {
        let bytes = tables::xlsx(rows, exercise).map_err(|error| {
            Diagnostic::new(format!("cannot write `{}`: {error}", path.display()))
        })?;
        context.write(path, &mut |file| file.write_all(&bytes))?;
    }
    context.console.remark(&format!("Wrote {}", path.display()));
    Ok(())
}
