//! `acplab exercise`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Context;
use super::arguments::Limits;
use crate::budget::MEGABYTE;
use crate::course::Exercise;
use crate::formats::notebook;
use crate::library;
use crate::machine;
use crate::markup::Style;
use crate::render::prose;
use crate::session::Status;
use crate::syntax::{Diagnostic, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// A notebook, or the name of a built-in exercise
    exercise: Option<PathBuf>,
    /// Your definitions
    attempt: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: Arguments, context: &Context) -> Outcome<Status> {
    exercise(arguments.exercise, arguments.attempt, arguments.limits, context)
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
        None => Exercise::read(&machine::files().read_text(path)?, path),
    }
}

pub fn exercise(
    path: Option<PathBuf>,
    attempt: Option<PathBuf>,
    limits: Limits,
    context: &Context,
) -> Outcome<Status> {
    let console = &context.console;
    let Some(path) = path else {
        built_in().iter().for_each(|(name, text)| {
            console.say(text![Style::Code.of(name).padded(22), notebook::title(text)])
        });
        console.say(text!["`acplab exercise NAME` shows one."]);
        return Ok(Status::Ok);
    };
    let exercise = open(&path)?;
    let Some(attempt) = attempt else {
        prose(&exercise.handout).into_iter().for_each(|line| console.say(line));
        let command = Style::Code.of(format!("acplab exercise {} answer.acp", path.display()));
        [text![], text!["Write your answer in a file, and check it with ", command]]
            .into_iter()
            .for_each(|line| console.say(line));
        return Ok(Status::Ok);
    };
    let mut session = context.session();
    session.engine.budget.max_memory = (limits.megabytes as usize).saturating_mul(MEGABYTE);
    let cells = notebook::code_of(&machine::files().read_text(&attempt)?, &attempt);
    let marks =
        exercise.mark(cells, &mut session, Some(Duration::from_secs(limits.seconds.into())))?;
    match console.is_json {
        true => console.print(&format!("{}\n", marks.json())),
        false => marks.lines().into_iter().for_each(|line| console.say(line)),
    }
    std::mem::forget(session);
    Ok(marks.status())
}
