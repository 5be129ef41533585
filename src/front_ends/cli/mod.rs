//! The program: reads the command line and starts a front end.

mod arguments;
mod exercises;
mod grade;
mod notebooks;
mod paths;
mod render;
mod replay;
mod web_page;
mod workbench;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::CommandFactory;

use crate::base::budget::MEGABYTE;
use crate::front_ends::terminal::{Console, Context};
use crate::front_ends::{machine, repl};
use crate::language::syntax::{Diagnostic, Outcome, Source};
use crate::session::commands::Status;
use crate::session::notebook;
use arguments::{Arguments, Task};

/// The `acplab` program. `memory_in_use` gives the bytes allocated, for the memory limit.
pub fn main(memory_in_use: fn() -> usize) -> ExitCode {
    let arguments = Arguments::read();
    let console = Console::new(arguments.json);
    let context = Context { console, machine: machine::Machine { memory_in_use } };
    // The main thread's stack is small on some systems.
    let status =
        stacker::grow(64 * MEGABYTE, || dispatch(arguments, &context)).unwrap_or_else(|fault| {
            context.console.fail(fault.into_diagnostic());
            Status::Error
        });
    ExitCode::from(if context.console.has_failed() { Status::Error } else { status }.exit_code())
}

fn dispatch(arguments: Arguments, context: &Context) -> Outcome<Status> {
    let Arguments { task, mut files, statements, .. } = arguments;
    match task {
        None if statements.is_empty() && io::stdin().is_terminal() => {
            repl::run(context, &files, None)
        }
        None => {
            if statements.is_empty() && !files.iter().any(|file| file.as_os_str() == "-") {
                files.push("-".into());
            }
            run(&files, &statements, context)
        }
        Some(_) if !files.is_empty() || !statements.is_empty() => {
            Diagnostic::new("files and `-e` cannot come before a subcommand")
                .help("see `acplab --help`")
                .fail()
        }
        Some(Task::Run { files }) => run(&files, &[], context),
        Some(Task::Test { update, paths }) => {
            let mode = if update { replay::Mode::Update } else { replay::Mode::Compare };
            replay::test(&paths, mode, context)
        }
        Some(Task::Render(arguments)) => render::run(&arguments, context),
        Some(Task::Convert(arguments)) => notebooks::convert(arguments, context),
        Some(Task::Tutorial) => repl::tutorial(context),
        Some(Task::Workbench(arguments)) => workbench::run(arguments, context),
        Some(Task::Exercise(arguments)) => exercises::run(arguments, context),
        Some(Task::Grade(arguments)) => grade::run(arguments, context),
        Some(Task::Sessions(arguments)) => notebooks::sessions(arguments, context),
        #[cfg(feature = "jupyter")]
        Some(Task::Kernel(task)) => kernel(task, context),
        Some(Task::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut arguments::for_completion(Arguments::command()),
                "acplab",
                &mut script,
            );
            context.console.print(&String::from_utf8_lossy(&script));
            Ok(Status::Ok)
        }
    }
}

fn run(files: &[PathBuf], statements: &[String], context: &Context) -> Outcome<Status> {
    let session = context.last_session();
    let mut worst = Status::Ok;
    let scripts = files.iter().map(|path| {
        let text = machine::files().read_text(path)?;
        let cells = notebook::read_code(&text, path)?;
        if notebooks::warn_of_unrun(&text, path, context).is_empty() && cells.is_empty() {
            let message = format!("{}: it has no `acp` cell, so nothing is run", path.display());
            context.console.warn(Diagnostic::new(message));
        }
        Ok(cells)
    });
    let typed = statements.iter().map(|text| {
        Outcome::Ok(vec![notebook::Code { source: Source::new(text), must_fail: false }])
    });
    for cells in scripts.chain(typed) {
        worst = worst.max(session.run_cells(cells?, &mut |reply| context.console.show(&reply)));
        if worst == Status::Error || session.has_quit() {
            break;
        }
    }
    Ok(worst)
}

#[cfg(feature = "jupyter")]
fn kernel(task: arguments::Kernel, context: &Context) -> Outcome<Status> {
    use crate::front_ends::kernel;

    match task {
        arguments::Kernel::Install { prefix } => {
            let (folder, specification) = kernel::specification(prefix.as_deref())?;
            let path = folder.join("kernel.json");
            paths::make_folder_for(&path)?;
            context.write_text(&path, &specification)?;
            context.console.say(text!["Installed the kernel in ", folder.display().to_string()]);
        }
        arguments::Kernel::Start { connection_file, .. } => {
            let connection = machine::files().read_text(&connection_file)?;
            kernel::start(&connection, context.session()).map_err(Diagnostic::new)?;
        }
    }
    Ok(Status::Ok)
}
