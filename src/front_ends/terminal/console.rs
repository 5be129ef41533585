//! Standard output and standard error.

use std::cell::Cell;
use std::io::{self, IsTerminal, Write};
#[cfg(unix)]
use std::os::fd::AsFd;
#[cfg(windows)]
use std::os::windows::io::AsHandle;

use colored::Colorize;

use super::pictures;
use crate::base::markup::{Line, RECORDED_WIDTH, Style};
use crate::language::host::reason;
use crate::language::syntax::{Diagnostic, Look, Severity};
use crate::session::commands::{Reply, Status};

pub struct Console {
    pub is_json: bool,
    /// Someone is typing, so tips are shown and pictures are opened.
    pub is_prompt: Cell<bool>,
    pub has_colour: bool,
    /// Of diagnostics.
    look: Look,
    /// Why standard output takes no more.
    fault: Cell<Option<io::ErrorKind>>,
}

fn wants_colour(stream: impl IsTerminal) -> bool {
    let variable = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
    let is_forced = variable("CLICOLOR_FORCE").is_some_and(|value| value != "0");
    let can_show =
        stream.is_terminal() && enable_escapes() && variable("TERM").is_none_or(|it| it != "dumb");
    variable("NO_COLOR").is_none() && (is_forced || can_show)
}

/// An older console prints escape codes as they are, unless it is asked not to; the oldest refuse.
#[cfg(windows)]
fn enable_escapes() -> bool {
    anstyle_query::windows::enable_ansi_colors() == Some(true)
}

#[cfg(not(windows))]
fn enable_escapes() -> bool {
    true
}

/// Asked each time, since the window may have been resized.
fn columns(#[cfg(unix)] stream: impl AsFd, #[cfg(windows)] stream: impl AsHandle) -> Option<usize> {
    terminal_size::terminal_size_of(stream).map(|(width, _)| usize::from(width.0))
}

/// The pieces as they are, in their colours.
pub fn painted(line: &Line) -> String {
    let paint = |(style, text): &(Style, String)| match style {
        Style::Plain => text.normal(),
        Style::Action => text.yellow(),
        Style::State => text.cyan(),
        Style::Code => text.bold(),
        Style::Keyword => text.magenta().bold(),
        Style::Good => text.green().bold(),
        Style::Bad => text.red().bold(),
        Style::Doubt => text.yellow().bold(),
        Style::Dim => text.dimmed(),
        Style::Mark => text.cyan().bold().underline(),
    };
    line.0.iter().map(|piece| paint(piece).to_string()).collect()
}

impl Console {
    pub fn new(is_json: bool) -> Console {
        let has_colour = wants_colour(io::stdout());
        colored::control::set_override(has_colour);
        let look = if wants_colour(io::stderr()) { Look::Coloured } else { Look::Plain };
        Console { is_json, is_prompt: Cell::new(false), has_colour, look, fault: Cell::new(None) }
    }

    /// Whether output was lost. A reader that has stopped reading has lost nothing that it wanted.
    pub fn has_failed(&self) -> bool {
        self.fault.get().is_some_and(|kind| kind != io::ErrorKind::BrokenPipe)
    }

    pub fn print(&self, text: &str) {
        if text.is_empty() || self.fault.get().is_some() {
            return;
        }
        let mut out = io::stdout().lock();
        if let Err(error) = out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            self.fault.set(Some(error.kind()));
            if self.has_failed() {
                complain(&format!("error: cannot write the output: {}\n", reason(&error)));
            }
        }
    }

    fn print_lines(&self, lines: &[Line]) {
        let texts = lines.iter().map(|line| format!("{}\n", painted(line).trim_end()));
        self.print(&texts.collect::<String>());
    }

    /// Only a terminal gets it in pieces: a program that reads it may be looking for a file's name.
    pub fn say(&self, line: Line) {
        self.print_lines(&line.printable().wrapped(columns(io::stdout()).unwrap_or(usize::MAX)));
    }

    pub fn fail(&self, error: Diagnostic) {
        self.show(&Reply { kind: "file", ..Reply::failure(error) });
    }

    pub fn show(&self, reply: &Reply) {
        if self.is_json {
            return self.print(&(reply.json() + "\n"));
        }
        if reply.error.is_some() || !reply.warnings.is_empty() {
            let width = columns(io::stderr()).unwrap_or(RECORDED_WIDTH);
            complain(&reply.diagnostics_within(self.look, width));
        }
        let is_failure =
            matches!(reply.status, Status::False | Status::Unknown) && !reply.lines.is_empty();
        if is_failure && let Some(span) = reply.span.as_ref().filter(|it| it.source.name.is_some())
        {
            self.say(Style::Dim.of(span.place()));
        }
        if !reply.lines.is_empty() {
            self.print_lines(&reply.lines_within(columns(io::stdout()).unwrap_or(RECORDED_WIDTH)));
        }
        let deliver = if self.is_prompt.get() { pictures::open } else { pictures::file };
        reply.picture.iter().for_each(|picture| self.say(deliver(picture)));
        reply.tips.iter().for_each(|tip| self.tip(tip));
    }

    /// Only for someone who is typing.
    pub fn tip(&self, tip: &Line) {
        let dimmed = |(style, text): &(Style, String)| match style {
            Style::Code => (Style::Dim, format!("`{text}`")),
            _ => (Style::Dim, text.clone()),
        };
        if self.is_prompt.get() && !self.is_json {
            self.say(Line(tip.0.iter().map(dimmed).collect()));
        }
    }

    /// About the work of the front end itself; on standard error, with `--json` too.
    pub fn warn(&self, warning: Diagnostic) {
        let width = columns(io::stderr()).unwrap_or(usize::MAX);
        complain(&warning.render_within(Severity::Warning, self.look, width));
    }

    /// On standard error, so that standard output holds nothing but the result.
    pub fn remark(&self, text: &str) {
        complain(&(crate::base::markup::printable(text) + "\n"));
    }

    /// For a reply that is not shown: a backup that it made must still be known.
    pub fn warn_of_incidents(&self, reply: &Reply) {
        reply.warnings.iter().filter(|it| it.is_incidental).for_each(|it| self.warn(it.clone()));
    }
}

/// With standard error gone there is nobody left to tell.
fn complain(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
