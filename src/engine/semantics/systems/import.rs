//! `import`.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use crate::engine::print::{self, Content, Vocabulary};
use crate::engine::process::Term;
use crate::engine::{Env, Explorer, Model, Semantics};
use crate::language::data::Kind;
use crate::language::host::{Files, Stamp, malformed};
use crate::language::syntax::{Diagnostic, Expr, Outcome, Source, Span, quoted};
use crate::systems::formats::aut::{self, Dialect, Foreign};
use crate::systems::formats::{self, pnml};
use crate::systems::lts::{Label, Lts, State};
use crate::systems::net::{Bag, Markings, Net};

const DIALECTS: [(&str, Dialect); 2] = [("cadp", Dialect::Cadp), ("mcrl2", Dialect::Mcrl2)];
const FINAL: &str = "final";

/// A file that has been imported, as it was then.
#[derive(Clone)]
pub struct Import {
    path: PathBuf,
    format: Format,
    system: Term,
    stamp: Option<Stamp>,
    spellings: Rc<aut::Spellings>,
    /// A time stamp may be too coarse to show this.
    was_written: bool,
}

/// A kind of file, and how it is to be read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Aut(aut::Reading),
    Net,
    /// The net's transition system, which terminates in the file's final markings.
    NetWithTermination,
    Pascal,
}

impl Import {
    pub fn is_stale(&self, files: &Files) -> bool {
        self.was_written || files.stamp(&self.path) != self.stamp
    }
}

