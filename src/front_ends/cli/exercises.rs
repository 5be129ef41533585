//! `acplab exercise`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::arguments::Limits;
use super::grade::workers::{HandedIn, Report, Work};
use super::{Context, web_page};
use crate::base::budget::MEGABYTE;
use crate::base::encoding;
use crate::base::markup::{Line, Style};
use crate::front_ends::{machine, repl};
use crate::language::library;
use crate::language::syntax::{Diagnostic, Name, Outcome};
use crate::session::commands::{Session, Status};
use crate::session::course::{Exercise, Marks, Practice};
use crate::session::notebook::{self, Code};
use crate::session::render::prose;

const NAME_WIDTH: usize = 22;

#[derive(clap::Args)]
pub struct Arguments {
    /// A notebook, or the name of a built-in exercise
    exercise: Option<PathBuf>,
    /// Your definitions; several files are read as one answer
    attempt: Vec<PathBuf>,
    /// Work on it at the prompt, with its given definitions
    #[arg(long, requires = "exercise")]
    prompt: bool,
    /// Mark the files that `grade` sends to standard input
    #[arg(long, hide = true)]
    worker: bool,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: Arguments, context: &Context) -> Outcome<Status> {
    let console = &context.console;
    let Some(path) = &arguments.exercise else { return Ok(list(context)) };
    let exercise = open(path)?;
    let limits = arguments.limits;
    if arguments.prompt {
        let mark = |attempt| match mark(&exercise, attempt, limits, &mut context.session()) {
            Ok(marks) => marks.lines(),
            Err(fault) => vec![fault.into_diagnostic().message.into()],
        };
        return repl::run(context, &arguments.attempt, Some(&mut Practice::new(&exercise, &mark)));
    } else if arguments.worker {
        let Work { files, note } = serde_json::from_reader(io::stdin().lock())
            .map_err(|error| Diagnostic::new(error.to_string()))?;
        let mut marks = mark_files(&exercise, files, limits, context)?;
        marks.notes.splice(0..0, note.map(Line::from));
        let report = Report::of(&marks);
        console.print(&serde_json::to_string(&report).unwrap_or_default());
        return Ok(Status::Ok);
    } else if arguments.attempt.is_empty() {
        return Ok(show(&exercise, path, context));
    }
    let read = |path: &PathBuf| {
        let text = Ok(machine::files().read_text(path)?);
        Ok(HandedIn { path: path.to_string_lossy().into_owned(), text })
    };
    let files = arguments.attempt.iter().map(read).collect::<Outcome<_>>()?;
    let marks = mark_files(&exercise, files, limits, context)?;
    match console.is_json {
        true => console.print(&format!("{}\n", marks.json())),
        false => marks.lines().into_iter().for_each(|line| console.say(line)),
    }
    Ok(marks.status())
}

fn built_in() -> Vec<(String, &'static str)> {
    let named = |(path, text): (String, &'static str)| {
        Some((path.strip_prefix("exercises/")?.strip_suffix(".md")?.to_string(), text))
    };
    library::sessions().into_iter().filter_map(named).collect()
}

/// A file, or else the built-in exercise of that name.
pub fn open(path: &Path) -> Outcome<Exercise> {
    match built_in().into_iter().find(|(name, _)| !path.is_file() && path == Path::new(name)) {
        Some((_, text)) => Exercise::read(text, path),
        None if !path.exists() && path.extension().is_none() => {
            Diagnostic::new(format!("there is no exercise `{}`", path.display()))
                .help("`acplab exercise` lists them")
                .fail()
        }
        None => {
            Exercise::read(&notebook::markdown(&machine::files().read_text(path)?, path)?, path)
        }
    }
}

fn list(context: &Context) -> Status {
    for (name, text) in built_in() {
        context.console.say(text![Style::Code.of(name).padded(NAME_WIDTH), notebook::title(text)]);
    }
    context.console.say(text!["`acplab exercise NAME` shows one."]);
    Status::Ok
}

fn show(exercise: &Exercise, path: &Path, context: &Context) -> Status {
    let command = |rest: &str| Style::Code.of(format!("acplab exercise {} {rest}", path.display()));
    let advice = [
        text![],
        text!["Write your answer in a file, and check it with ", command("answer.acp")],
        text!["Or work on it at the prompt, with ", command("--prompt")],
    ];
    prose(&exercise.handout).into_iter().chain(advice).for_each(|line| context.console.say(line));
    Status::Ok
}

/// The statements in a student's file, or why there are none.
pub fn cells(exercise: &Exercise, text: String, path: &Path) -> Result<Vec<Code>, String> {
    let text = if encoding::is_jupyter(&text) { text } else { web_page::text(text)? };
    exercise.attempt(&text, path).map_err(|fault| fault.into_diagnostic().message)
}

/// The files are one answer, in which a later definition replaces an earlier one.
fn mark_files(
    exercise: &Exercise,
    files: Vec<HandedIn>,
    limits: Limits,
    context: &Context,
) -> Outcome<Marks> {
    let mut attempt: Option<Vec<Code>> = None;
    let mut notes = Vec::<String>::new();
    let mut answered = Vec::<Name>::new();
    for HandedIn { path, text } in files {
        match text.and_then(|text| cells(exercise, text, Path::new(&path))) {
            Err(why) => notes.push(why),
            Ok(cells) => {
                let answers = exercise.answers_in(&cells);
                for name in
                    answers.iter().filter(|it| answered.contains(it) && it.as_str() != "comm")
                {
                    notes.push(format!("Several files define `{name}`; {path} comes last."));
                }
                answered.extend(answers);
                attempt.get_or_insert_default().extend(cells);
            }
        }
    }
    let mut marks = match attempt {
        // Freeing a large cache takes time, and the program is about to end.
        Some(attempt) => mark(exercise, attempt, limits, Box::leak(Box::new(context.session())))?,
        None => exercise
            .unmarked(Status::Error, notes.pop().as_deref().unwrap_or("Nothing was handed in.")),
    };
    marks.notes.splice(0..0, notes.into_iter().map(Line::from));
    Ok(marks)
}

fn mark(
    exercise: &Exercise,
    attempt: Vec<Code>,
    limits: Limits,
    session: &mut Session,
) -> Outcome<Marks> {
    // At the prompt, the student's own store takes memory too.
    let allowed = (limits.megabytes as usize).saturating_mul(MEGABYTE);
    session.budget_mut().max_memory = allowed.saturating_add(session.budget().memory_in_use());
    exercise.mark(attempt, session, Some(Duration::from_secs(limits.seconds.into())))
}
