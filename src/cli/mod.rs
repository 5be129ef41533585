//! The program: reads the command line and starts a front end.

mod arguments;
mod exercises;
mod grade;
mod replay;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{CommandFactory, Parser};

use crate::budget::MEGABYTE;
use crate::formats::{self, notebook};
use crate::host::unwritable;
use crate::machine;
use crate::render::page;
use crate::session::Status;
use crate::syntax::{Diagnostic, Outcome, Source};
use crate::terminal::{Console, Context};
use crate::{library, repl};
use arguments::{Arguments, Task};

const WATCH_INTERVAL: Duration = Duration::from_millis(200);

/// The `acplab` program. `memory_in_use` gives the bytes allocated, for the memory limit.
pub fn main(memory_in_use: fn() -> usize) -> ExitCode {
    let arguments = Arguments::parse();
    let context = Context {
        console: Console::new(arguments.json),
        machine: machine::Machine { memory_in_use },
    };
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
        Some(Task::Test { update, paths }) => replay::test(
            &files_in(&paths, |path| {
                notebook::is_notebook(path) || formats::extension(path) == "acp"
            })?,
            if update { replay::Mode::Update } else { replay::Mode::Compare },
            context,
        ),
        Some(Task::Render { notebook, output, watch }) => {
            let output = output.unwrap_or_else(|| notebook.with_extension("html"));
            if watch {
                keep_rendering(&notebook, &output, context)
            } else {
                render(&notebook, &output, context)
            }
        }
        Some(Task::Tutorial) => repl::tutorial(context),
        Some(Task::Exercise(arguments)) => exercises::run(arguments, context),
        Some(Task::Grade(arguments)) => grade::run(arguments, context),
        Some(Task::Sessions { copy }) => sessions(copy.as_deref(), context),
        #[cfg(feature = "jupyter")]
        Some(Task::Kernel(task)) => kernel(task, context),
        Some(Task::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "acplab", &mut script);
            context.console.print(&String::from_utf8_lossy(&script));
            Ok(Status::Ok)
        }
    }
}

fn run(files: &[PathBuf], statements: &[String], context: &Context) -> Outcome<Status> {
    // Freeing a large cache takes time, and the program is about to end.
    let (session, mut worst) = (Box::leak(Box::new(context.session())), Status::Ok);
    let scripts =
        files.iter().map(|path| Ok(notebook::code_of(&machine::files().read_text(path)?, path)));
    let typed = statements.iter().map(|text| {
        Outcome::Ok(vec![notebook::Code { source: Source::new(text), must_fail: false }])
    });
    for cells in scripts.chain(typed) {
        worst = worst.max(session.run_cells(cells?, &mut |reply| context.console.show(&reply)));
        if worst == Status::Error || session.has_quit {
            break;
        }
    }
    Ok(worst)
}

/// The files themselves, and those anywhere in the folders that are wanted and not hidden.
fn files_in(paths: &[PathBuf], is_wanted: fn(&Path) -> bool) -> Outcome<Vec<PathBuf>> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(paths.iter().rev().cloned()));
    while let Some(path) = pending.pop() {
        if !path.is_dir() {
            found.push(path);
            continue;
        }
        let entries = path.read_dir().map_err(|error| {
            Diagnostic::new(format!(
                "cannot read `{}`: {}",
                path.display(),
                crate::host::reason(&error)
            ))
        })?;
        // A link to a folder is not followed, since it may lead back here.
        let is_taken =
            |path: &PathBuf| if path.is_dir() { !path.is_symlink() } else { is_wanted(path) };
        let visible =
            entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        let mut inside = Vec::from_iter(visible.map(|entry| entry.path()).filter(is_taken));
        inside.sort_by(|first, second| second.cmp(first));
        pending.extend(inside);
    }
    if found.is_empty() {
        Diagnostic::new("there is no script or notebook there").fail()
    } else {
        Ok(found)
    }
}

fn render(notebook: &Path, output: &Path, context: &Context) -> Outcome<Status> {
    if output
        .canonicalize()
        .is_ok_and(|output| notebook.canonicalize().is_ok_and(|notebook| notebook == output))
    {
        return Diagnostic::new("the page would replace the notebook")
            .help("name another file with `--output`")
            .fail();
    }
    let mut text = machine::files().read_text(notebook)?;
    if crate::course::Exercise::is_among(&notebook::cells(&text)) {
        text = crate::course::Exercise::read(&text, notebook)?.handout;
    }
    let (html, status) = page::notebook(&text, notebook, &mut context.session(), &mut |reply| {
        context.console.show(reply)
    });
    machine::files().write_text(output, &html)?;
    context.console.say(text!["Wrote ", output.display().to_string()]);
    Ok(status)
}

/// Also watches the scripts beside the notebook, which it may load.
fn keep_rendering(notebook: &Path, output: &Path, context: &Context) -> Outcome<Status> {
    machine::files().read_text(notebook)?;
    let stamps = || {
        let beside = notebook
            .with_file_name(".")
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        let files =
            beside.filter(|path| formats::extension(path) == "acp").chain([notebook.to_path_buf()]);
        Vec::from_iter(
            files.map(|path| {
                path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok()
            }),
        )
    };
    loop {
        let seen = stamps();
        if let Err(fault) = render(notebook, output, context) {
            context.console.fail(fault.into_diagnostic());
        }
        while stamps() == seen {
            std::thread::sleep(WATCH_INTERVAL);
        }
    }
}

fn sessions(copy: Option<&Path>, context: &Context) -> Outcome<Status> {
    let all = library::sessions();
    let Some(folder) = copy else {
        for (name, text) in &all {
            context.console.say(text![text![name.as_str()].padded(44), " ", notebook::title(text)]);
        }
        context.console.say(text!["`acplab sessions --copy FOLDER` copies them out."]);
        return Ok(Status::Ok);
    };
    let mut kept = 0;
    for (name, text) in &all {
        let path = folder.join(name);
        if path.exists() {
            kept += 1;
            continue;
        }
        std::fs::create_dir_all(path.with_file_name(""))
            .map_err(|error| unwritable(&path, &error))?;
        machine::files().write_text(&path, text)?;
    }
    let remark = if kept > 0 {
        text!["; ", kept, " were there already, and are unchanged"]
    } else {
        text![]
    };
    context.console.say(text![
        "Copied ",
        all.len() - kept,
        " files to ",
        folder.display().to_string(),
        remark,
        "."
    ]);
    Ok(Status::Ok)
}

#[cfg(feature = "jupyter")]
fn kernel(task: arguments::Kernel, context: &Context) -> Outcome<Status> {
    match task {
        arguments::Kernel::Install { prefix } => {
            let installed = crate::kernel::install(prefix.as_deref());
            let folder = installed.map_err(|error| {
                Diagnostic::new(format!(
                    "cannot install the kernel: {}",
                    crate::host::reason(&error)
                ))
            })?;
            context.console.say(text!["Installed the kernel in ", folder.display().to_string()]);
        }
        arguments::Kernel::Start { connection_file } => {
            crate::kernel::start(&machine::files().read_text(&connection_file)?, context.session())
                .map_err(Diagnostic::new)?;
        }
    }
    Ok(Status::Ok)
}