impl Semantics<'_> {
    pub fn import(&mut self, arguments: &[Expr], env: &mut Env) -> Outcome<Term> {
        let name = self.evaluator().eval(&arguments[0], env)?;
        let span = &arguments[0].span;
        let Some(Kind::Text(file)) = name.kind() else {
            return Err(self.mismatch("a file name in quotes", &name, span));
        };
        let path = self.files.locate(file.as_str(), span)?;
        let format = self.format(&path, arguments, env).map_err(|fault| fault.or_at(span))?;
        let mut imports = self.transitions.imports.iter();
        if let Some(known) = imports.find(|known| known.path == path && known.format == format) {
            return Ok(known.system);
        }
        let stamp = self.files.stamp(&path);
        let mut spellings = aut::Spellings::default();
        let model = self
            .read_model(&path, format, span, &mut spellings)
            .map_err(|fault| fault.or_at(span))?;
        let name = self.import_expression(&path, format);
        let system = self.add_system(name, model, false);
        let spellings = Rc::new(spellings);
        let import = Import { path, format, system, stamp, spellings, was_written: false };
        self.transitions.imports.push(import);
        Ok(system)
    }

    /// Of the files that have been imported, so that their labels are exported as they came.
    pub fn cadp_spellings(&self) -> aut::Spellings {
        self.transitions.imports.iter().flat_map(|import| (*import.spellings).clone()).collect()
    }

    /// So that a file that was written is read afresh, however coarse its time stamp.
    pub fn note_written(&mut self, path: &Path) {
        let written = self.files.identity(path);
        for import in &mut self.transitions.imports {
            import.was_written |= self.workspace.files.identity(&import.path) == written;
        }
    }

    fn format(&mut self, path: &Path, arguments: &[Expr], env: &mut Env) -> Outcome<Format> {
        match (formats::extension(path).as_str(), &arguments[1..]) {
            ("aut", options) => self.aut_reading(options, env).map(Format::Aut),
            ("pnml" | "xml", []) => Ok(Format::Net),
            ("pnml" | "xml", [option]) if word(option, env) == Some(FINAL) => {
                Ok(Format::NetWithTermination)
            }
            ("pas", []) => Ok(Format::Pascal),
            ("pnml" | "xml", _) => {
                Diagnostic::new("only an `.aut` file needs an action for termination")
                    .help(format!(
                        "`import({}, {FINAL})` reads a net's final markings as termination",
                        arguments[0].span.text()
                    ))
                    .fail()
            }
            ("pas", _) => {
                Diagnostic::new("only an `.aut` file needs an action for termination").fail()
            }
            ("acp" | "md", _) => Diagnostic::new("`import` reads a system, not a script")
                .help(format!("write `load {}`", arguments[0].span.text()))
                .fail(),
            _ => {
                Diagnostic::new("`import` reads files that end in `.aut`, `.pnml` or `.pas`").fail()
            }
        }
    }

    fn aut_reading(&mut self, options: &[Expr], env: &mut Env) -> Outcome<aut::Reading> {
        let first = options.first().and_then(|option| word(option, env));
        let dialect = DIALECTS.into_iter().find(|(name, _)| Some(*name) == first).map(|row| row.1);
        let termination = match &options[usize::from(dialect.is_some())..] {
            [] => None,
            [action] => Some(self.termination(action, env)?),
            [option, ..] => {
                return Diagnostic::new("expected `cadp` or `mcrl2`, or nothing after this")
                    .at(&option.span)
                    .fail();
            }
        };
        Ok(aut::Reading { dialect: dialect.unwrap_or_default(), termination })
    }

    /// The action needs no declaration.
    fn termination(&mut self, action: &Expr, env: &mut Env) -> Outcome<Label> {
        if let Some(name) = word(action, env) {
            return Ok(self.actions.labels.intern(name));
        }
        let value = self.evaluator().eval(action, env)?;
        self.evaluator().as_label(&value, &action.span)
    }

    fn import_expression(&self, path: &Path, format: Format) -> String {
        let mut arguments = vec![quoted(&path.to_string_lossy())];
        match format {
            Format::Aut(aut::Reading { dialect, termination }) => {
                let named = DIALECTS.iter().filter(|row| row.1 == dialect);
                arguments.extend(named.map(|row| row.0.to_string()));
                arguments.extend(termination.map(|label| print::action(self, label)));
            }
            Format::NetWithTermination => arguments.push(FINAL.to_string()),
            Format::Net | Format::Pascal => {}
        }
        format!("import({})", arguments.join(", "))
    }

    fn read_model(
        &mut self,
        path: &Path,
        format: Format,
        span: &Span,
        spellings: &mut aut::Spellings,
    ) -> Outcome<Model> {
        match format {
            Format::Aut(reading) => self.read_aut(path, reading, span, spellings),
            Format::Net => {
                let imported = self.read_pnml(path, span)?;
                if !imported.finals.is_empty() {
                    let warning = Diagnostic::new(
                        "this net has a final marking, which is not read: to end there is a deadlock",
                    );
                    let help = format!("for termination, write `import({}, {FINAL})`", span.text());
                    self.warn(warning.at(span).help(help));
                }
                Ok(super::nets::model(imported.net))
            }
            Format::NetWithTermination => {
                let imported = self.read_pnml(path, span)?;
                if imported.finals.is_empty() {
                    return Diagnostic::new(format!("`{}` has no final marking", path.display()))
                        .help(format!("write `import({})`", span.text()))
                        .fail();
                }
                self.terminating_in(imported.net, &imported.finals)
            }
            Format::Pascal => {
                let source = Rc::new(Source::new(&self.files.read_text(path)?).in_file(path));
                let program = super::programs::parse(&Span::new(&source, 0..source.text.len()))?;
                Ok(self.control_flow(program))
            }
        }
    }

    fn read_pnml(&mut self, path: &Path, span: &Span) -> Outcome<pnml::Imported> {
        let imported = pnml::read(&self.files.read_bytes(path)?, &mut self.actions.labels)
            .map_err(|error| malformed(path, error))?;
        for doubt in imported.doubts.iter().chain(&imported.unread_label) {
            self.warn(malformed(path, doubt.clone()).into_diagnostic().at(span));
        }
        Ok(imported)
    }

    fn terminating_in(&self, net: Net, finals: &[Bag]) -> Outcome<Model> {
        let mut markings = Markings::new(Arc::new(net));
        let mut lts = Lts::default();
        let mut edges = Vec::new();
        while !lts.is_complete() {
            self.budget.admit(lts.state_count())?;
            let state = State::at(lts.explored_count());
            if finals.contains(&markings.tokens(state)) {
                lts.set_final(state);
            }
            markings.edges(state, &self.budget, &mut edges)?;
            lts.push_state(&edges);
        }
        let describe = move |_: &mut Explorer, state| Content::Text(markings.describe(state));
        Ok(Model::Graph(Rc::new(lts), Rc::new(describe)))
    }

    fn read_aut(
        &mut self,
        path: &Path,
        reading: aut::Reading,
        span: &Span,
        spellings: &mut aut::Spellings,
    ) -> Outcome<Model> {
        let file = self.files.open(path)?;
        let mut imported =
            aut::read(file, &mut self.workspace.actions.labels, reading, &self.workspace.budget)
                .map_err(|error| match error {
                    aut::ReadError::Invalid(error) => malformed(path, error),
                    aut::ReadError::Io(error) => self.files.unreadable(path, &error),
                    aut::ReadError::Limit(limit) => limit.into(),
                })?;
        imported.foreign.iter().for_each(|label| self.warn(about_foreign(label, span)));
        *spellings = std::mem::take(&mut imported.spellings);
        let lts = Rc::new(std::mem::take(&mut imported.lts));
        let describe = move |_: &mut Explorer, state| {
            Content::Text(imported.number_in_file(state).to_string())
        };
        Ok(Model::Graph(lts, Rc::new(describe)))
    }
}

/// A bare name that is no variable.
fn word(argument: &Expr, env: &Env) -> Option<&'static str> {
    argument.as_name().filter(|name| env.get(*name).is_none()).map(|name| name.as_str())
}

fn about_foreign(label: &Foreign, file: &Span) -> Diagnostic {
    let warning = |message: String| Diagnostic::new(message).at(file);
    let (message, dialect) = match label {
        Foreign::VisibleTau => {
            return warning("`tau` is read as the silent step; to CADP it is visible".to_string());
        }
        Foreign::Merged([first, second]) => {
            return warning(format!("`{first}` and `{second}` are read as the same action"));
        }
        Foreign::SilentI => (
            "this file has the action `i`, which is visible here; CADP means the silent step by it"
                .to_string(),
            "cadp",
        ),
        Foreign::Offers(label) => (
            format!(
                "`{label}` is read as a name, which its gate does not cover; CADP means a gate with data"
            ),
            "cadp",
        ),
        Foreign::MultiAction(label) => (
            format!(
                "`{label}` is read as one action, which its parts do not cover; mCRL2 means a \
                 multi-action, whose parts have no order"
            ),
            "mcrl2",
        ),
    };
    let aim = if dialect == "cadp" { "for that reading" } else { "to put the parts in one order" };
    let help = format!("{aim}, write `import({}, {dialect})`", file.text());
    Diagnostic::new(message).at(file).help(help)
}
