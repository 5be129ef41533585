//! `import`, and reading files with errors that name them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use super::Recipe;
use crate::data::Kind;
use crate::encoding;
use crate::engine::{Engine, Env, Model};
use crate::formats::{FormatError, aut, pnml};
use crate::lts::{Label, State};
use crate::process::Term;
use crate::syntax::{Diagnostic, Expr, ExprKind, Fault, Outcome, Source, Span, closest, quoted};

/// For scripts, notebooks, nets and programs; an `.aut` file may be any size.
const MAX_TEXT_BYTES: u64 = 256 << 20;

/// Tells whether an imported file has changed.
pub struct Stamp(PathBuf, Option<(SystemTime, u64)>);

impl Stamp {
    fn of(path: &Path) -> Stamp {
        Stamp(
            path.to_path_buf(),
            fs::metadata(path).and_then(|file| Ok((file.modified()?, file.len()))).ok(),
        )
    }

    pub fn is_stale(&self) -> bool {
        Stamp::of(&self.0).1 != self.1
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Fault {
    let reason = crate::formats::reason(error);
    let mut diagnostic = Diagnostic::new(format!("cannot read `{}`: {reason}", path.display()));
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(1000);
    let mut neighbours: Vec<String> =
        entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    neighbours.sort();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let extended = neighbours
        .iter()
        .map(String::as_str)
        .find(|name| name.rsplit_once('.').is_some_and(|(stem, _)| stem == wanted));
    if let Some(other) = extended
        .or(closest(&wanted, neighbours.iter().map(String::as_str)))
        .filter(|_| error.kind() == io::ErrorKind::NotFound)
    {
        diagnostic =
            diagnostic.help(format!("did you mean `{}`?", path.with_file_name(other).display()));
    }
    diagnostic.into()
}

fn malformed(path: &Path, error: FormatError) -> Fault {
    Diagnostic::new(format!("{}, line {}: {}", path.display(), error.line, error.message)).into()
}

fn read_bytes(path: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = match path.to_str() {
        Some("-") => io::stdin().take(MAX_TEXT_BYTES + 1).read_to_end(&mut bytes),
        _ => {
            File::open(path).and_then(|file| file.take(MAX_TEXT_BYTES + 1).read_to_end(&mut bytes))
        }
    };
    if read.map_err(|error| unreadable(path, &error))? as u64 > MAX_TEXT_BYTES {
        return Diagnostic::new(format!(
            "`{}` is larger than the limit of {} MB",
            path.display(),
            MAX_TEXT_BYTES >> 20
        ))
        .fail();
    }
    Ok(bytes)
}

/// In any common encoding. `-` is standard input.
pub fn read_text(path: &Path) -> Outcome<String> {
    encoding::decode(&read_bytes(path)?).map_err(|error| malformed(path, error))
}

impl Engine {
    /// The file that a name in a script stands for. Every use of a file goes through here.
    pub fn locate(&self, name: &str, span: &Span) -> Outcome<PathBuf> {
        if self.is_sealed {
            return Diagnostic::new("files cannot be read or written here").at(span).fail();
        }
        Ok(match (name.strip_prefix("~/"), dirs::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ if name == "-" => span.source.folder.join("./-"),
            _ => span.source.folder.join(name),
        })
    }

    pub fn import(&mut self, arguments: &[Expr], env: &mut Env) -> Outcome<Term> {
        let (name, span) = (self.eval(&arguments[0], env)?, &arguments[0].span);
        let Some(Kind::Text(file)) = name.kind() else {
            return Err(self.mismatch("a file name in quotes", &name, span));
        };
        let path = self.locate(file.as_str(), span)?;
        let termination = match arguments.get(1).map(|action| (&action.kind, action)) {
            None => None,
            Some((ExprKind::Name(action), _)) if env.get(*action).is_none() => {
                Some(self.actions.labels.intern(action.as_str()))
            }
            Some((_, action)) => {
                Some(self.eval(action, env).and_then(|value| self.as_label(&value, &action.span))?)
            }
        };
        self.once(Recipe::Import(path.clone(), termination), |engine| {
            let stamp = Stamp::of(&path);
            let model =
                engine.read_model(&path, termination, span).map_err(|fault| fault.or_at(span))?;
            engine.cache.files.push(stamp);
            let second =
                termination.map_or(String::new(), |label| format!(", {}", engine.action(label)));
            Ok(engine.add_system(
                format!("import({}{second})", quoted(&path.to_string_lossy())),
                model,
                false,
            ))
        })
    }

    /// So that a file that was written is read afresh, however coarse its time stamp.
    pub fn note_written(&mut self, path: &Path) {
        let same = |other: &Path| fs::canonicalize(other).ok() == fs::canonicalize(path).ok();
        self.cache
            .files
            .iter_mut()
            .filter(|stamp| same(&stamp.0))
            .for_each(|stamp| stamp.1 = Some((SystemTime::UNIX_EPOCH, u64::MAX)));
    }

    fn read_model(
        &mut self,
        path: &Path,
        termination: Option<Label>,
        span: &Span,
    ) -> Outcome<Model> {
        match crate::formats::extension(path).as_str() {
            "aut" => self.read_aut(path, termination, span),
            "pnml" | "xml" | "pas" if termination.is_some() => {
                Diagnostic::new("only an `.aut` file needs an action for termination").fail()
            }
            "pnml" | "xml" => {
                let net = pnml::read(&read_bytes(path)?, &mut self.actions.labels);
                Ok(super::nets::model(net.map_err(|error| malformed(path, error))?))
            }
            "pas" => {
                let source = Rc::new(Source::new(&read_text(path)?).in_file(path));
                let program = super::programs::parse(&Span::new(&source, 0..source.text.len()))?;
                Ok(self.control_flow(program))
            }
            "acp" | "md" => Diagnostic::new("`import` reads a system, not a script")
                .help(format!("write `load {}`", span.text()))
                .fail(),
            _ => {
                Diagnostic::new("`import` reads files that end in `.aut`, `.pnml` or `.pas`").fail()
            }
        }
    }

    fn read_aut(&mut self, path: &Path, termination: Option<Label>, span: &Span) -> Outcome<Model> {
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        let mut imported = aut::read(file, &mut self.actions.labels, termination, &self.budget)
            .map_err(|error| match error {
                aut::ReadError::Format(error) => malformed(path, error),
                aut::ReadError::Io(error) => unreadable(path, &error),
                aut::ReadError::Limit(limit) => limit.into(),
            })?;
        if imported.has_label_i {
            let note = Diagnostic::new(
                "this file has the action `i`, which is visible here; CADP means the silent step by it",
            );
            self.warn(note.at(span).help(format!(
                "for that reading, write `hide({{\"i\"}}, import({}))`",
                span.text()
            )));
        }
        let lts = Rc::new(std::mem::take(&mut imported.lts));
        Ok(Model::Graph(
            lts,
            Box::new(move |_, state: State| imported.number_in_file(state).to_string()),
        ))
    }
}
