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
use crate::session::course::{self, Exercise, Marks, Practice, Variant};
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
    /// Whose variant it is, if the exercise has variants; for a drill, the number
    #[arg(long, value_name = "ID", requires = "exercise")]
    student: Option<String>,
    /// Mark the files that `grade` sends to standard input
    #[arg(long, hide = true)]
    worker: bool,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: Arguments, context: &Context) -> Outcome<Status> {
    let console = &context.console;
    let Some(path) = &arguments.exercise else { return Ok(list(context)) };
    let (written, limits) = (open(path)?, arguments.limits);
    let variant = |id: Option<&str>| written.for_student(id, &|| context.session());
    if arguments.worker {
        return work(&written, limits, context);
    }
    // The prompt loads the files by itself.
    let read = |path: &PathBuf| {
        let text = Ok(machine::files().read_text(path)?);
        Ok(HandedIn { path: path.to_string_lossy().into_owned(), text })
    };
    let files: Vec<HandedIn> =
        arguments.attempt.iter().filter(|_| !arguments.prompt).map(read).collect::<Outcome<_>>()?;
    let id = arguments.student.clone().or_else(|| id_in(&written, &files));
    let exercise = variant(id.as_deref())?;
    if arguments.student.is_some() {
        warn_unless_varied(&exercise, context);
    }
    if arguments.attempt.is_empty() && !arguments.prompt {
        return Ok(show(&exercise, path, context));
    } else if exercise.variant.as_ref().is_some_and(|it| it.is_sample) {
        let error = Diagnostic::new("each student has a variant of this exercise");
        return error.help("say whose it is with `--student ID`").fail();
    } else if arguments.prompt {
        let mark = |it: &Exercise, attempt| match mark(it, attempt, limits, &mut context.session())
        {
            Ok(marks) => marks.lines(),
            Err(fault) => vec![fault.into_diagnostic().message.into()],
        };
        let variant = |id: &str| variant(Some(id));
        return repl::run(
            context,
            &arguments.attempt,
            Some(&mut Practice::new(exercise, &variant, &mark)),
        );
    }
    let marks = mark_files(&exercise, files, limits, context.last_session())?;
    match console.is_json {
        true => console.print(&format!("{}\n", marks.json())),
        false => marks.lines().into_iter().for_each(|line| console.say(line)),
    }
    Ok(marks.status())
}

/// Marks what `grade` sends. The marks go first, so that nothing after them can cost points.
fn work(written: &Exercise, limits: Limits, context: &Context) -> Outcome<Status> {
    let Work { files, note, id, is_reviewed, shown_check } =
        serde_json::from_reader(io::stdin().lock())
            .map_err(|error| Diagnostic::new(error.to_string()))?;
    let exercise = written.for_student(id.as_deref(), &|| context.session())?;
    let session = context.last_session();
    let mut marks = mark_files(&exercise, files, limits, session)?;
    marks.notes.splice(0..0, note.map(Line::from));
    let send = |report: &Report| {
        context.console.print(&(serde_json::to_string(report).unwrap_or_default() + "\n"))
    };
    let report = Report::of(&marks);
    send(&report);
    if is_reviewed {
        send(&Report { review: exercise.review(&marks, shown_check, session), ..report });
    }
    Ok(Status::Ok)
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
    let variant = exercise.variant.as_ref();
    let student = variant.map_or(String::new(), |it| match it.id.as_str() {
        _ if it.is_sample => " --student ID".to_string(),
        id if id.chars().all(|it| it.is_alphanumeric() || "@._-".contains(it)) => {
            format!(" --student {id}")
        }
        id => format!(" --student {id:?}"),
    });
    let command =
        |rest: &str| Style::Code.of(format!("acplab exercise {}{student}{rest}", path.display()));
    let mut advice = vec![text![]];
    advice.extend(variant.map(Variant::notice));
    if variant.is_some_and(|it| it.is_sample) {
        advice.push(text!["To see yours, give your id: ", command("")]);
    } else {
        advice
            .push(text!["Write your answer in a file, and check it with ", command(" answer.acp")]);
        advice.push(text!["Or work on it at the prompt, with ", command(" --prompt")]);
    }
    prose(&exercise.handout).into_iter().chain(advice).for_each(|line| context.console.say(line));
    Status::Ok
}

/// For a teacher who has asked for a variant.
pub fn warn_unless_varied(exercise: &Exercise, context: &Context) {
    if exercise.variant.is_none() {
        let warning = Diagnostic::new("this exercise is the same for all students");
        context.console.warn(warning.note("it has no `pick(SET)`, or `pick` is a name of its own"));
    }
}

/// The id that the last of these files says it was written for.
pub fn id_in(exercise: &Exercise, files: &[HandedIn]) -> Option<String> {
    let cells = |file: &HandedIn| cells(exercise, file.text.clone().ok()?, file.path.as_ref()).ok();
    files.iter().rev().find_map(|file| course::stated_id(&cells(file)?))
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
    session: &mut Session,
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
        Some(attempt) => mark(exercise, attempt, limits, session)?,
        None => exercise
            .unmarked(Status::Error, notes.pop().as_deref().unwrap_or("Nothing was handed in.")),
    };
    let which = exercise.variant.iter().map(Variant::notice);
    marks.notes.splice(0..0, which.chain(notes.into_iter().map(Line::from)));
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
