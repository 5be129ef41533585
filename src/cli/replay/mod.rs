//! `acplab test`: replays sessions and compares what they print with what was recorded.

use std::path::{Path, PathBuf};

use serde_json::json;
use similar::{ChangeTag, TextDiff};

use super::Context;
use crate::course::Exercise;
use crate::formats::notebook;
use crate::machine;
use crate::markup::{Line, Style};
use crate::session::{Reply, Status};
use crate::syntax::{Look, Outcome};

pub fn test(files: &[PathBuf], is_updating: bool, context: &Context) -> Outcome<Status> {
    let (mut worst, mut failed) = (Status::Ok, 0);
    for path in files {
        let mut report = Vec::new();
        let status = replay(path, is_updating, context, &mut report).unwrap_or_else(|fault| {
            report.extend(complaint(&Reply::failure(fault.into_diagnostic())));
            Status::Error
        });
        if context.console.is_json {
            let report = Vec::from_iter(report.iter().map(Line::to_string)).join("\n");
            context.console.print(&format!(
                "{}\n",
                json!({"file": path.to_string_lossy(), "status": status.word(), "text": report})
            ));
        } else {
            let word =
                if status == Status::Ok { Style::Good.of("ok") } else { Style::Bad.of("FAILED") };
            context.console.say(text![word.padded(7), path.display().to_string()]);
            report.into_iter().for_each(|line| context.console.say(text!["  ", line]));
        }
        (worst, failed) = (worst.max(status), failed + usize::from(status != Status::Ok));
    }
    if !context.console.is_json {
        context.console.say(text![files.len() - failed, " passed, ", failed, " failed"]);
    }
    Ok(worst)
}

/// What to show of a statement that did not end well.
fn complaint(reply: &Reply) -> Vec<Line> {
    let place = reply
        .span
        .as_ref()
        .filter(|_| reply.error.is_none() && !reply.lines.is_empty())
        .map(|span| Style::Dim.of(span.place()));
    let diagnostics = reply.diagnostics(Look::Plain);
    place
        .into_iter()
        .chain(diagnostics.lines().map(Line::from))
        .chain(reply.lines.iter().cloned())
        .collect()
}

fn replay(
    path: &Path,
    is_updating: bool,
    context: &Context,
    report: &mut Vec<Line>,
) -> Outcome<Status> {
    let (text, mut session) = (machine::files().read_text(path)?, context.session());
    if !notebook::is_notebook(path) {
        let listener = &mut |reply: Reply| {
            report.extend(if reply.status == Status::Ok { Vec::new() } else { complaint(&reply) })
        };
        return Ok(session.run_cells(notebook::code_of(&text, path), listener));
    }
    let cells = notebook::cells(&text);
    if Exercise::is_among(&cells) {
        return Exercise::read(&text, path)?.test(&|| context.session(), report);
    }
    let (mut worst, mut updated, mut copied) = (Status::Ok, String::new(), 0);
    for cell in &cells {
        let (mut output, code) = (String::new(), cell.code_in(path));
        let status = session.run_source(code.source, &mut |reply| {
            output += &reply.text();
            report.extend(if reply.status == Status::Ok || code.must_fail {
                Vec::new()
            } else {
                complaint(&reply)
            });
        });
        let place = || Style::Dim.of(format!("{}:{}: ", path.display(), cell.line));
        match (code.must_fail, status) {
            (true, Status::Ok) => {
                report.push(text![place(), "this cell is marked `fails`, but it does not"]);
                worst = worst.max(Status::False);
            }
            (true, _) => {}
            (false, Status::Error) => return Ok(Status::Error),
            (false, _) => worst = worst.max(status),
        }
        let recorded = cell.output.as_ref().map(|(recorded, _)| {
            String::from_iter(recorded.lines().map(|line| format!("{}\n", line.trim_end())))
        });
        if is_updating && recorded.as_deref().unwrap_or("") != output {
            updated += &text[copied..cell.range.end];
            let block = if output.is_empty() {
                String::new()
            } else {
                format!("\n{}", notebook::fenced("output", &output))
            };
            updated.extend(
                block.lines().map(|line| {
                    format!("\n{}{line}", cell.margin).trim_end_matches(' ').to_string()
                }),
            );
            copied = cell.end();
        } else if let Some(recorded) = recorded.filter(|recorded| *recorded != output) {
            report.push(text![
                place(),
                "the output differs (- recorded, + now); `acplab test --update` records it again"
            ]);
            report.extend(difference(&recorded, &output));
            worst = worst.max(Status::False);
        }
    }
    if copied > 0 {
        machine::files().write_text(path, &(updated + &text[copied..]))?;
        report.push(text!["recorded again"]);
    }
    Ok(worst)
}

fn difference(recorded: &str, output: &str) -> Vec<Line> {
    let diff = TextDiff::from_lines(recorded, output);
    let changes = diff
        .grouped_ops(2)
        .into_iter()
        .flatten()
        .flat_map(|operation| diff.iter_changes(&operation).collect::<Vec<_>>());
    let line = |change: similar::Change<&str>| match change.tag() {
        ChangeTag::Delete => Style::Bad.of(format!("- {}", change.value().trim_end())),
        ChangeTag::Insert => Style::Good.of(format!("+ {}", change.value().trim_end())),
        ChangeTag::Equal => text!["  ", change.value().trim_end()],
    };
    changes.map(line).collect()
}
