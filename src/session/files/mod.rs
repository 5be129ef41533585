//! `load`, `save` and `recover`.

mod recording;

use std::path::{Path, PathBuf};

use super::reply::Sequel;
use super::{Deed, Reply, Session, Status, deed};
use crate::explain::WORDING;
use crate::formats::{self, notebook};
use crate::host::Files;
use crate::markup::Style;
use crate::syntax::{Diagnostic, Outcome, Parser, Span, TokenKind, quoted, tokens};

/// A statement that was run, for `save "x.md"`.
pub struct Record {
    span: Span,
    output: String,
    has_failed: bool,
}

impl Record {
    /// `inner` is the output of the statements that it loaded. Slips and housekeeping leave no record.
    pub fn of(reply: &Reply, inner: String) -> Option<Record> {
        let is_kept =
            reply.status != Status::Error && !matches!(reply.kind, "save" | "help" | "quit");
        let span = reply.span.clone().filter(|_| is_kept)?;
        Some(Record {
            span,
            output: inner + &reply.recorded(),
            has_failed: reply.status != Status::Ok,
        })
    }
}

pub fn load(parser: &mut Parser) -> Outcome<Deed> {
    let (name, span) = parser.quoted("a file name in double quotes")?;
    deed(move |session| {
        loading(&session.engine.files, session.engine.files.locate(&name, &span)?)
            .map_err(|fault| fault.or_at(&span))
    })
}

pub fn recover(_: &mut Parser) -> Outcome<Deed> {
    deed(|session| match session.recovery.clone() {
        Some(path) => Ok(loading(&session.engine.files, path)?
            .tip(text![Style::Code.of("list"), " shows what came back."])),
        None => Ok(Reply::saying([text!["There is no earlier prompt to recover from."]])),
    })
}

fn loading(files: &Files, path: PathBuf) -> Outcome<Reply> {
    if matches!(formats::extension(&path).as_str(), "aut" | "pnml" | "pas") {
        let help = format!("write `X = import({})`", quoted(&path.to_string_lossy()));
        return Diagnostic::new("`load` runs a script, and this file holds a system")
            .help(help)
            .fail();
    }
    let cells = notebook::code_of(&files.read_text(&path)?, &path);
    Ok(Reply { sequel: Some(Sequel { path, cells }), ..Reply::default() })
}

pub fn save(parser: &mut Parser) -> Outcome<Deed> {
    let (name, span) = parser.quoted("a file name in double quotes")?;
    deed(move |session| {
        let path = session.engine.files.locate(&name, &span)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let text = match formats::extension(&path).as_str() {
            "md" => session.notebook_text(folder),
            "" | "acp" | "txt" => session.store_text(folder),
            _ => {
                return Diagnostic::new(
                    "`save` writes the store to `.acp`, or the session to `.md`",
                )
                .at(&span)
                .help(format!("for a picture or a system, write `export p to {}`", span.text()))
                .fail();
            }
        };
        let backup =
            session.engine.files.replace_text(&path, &text).map_err(|fault| fault.or_at(&span))?;
        backup.iter().for_each(|backup| session.engine.warn(backup.warning()));
        Ok(Reply::default()
            .with("path", path.to_string_lossy())
            .tip(format!("Saved {}.", path.display())))
    })
}

impl Session {
    /// A script that builds the store again, to be kept in `folder`.
    pub(crate) fn store_text(&self, folder: &Path) -> String {
        let statements = self.engine.store().statements().into_iter();
        statements
            .map(|it| {
                it.source.map_or(it.text, |span| moved_to(&self.engine.files, folder, span)) + "\n"
            })
            .collect()
    }

    fn notebook_text(&self, folder: &Path) -> String {
        let mut text = String::from("# A session\n");
        let groups = self.transcript.chunk_by(|first, next| {
            first.output.is_empty() && !first.has_failed && !next.has_failed
        });
        for group in groups {
            let code: String = group
                .iter()
                .map(|record| moved_to(&self.engine.files, folder, &record.span) + "\n")
                .collect();
            let last = &group[group.len() - 1];
            text += &format!(
                "\n{}",
                notebook::fenced(if last.has_failed { "acp fails" } else { "acp" }, &code)
            );
            if !last.output.is_empty() {
                let recording = notebook::Recording { text: last.output.clone(), wording: WORDING };
                text += &format!("\n{}", recording.block());
            }
        }
        text
    }
}

/// The statement, with its file names changed so that they mean the same files from `folder`.
fn moved_to(files: &Files, folder: &Path, statement: &Span) -> String {
    let whole = |folder: &Path| files.absolute(&folder.join("."));
    let (text, from, to) = (statement.text(), whole(&statement.source.folder), whole(folder));
    if from == to || !text.contains('"') {
        return text.to_string();
    }
    let (mut result, mut done) = (String::new(), 0);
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
            result += &quoted(&file.strip_prefix(&to).unwrap_or(&file).to_string_lossy());
            done = token.range.end;
        }
    }
    result + &text[done..]
}
