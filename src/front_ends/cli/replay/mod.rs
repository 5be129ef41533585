//! `acplab test`: replays sessions and compares what they print with what was recorded.

mod agreement;
mod recorded;

use std::path::{Path, PathBuf};

use serde_json::json;
use similar::algorithms::{Capture, Compact, Replace, myers};
use similar::{ChangeTag, DiffableStr, group_diff_ops};

use super::Context;
use super::notebooks::warn_of_unrun;
use super::paths::files_in;
use crate::base::markup::{Line, RECORDED_WIDTH, Style, counted};
use crate::language::syntax::{Diagnostic, Look, Outcome};
use crate::session::commands::{Reply, Session, Status};
use crate::session::course::Exercise;
use crate::session::explain::WORDING;
use crate::session::notebook::{self, Code, Recording};
use crate::systems::formats;
use recorded::Recorded;

const DIFFERS: &str =
    "the output differs (- recorded, + now); `acplab test --update` records it again";
const NEWER: &str = "it was recorded by a newer acplab, which may word it differently";
const REWORDED: &str =
    "the results agree, but the wording has changed; `acplab test --update` records it again";

/// What to do where the output is not as recorded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Compare,
    Update,
}

/// What there is to say of one file.
#[derive(Default)]
struct Report {
    lines: Vec<Line>,
    /// What may be meant to run, and did not. It has been shown already.
    warnings: Vec<String>,
    has_no_cells: bool,
}

pub fn test(paths: &[PathBuf], mode: Mode, context: &Context) -> Outcome<Status> {
    let files = files_in(paths, |it| notebook::is_notebook(it) || formats::extension(it) == "acp")?;
    for path in paths.iter().filter(|path| !files.iter().any(|file| file.starts_with(path))) {
        let message = format!("there is no script or notebook in `{}`", path.display());
        context.console.warn(Diagnostic::new(message));
    }
    let mut worst = Status::Ok;
    let (mut failed, mut doubted, mut empty) = (0, 0, 0);
    for path in &files {
        let mut report = Report::default();
        let status = check(path, mode, context, &mut report).unwrap_or_else(|fault| {
            report.lines.extend(complaint(&Reply::failure(fault.into_diagnostic())));
            Status::Error
        });
        worst = worst.max(status);
        failed += usize::from(status != Status::Ok);
        doubted += usize::from(status == Status::Ok && !report.warnings.is_empty());
        empty += usize::from(report.has_no_cells);
        show(path, status, report, context);
    }
    if !context.console.is_json {
        let mut summary = text![files.len() - failed, " passed, ", failed, " failed"];
        if doubted > 0 {
            summary = text![summary, "; ", doubted, " passed with warnings"];
        }
        context.console.say(summary);
    }
    if empty == files.len() && worst == Status::Ok {
        context.console.warn(Diagnostic::new("there is no `acp` cell, so nothing was tested"));
    }
    Ok(worst)
}

fn show(path: &Path, status: Status, report: Report, context: &Context) {
    if context.console.is_json {
        let lines = report.warnings.into_iter().chain(report.lines.iter().map(Line::to_string));
        let text = Vec::from_iter(lines).join("\n");
        let json = json!({"file": path.to_string_lossy(), "status": status.word(), "text": text});
        context.console.print(&format!("{json}\n"));
        return;
    }
    let word = if status == Status::Ok { Style::Good.of("ok") } else { Style::Bad.of("FAILED") };
    let remark = match (report.warnings.len(), report.has_no_cells) {
        (0, false) => String::new(),
        (0, true) => " (no cells)".to_string(),
        (count, _) => format!(" ({})", counted(count, "warning")),
    };
    context.console.say(text![word.padded(7), path.display().to_string(), remark]);
    report.lines.into_iter().for_each(|line| context.console.say(text!["  ", line]));
}

/// A notebook does not pass if a cell of it is not run.
fn check(path: &Path, mode: Mode, context: &Context, report: &mut Report) -> Outcome<Status> {
    let file = Recorded::read(path)?;
    report.has_no_cells = notebook::read_code(&file.text, path)?.is_empty();
    let unrun = warn_of_unrun(&file.text, path, context);
    let missed = unrun.iter().filter(|unrun| unrun.is_cell).count();
    report.warnings.extend(unrun.into_iter().map(|unrun| unrun.message));
    let status = replay(&file, mode, context, &mut report.lines)?;
    if missed == 0 {
        return Ok(status);
    }
    report.lines.push(text![counted(missed, "cell"), " did not run"]);
    Ok(status.max(Status::False))
}

/// What to show of a statement that did not end well.
fn complaint(reply: &Reply) -> Vec<Line> {
    let is_answer = reply.error.is_none() && !reply.lines.is_empty();
    let place = reply.span.iter().filter(|_| is_answer).map(|span| Style::Dim.of(span.place()));
    let diagnostics = reply.diagnostics(Look::Plain);
    let diagnostics = diagnostics.lines().map(Line::from);
    place.chain(diagnostics).chain(reply.lines_within(RECORDED_WIDTH)).collect()
}

