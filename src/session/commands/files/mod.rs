//! `load`, `save` and `recover`.

mod recording;
mod recovery;
mod transcript;

use std::path::{Path, PathBuf};

use super::reply::Sequel;
use super::{Deed, Reply, deed};
use crate::engine::Engine;
use crate::language::host::Files;
use crate::language::syntax::{Diagnostic, Outcome, Parser, Span, TokenKind, quoted, tokens};
use crate::session::answer::files::{Contents, FileAnswer};
use crate::session::notebook;
use crate::systems::formats;
pub use recovery::{kept_stores, recover};
pub use transcript::Transcript;

pub fn load(parser: &mut Parser) -> Outcome<Deed> {
    let (name, span) = parser.quoted("a file name in double quotes")?;
    deed(move |session| {
        let path = session.engine.files.locate(&name, &span)?;
        let answer = FileAnswer::Loaded { path: path.to_string_lossy().into_owned() };
        loading(&session.engine.files, path, answer).map_err(|fault| fault.or_at(&span))
    })
}

fn loading(files: &Files, path: PathBuf, answer: FileAnswer) -> Outcome<Reply> {
    if matches!(formats::extension(&path).as_str(), "aut" | "pnml" | "pas") {
        let help = format!("write `X = import({})`", quoted(&path.to_string_lossy()));
        return Diagnostic::new("`load` runs a script, and this file holds a system")
            .help(help)
            .fail();
    }
    let cells = notebook::read_code(&files.read_text(&path)?, &path)?;
    Ok(Reply { sequel: Some(Sequel { path, cells }), ..Reply::of(answer) })
}

pub fn save(parser: &mut Parser) -> Outcome<Deed> {
    let (name, span) = parser.quoted("a file name in double quotes")?;
    deed(move |session| {
        let path = session.engine.files.locate(&name, &span)?;
        let (contents, text) = match formats::extension(&path).as_str() {
            _ if notebook::is_notebook(&path) => (
                Contents::Session,
                notebook::in_form_of(
                    &path,
                    session.transcript.notebook(&session.engine.files, &path),
                ),
            ),
            "" | "acp" | "txt" => (
                Contents::Store,
                store_text(&session.engine, path.parent().unwrap_or(Path::new(""))),
            ),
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
    let all = tokens(text);
    let word = |index: Option<usize>| index.map_or("", |index| &text[all[index].range.clone()]);
    for (index, token) in
        all.iter().enumerate().filter(|(_, token)| token.kind == TokenKind::Quoted)
    {
        let name = text[token.range.start + 1..token.range.end - 1].replace("\"\"", "\"");
        let before = (word(index.checked_sub(2)), word(index.checked_sub(1)));
        if matches!(before, ("import", "(") | (_, "load" | "to")) && !name.starts_with("~/") {
            let file = from.join(name);
            result += &text[done..token.range.start];
            let name = file.strip_prefix(&to).unwrap_or(&file).to_string_lossy();
            // A file that was saved on Windows is to load anywhere.
            result += &quoted(&name.replace(std::path::MAIN_SEPARATOR, "/"));
            done = token.range.end;
        }
    }
    result + &text[done..]
}
