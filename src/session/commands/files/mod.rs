//! `load`, `save` and `recover`.

mod recording;
mod recovery;
mod transcript;

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::reply::FileToLoad;
use super::{Job, Reply, Session, job};
use crate::engine::Engine;
use crate::language::host::Files;
use crate::language::syntax::{Diagnostic, Outcome, Parser, Span, TokenKind, quoted, tokens};
use crate::session::answer::files::{Contents, FileAnswer};
use crate::session::notebook;
use crate::systems::formats;
pub use recovery::{kept_stores, recover};
pub use transcript::Transcript;

pub fn load(parser: &mut Parser) -> Outcome<Job> {
    let (name, span) = parser.quoted("a file name in double quotes")?;
    job(move |session| {
        let path = session.engine.files.locate(&name, &span)?;
        let answer = FileAnswer::Loaded { path: path.to_string_lossy().into_owned() };
        loading(&session.engine.files, path, answer).map_err(|fault| fault.or_at(&span))
    })
}

fn loading(files: &Files, path: PathBuf, answer: FileAnswer) -> Outcome<Reply> {
    if matches!(formats::extension(&path).as_str(), "aut" | "pnml" | "pas") {
        let help = format!("write `X = import({})`", quoted(&path.to_string_lossy()));
        let error = Diagnostic::new("`load` runs a script, and this file holds a system");
        return error.help(help).fail();
    }
    let cells = notebook::read_code(&files.read_text(&path)?, &path)?;
    Ok(Reply { to_load: Some(FileToLoad { path, cells }), ..Reply::of(answer) })
}

pub fn save(parser: &mut Parser) -> Outcome<Job> {
    let (name, span) = parser.quoted("a file name in double quotes")?;
    job(move |session| {
        let path = session.engine.files.locate(&name, &span)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let (contents, text) = match formats::extension(&path).as_str() {
            _ if notebook::is_notebook(&path) => {
                let markdown = session.transcript.notebook(&session.engine.files, &path);
                (Contents::Session, notebook::in_form_of(&path, markdown))
            }
            "" | "acp" | "txt" => (Contents::Store, store_text(&session.engine, folder)),
            _ => {
                let message = "`save` writes the store to `.acp`, or the session to `.md`";
                let help =
                    format!("for a picture or a system, write `export p to {}`", span.text());
                return Diagnostic::new(message).at(&span).help(help).fail();
            }
        };
        let backup =
            session.engine.files.replace_text(&path, &text).map_err(|fault| fault.or_at(&span))?;
        backup.iter().for_each(|backup| session.engine.warn(backup.warning()));
        let name = |path: PathBuf| path.to_string_lossy().into_owned();
        let backup = backup.map(|backup| name(backup.path));
        Ok(Reply::of(FileAnswer::Saved { path: name(path), contents, backup }))
    })
}

/// A script that builds the store again, to be kept in `folder`.
pub fn store_text(engine: &Engine, folder: &Path) -> String {
    let statements = engine.store().statements().into_iter();
    statements
        .map(|it| it.source.map_or(it.text, |span| moved_to(&engine.files, folder, span)) + "\n")
        .collect()
}

#[derive(PartialEq)]
pub enum Purpose {
    Read,
    Written,
    /// An action, or a file name that is passed on.
    Unknown,
}

/// The texts in quotes. Running would miss some files, since a definition is not evaluated.
pub fn quoted_in(code: &str) -> Vec<(String, Purpose, Range<usize>)> {
    let mut found = Vec::new();
    let mut before = ("", "");
    for token in tokens(code) {
        let text = &code[token.range.clone()];
        if token.kind == TokenKind::Quoted {
            let purpose = match before {
                ("import", "(") | (_, "load") => Purpose::Read,
                (_, "save" | "to") => Purpose::Written,
                _ => Purpose::Unknown,
            };
            found.push((text[1..text.len() - 1].replace("\"\"", "\""), purpose, token.range));
        }
        before = (before.1, text);
    }
    found
}

/// The statement, with its file names changed so that they mean the same files from `folder`.
fn moved_to(files: &Files, folder: &Path, statement: &Span) -> String {
    let whole = |folder: &Path| files.absolute(&folder.join("."));
    let text = statement.text();
    let from = whole(&statement.source.folder);
    let to = whole(folder);
    if from == to || !text.contains('"') {
        return text.to_string();
    }
    let mut result = String::new();
    let mut done = 0;
    for (name, purpose, range) in quoted_in(text) {
        if purpose != Purpose::Unknown && !name.starts_with("~/") {
            let file = from.join(name);
            result += &text[done..range.start];
            let name = file.strip_prefix(&to).unwrap_or(&file).to_string_lossy();
            // A file that was saved on Windows is to load anywhere.
            result += &quoted(&name.replace(std::path::MAIN_SEPARATOR, "/"));
            done = range.end;
        }
    }
    result + &text[done..]
}

impl Session {
    /// From now on, a saved notebook needs none of the files that were loaded.
    pub(crate) fn save_without_loads(&mut self) {
        self.transcript.is_without_loads = true;
    }

    pub(crate) fn transcript(&self) -> &Transcript {
        &self.transcript
    }
}