fn replay(
    file: &Recorded,
    mode: Mode,
    context: &Context,
    report: &mut Vec<Line>,
) -> Outcome<Status> {
    let path = file.path;
    let mut session = context.session();
    if !notebook::is_notebook(path) {
        let listener = &mut |reply: Reply| {
            context.console.warn_of_incidents(&reply);
            report.extend(if reply.status == Status::Ok { Vec::new() } else { complaint(&reply) })
        };
        return Ok(session.run_cells(notebook::read_code(&file.text, path)?, listener));
    }
    let markdown = notebook::markdown(&file.text, path)?;
    if Exercise::is_among(&notebook::cells(&markdown)) {
        return Exercise::read(&markdown, path)?.test(&|| context.session(), report);
    }
    let mut worst = Status::Ok;
    let mut changes = Vec::new();
    let mut is_worded_anew = false;
    for (index, (code, recorded)) in file.cells()?.into_iter().enumerate() {
        let name = code.source.name.as_deref().unwrap_or_default();
        let place = Style::Dim.of(format!("{name}:{}: ", code.source.first_line));
        if session.has_quit() {
            report.push(text![place, "this cell is not run, since it comes after `quit`"]);
            worst = worst.max(Status::False);
            break;
        }
        let (status, replies) = run(code, recorded.as_ref(), &place, &mut session, report);
        replies.iter().for_each(|reply| context.console.warn_of_incidents(reply));
        worst = worst.max(status);
        if status == Status::Error {
            return Ok(status);
        }
        let now = Recording::of(&replies);
        // The kernel numbers the lines in a diagnostic, and a recording does not.
        let is_same = |old: &Recording| {
            old.text == now.text
                || notebook::is_jupyter(path) && agreement::agrees(&replies, &old.text, WORDING)
        };
        let is_reworded = |old: &Recording| {
            old.wording < WORDING && agreement::agrees(&replies, &old.text, old.wording)
                || agreement::was_refused(&replies, &old.text, old.wording)
        };
        match (mode, &recorded) {
            (Mode::Compare, None) => {}
            (Mode::Compare, Some(old)) if is_same(old) => {}
            (Mode::Compare, Some(old)) if is_reworded(old) => is_worded_anew = true,
            (Mode::Compare, Some(old)) => {
                report.push(text![place, DIFFERS]);
                if old.wording > WORDING {
                    report.push(text![NEWER]);
                }
                report.extend(difference(&old.text, &now.text));
                worst = worst.max(Status::False);
            }
            (Mode::Update, None) if now.text.is_empty() => {}
            (Mode::Update, Some(old))
                if is_same(old) && (old.wording >= now.wording || notebook::is_jupyter(path)) => {}
            (Mode::Update, _) => changes.push((index, replies)),
        }
    }
    if is_worded_anew {
        report.push(text![REWORDED]);
    }
    if !changes.is_empty() {
        file.record_again(&changes)?;
        report.push(text!["recorded again"]);
    } else if let Some(doubt) = notebook::open_fence(&markdown) {
        let place = Style::Dim.of(format!("{}:{}: ", path.display(), doubt.line));
        report.push(text![place, doubt.message]);
    }
    Ok(worst)
}

/// A cell that fails as it is meant to counts as ok.
fn run(
    code: Code,
    recorded: Option<&Recording>,
    place: &Line,
    session: &mut Session,
    report: &mut Vec<Line>,
) -> (Status, Vec<Reply>) {
    let mut replies = Vec::new();
    let status = session.run_source(code.source, &mut |reply| replies.push(reply));
    let is_answered_now = recorded.is_some_and(|old| {
        old.wording < WORDING && agreement::gives_up(&old.text)
            || agreement::was_refused(&replies, &old.text, old.wording)
    });
    let status = match (code.must_fail, status) {
        (true, Status::Ok) if !is_answered_now => {
            report.push(text![place.clone(), "this cell is marked `fails`, but it does not"]);
            Status::False
        }
        (true, _) => Status::Ok,
        (false, _) => {
            report.extend(replies.iter().filter(|it| it.status != Status::Ok).flat_map(complaint));
            status
        }
    };
    (status, replies)
}

/// Calls one algorithm by name: `TextDiff` would have all of them compiled, many times over.
fn difference(recorded: &str, output: &str) -> Vec<Line> {
    let (old, new) = (recorded.tokenize_lines(), output.tokenize_lines());
    let mut found = Compact::new(Replace::new(Capture::new()), &old, &new);
    let Ok(()) = myers::diff(&mut found, &old, 0..old.len(), &new, 0..new.len());
    let groups = group_diff_ops(found.into_inner().into_inner().into_ops(), 2);
    let changes = groups.iter().flatten().flat_map(|operation| operation.iter_changes(&old, &new));
    let line = |change: similar::Change<&str>| match change.tag() {
        ChangeTag::Delete => Style::Bad.of(format!("- {}", change.value().trim_end())),
        ChangeTag::Insert => Style::Good.of(format!("+ {}", change.value().trim_end())),
        ChangeTag::Equal => text!["  ", change.value().trim_end()],
    };
    changes.map(line).collect()
}
