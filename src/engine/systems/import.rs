//! `import`.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Recipe;
use crate::data::Kind;
use crate::engine::{Engine, Env, Model};
use crate::formats::{aut, pnml};
use crate::host::{Files, Stamp, malformed};
use crate::lts::{Label, State};
use crate::print;
use crate::process::Term;
use crate::syntax::{Diagnostic, Expr, ExprKind, Outcome, Source, Span, quoted};

/// A file that has been imported, as it was then.
pub struct Import {
    path: PathBuf,
    stamp: Option<Stamp>,
    /// A time stamp may be too coarse to show this.
    was_written: bool,
}

impl Import {
    pub fn is_stale(&self, files: &Files) -> bool {
        self.was_written || files.stamp(&self.path) != self.stamp
    }
}

impl Engine {
    pub fn import(&mut self, arguments: &[Expr], env: &mut Env) -> Outcome<Term> {
        let (name, span) = (self.eval(&arguments[0], env)?, &arguments[0].span);
        let Some(Kind::Text(file)) = name.kind() else {
            return Err(self.mismatch("a file name in quotes", &name, span));
        };
        let path = self.files.locate(file.as_str(), span)?;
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
            let stamp = engine.files.stamp(&path);
            let model =
                engine.read_model(&path, termination, span).map_err(|fault| fault.or_at(span))?;
            engine.cache.imports.push(Import { path: path.clone(), stamp, was_written: false });
            let second = termination
                .map_or(String::new(), |label| format!(", {}", print::action(engine, label)));
            Ok(engine.add_system(
                format!("import({}{second})", quoted(&path.to_string_lossy())),
                model,
                false,
            ))
        })
    }

    /// So that a file that was written is read afresh, however coarse its time stamp.
    pub fn note_written(&mut self, path: &Path) {
        let written = self.files.identity(path);
        for import in &mut self.cache.imports {
            import.was_written |= self.files.identity(&import.path) == written;
        }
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
                let net = pnml::read(&self.files.read_bytes(path)?, &mut self.actions.labels);
                Ok(super::nets::model(net.map_err(|error| malformed(path, error))?))
            }
            "pas" => {
                let source = Rc::new(Source::new(&self.files.read_text(path)?).in_file(path));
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
        let file = self.files.open(path)?;
        let mut imported = aut::read(file, &mut self.actions.labels, termination, &self.budget)
            .map_err(|error| match error {
                aut::ReadError::Format(error) => malformed(path, error),
                aut::ReadError::Io(error) => self.files.unreadable(path, &error),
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
            Box::new(move |_, state: State| {
                print::Content::Text(imported.number_in_file(state).to_string())
            }),
        ))
    }
}
