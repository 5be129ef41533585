//! `acplab grade`. Each submission is marked by a process of its own, so that none can disturb another.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use super::arguments::{Limits, Table};
use super::{Context, exercises, files_in};
use crate::course::Exercise;
use crate::machine;
use crate::markup::printable;
use crate::session::Status;
use crate::syntax::{Diagnostic, Outcome};

/// After its time is up, a process gets this long to report by itself.
const GRACE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct Arguments {
    /// A notebook, or the name of a built-in exercise
    exercise: PathBuf,
    /// Files, or folders to search
    #[arg(required = true)]
    submissions: Vec<PathBuf>,
    #[arg(long, default_value = "csv")]
    format: Table,
    /// Where to write; by default to standard output
    #[arg(short, long)]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: Arguments, context: &Context) -> Outcome<Status> {
    let Arguments { exercise, submissions, format, output, limits } = arguments;
    let format = if context.console.is_json { Table::Json } else { format };
    grade(&exercise, &submissions, format, output.as_deref(), limits, context)
}

pub fn grade(
    path: &Path,
    submissions: &[PathBuf],
    format: Table,
    output: Option<&Path>,
    limits: Limits,
    context: &Context,
) -> Outcome<Status> {
    let exercise = exercises::open(path)?;
    // A fault in the exercise is the teacher's, and must not cost anybody points.
    exercise.refuse_faults(&mut context.session())?;
    // Whatever a student has called the file, it gets a row.
    let (files, next) = (files_in(submissions, |_| true)?, AtomicUsize::new(0));
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
            .take_while(|&index| index < files.len());
        Vec::from_iter(indices.map(|index| (index, marked(path, &files[index], limits))))
    };
    let mut results: Vec<(usize, io::Result<Option<Value>>)> = thread::scope(|scope| {
        let workers = Vec::from_iter(
            (0..thread::available_parallelism().map_or(1, usize::from)).map(|_| scope.spawn(work)),
        );
        workers.into_iter().flat_map(|worker| worker.join().unwrap_or_default()).collect()
    });
    results.sort_by_key(|(index, _)| *index);
    let mut rows = Vec::new();
    for (index, result) in results {
        let report = result.map_err(|error| {
            Diagnostic::new(format!("cannot start a process to grade in: {error}"))
        })?;
        rows.push(row(&files[index], report, &exercise));
    }
    let table = if format == Table::Json {
        format!("{:#}\n", Value::from(rows))
    } else {
        csv(&rows, &exercise)
    };
    match output {
        Some(path) => machine::files().write_text(path, &table)?,
        None => context.console.print(&table),
    }
    Ok(Status::Ok)
}

/// `None` if the process did not report in time.
fn marked(exercise: &Path, submission: &Path, limits: Limits) -> io::Result<Option<Value>> {
    let mut child = Command::new(std::env::current_exe()?)
        .args([
            "--json",
            "exercise",
            "--seconds",
            &limits.seconds.to_string(),
            "--megabytes",
            &limits.megabytes.to_string(),
            "--",
        ])
        .args([exercise, submission])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    let ((sender, receiver), pipe) = (mpsc::channel(), child.stdout.take());
    thread::spawn(move || {
        let mut report = String::new();
        let _ = pipe.map(|mut pipe| pipe.read_to_string(&mut report));
        sender.send(report)
    });
    let report = receiver.recv_timeout(Duration::from_secs(limits.seconds.into()) + GRACE);
    // It has usually ended already.
    let _ = child.kill();
    child.wait()?;
    Ok(report.ok().and_then(|report| serde_json::from_str(&report).ok()))
}

fn row(submission: &Path, report: Option<Value>, exercise: &Exercise) -> Value {
    let marks = match report {
        Some(report) if report["checks"].is_array() => report,
        Some(report) => exercise
            .unmarked(
                Status::Error,
                report["error"]["message"].as_str().unwrap_or("it cannot be read"),
            )
            .json(),
        None => exercise
            .unmarked(Status::Unknown, "it ran out of time or memory, so nothing was decided")
            .json(),
    };
    let mut row = json!({"submission": submission.to_string_lossy()});
    marks.as_object().into_iter().flatten().for_each(|(field, value)| row[field] = value.clone());
    row
}

fn csv(rows: &[Value], exercise: &Exercise) -> String {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_string);
    let fields = ["submission", "status", "points", "out_of", "undecided_points"];
    let header = fields
        .into_iter()
        .chain(exercise.check_titles())
        .chain(["feedback"])
        .map(str::to_string)
        .collect();
    let records = rows.iter().map(|row| {
        let checks = row["checks"].as_array().into_iter().flatten().map(|check| &check["result"]);
        Vec::from_iter(
            fields
                .iter()
                .map(|field| &row[field])
                .chain(checks)
                .chain([&row["feedback"]])
                .map(text),
        )
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in std::iter::once(header).chain(records) {
        writer
            .write_record(record.iter().map(|cell| inert(cell)))
            .expect("records of one length are written to memory");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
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
