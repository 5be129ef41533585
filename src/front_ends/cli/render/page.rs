//! Runs a notebook, and finds the images and pages that it refers to.

use std::path::Path;

use crate::front_ends::cli::notebooks::warn_of_unrun;
use crate::front_ends::machine;
use crate::front_ends::terminal::Context;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::{Session, Status};
use crate::session::course::Exercise;
use crate::session::notebook::jupyter::with_attachments_inside;
use crate::session::notebook::{self, Cell, Code};
use crate::session::render::notes::links::{self, Local};
use crate::session::render::notes::{self, Fault, Notes, Surroundings};

/// Gives what a link to this file is to lead to, if to something else. Both are relative paths.
pub type Redirection<'a> = dyn FnMut(&str) -> Option<String> + 'a;

pub struct Page {
    pub title: String,
    pub notes: Notes,
    /// The worst of the statements that fail without being meant to.
    pub status: Status,
}

struct PageRunner<'a, 'b> {
    path: &'a Path,
    context: &'a Context,
    session: Session,
    /// The cells as Jupyter numbers them, by their lines in the Markdown.
    renumbered: Vec<(usize, Code)>,
    redirection: &'a mut Redirection<'b>,
    status: Status,
}

impl Page {
    /// Of an exercise, the page is the handout.
    pub fn of(path: &Path, redirection: &mut Redirection, context: &Context) -> Outcome<Page> {
        let text = machine::files().read_text(path)?;
        warn_of_unrun(&text, path, context);
        let mut renumbered = Vec::new();
        let mut markdown = with_attachments_inside(&notebook::markdown(&text, path)?);
        if !notebook::is_notebook(path) {
            markdown = notebook::fenced("acp", &format!("{text}\n"));
        } else if notebook::is_jupyter(path) {
            let lines = notebook::cells(&markdown).into_iter().map(|cell| cell.line);
            renumbered = lines.zip(notebook::read_code(&text, path)?).collect();
        }
        let mut shown = markdown.clone();
        if Exercise::is_among(&notebook::cells(&markdown)) {
            let exercise =
                Exercise::read(&markdown, path)?.for_student(None, &|| context.session())?;
            shown = exercise.handout;
            shown.extend(exercise.variant.map(|it| format!("\n**{}**\n", it.notice())));
            renumbered.clear();
        }
        let session = context.session();
        let mut run =
            PageRunner { path, context, session, renumbered, redirection, status: Status::Ok };
        let notes = notes::html(&shown, &mut run);
        warn_of_faults(&notes.faults, &shown, &markdown, path, context);
        let title = notes.title.clone().unwrap_or_else(|| match notebook::is_notebook(path) {
            true => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            false => notebook::title(&text).to_string(),
        });
        Ok(Page { title, notes, status: run.status })
    }
}

pub fn warn(notebook: &Path, message: &str, context: &Context) {
    context.console.warn(Diagnostic::new(format!("{}: {message}", notebook.display())));
}

/// The faults are in `shown`, which is the notebook's `markdown` or what students get of it.
pub fn warn_of_faults(
    faults: &[Fault],
    shown: &str,
    markdown: &str,
    path: &Path,
    context: &Context,
) {
    let place = notebook::places(markdown, path);
    let is_whole = shown == markdown;
    for Fault { range, message } in faults {
        let mut at = range.start;
        if !is_whole {
            let written = shown[range.start..].lines().next().unwrap_or("");
            let written = if written.len() < range.len() { &shown[range.clone()] } else { written };
            let earlier = shown[..range.start].matches(written).count();
            let same = markdown.match_indices(written).take(earlier + 1).last();
            at = same.map_or(at, |(at, _)| at);
        }
        context.console.warn(Diagnostic::new(format!("{}: {message}", place(at))));
    }
}

/// The bytes of an image file that a notebook shows.
fn image_beside(notebook: &Path, address: &str, context: &Context) -> Option<Vec<u8>> {
    let path = notebook.with_file_name(Local::of(address)?.file);
    let bytes = path.is_file().then(|| machine::files().read_bytes(&path).ok()).flatten();
    usable_image(bytes, notebook, address, context)
}

pub fn usable_image(
    bytes: Option<Vec<u8>>,
    notebook: &Path,
    address: &str,
    context: &Context,
) -> Option<Vec<u8>> {
    let why = match &bytes {
        None => "cannot be read",
        Some(bytes) if links::embedded(bytes).is_none() => "is no SVG, PNG, JPEG, GIF or WebP",
        Some(_) => return bytes,
    };
    warn(notebook, &format!("the image `{address}` {why}, so it is only a link"), context);
    None
}

impl Surroundings for PageRunner<'_, '_> {
    fn cell(&mut self, cell: &Cell) -> String {
        let own = self.renumbered.iter().find(|(line, _)| *line == cell.line);
        let code = own.map_or_else(|| cell.code_in(self.path), |(_, code)| code.clone());
        let mut replies = Vec::new();
        self.session.run_source(code.source, &mut |reply| replies.push(reply));
        for reply in &replies {
            if reply.status != Status::Ok && !code.must_fail {
                self.status = self.status.max(reply.status);
                self.context.console.show(reply);
            } else {
                self.context.console.warn_of_incidents(reply);
            }
        }
        crate::session::render::page::cell(&cell.code, &replies)
    }

    fn image(&mut self, address: &str) -> Option<Vec<u8>> {
        image_beside(self.path, address, self.context)
    }

    fn link(&mut self, address: &str) -> Option<String> {
        let Local { file, rest } = Local::of(address).filter(|local| !local.file.is_empty())?;
        (self.redirection)(&file).map(|other| links::escaped(&other) + rest)
    }
}
