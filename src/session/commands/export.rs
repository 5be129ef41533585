//! `export`.

use std::io;
use std::path::Path;

use super::pictures::{self, Subject};
use super::typeset::typeset;
use super::{Job, Reply, Session, job};
use crate::engine::Engine;
use crate::engine::process::Term;
use crate::language::syntax::{Diagnostic, Outcome, Parser, Span};
use crate::session::answer::pictures::DrawingAnswer;
use crate::session::evidence::pictures::Room;
use crate::session::picture::{self, FORMATS, Picture, Theme};
use crate::systems::formats::aut::{self, Dialect};
use crate::systems::formats::{self, pnml};

/// Of a system that is too large even for Graphviz.
const NEARBY_IN_A_GRAPH: usize = 500;
const NAMED_LETTERS: usize = 10;

pub fn export(parser: &mut Parser) -> Outcome<Job> {
    let subject = Subject::read(parser)?;
    parser.expect("to")?;
    let (name, span) = parser.quoted("a file name in double quotes")?;
    let is_cadp = parser.at("as") && !parser.before("dark") && parser.eat("as");
    if is_cadp {
        parser.continue_onto(&["cadp", ""]);
        if !parser.eat("cadp") {
            return parser.unexpected("`cadp` or `dark`").fail();
        }
    }
    let dialect = if is_cadp { Dialect::Cadp } else { Dialect::Plain };
    let look = pictures::look(parser)?;
    job(move |Session { engine, settings, walker, latest, .. }| {
        let path = engine.files.locate(&name, &span)?;
        let extension = formats::extension(&path);
        let mut cuts = Vec::new();
        let latex = typeset(engine, latest, &subject, &extension).map_err(|it| it.or_at(&span))?;
        let (latex, holds) = latex.unzip();
        let is_picture = latex.is_none() && !matches!(extension.as_str(), "aut" | "pnml");
        let written = match (extension.as_str(), &subject) {
            (other, _) if dialect == Dialect::Cadp && other != "aut" => {
                Diagnostic::new("`as cadp` is for `.aut` files").fail()
            }
            ("aut" | "pnml" | "dot", _) if subject.is_chart(engine) => {
                Diagnostic::new("this format cannot hold a sequence chart")
                    .help("write .svg, .html, .tex or .tikz")
                    .fail()
            }
            _ if !is_picture && !look.left_out.is_empty() => {
                Diagnostic::new("`without` is for pictures").fail()
            }
            _ if !is_picture && look.theme == Theme::Dark => {
                Diagnostic::new("`as dark` is for pictures").fail()
            }
            _ if let Some(latex) = &latex => {
                warn_of_unset_letters(engine, latex, &span);
                export_text(engine, &path, latex)
            }
            ("aut", Subject::One(process)) => {
                let state = engine.semantics().state(process)?;
                export_aut(engine, state, &path, dialect, &span)
            }
            ("pnml", Subject::One(process)) => {
                let state = engine.semantics().state(process)?;
                export_pnml(engine, state, &path)
            }
            ("aut" | "pnml", _) => Diagnostic::new("this format holds one system").fail(),
            _ if let Some((_, write)) = FORMATS.iter().find(|(known, _)| *known == extension) => {
                let nearby = settings.max_nearby.max(NEARBY_IN_A_GRAPH);
                let room =
                    if extension == "dot" { Room::Unlimited { nearby } } else { settings.page() };
                let drawing = subject.drawing(engine, walker, room)?;
                cuts.extend(drawing.panels.iter().filter_map(|panel| panel.cut));
                let text = write(&Picture::of(&drawing, look));
                if matches!(extension.as_str(), "tex" | "tikz") {
                    warn_of_unset_letters(engine, &text, &span);
                }
                export_text(engine, &path, &text)
            }
            _ => {
                let pictures = FORMATS.map(|(extension, _)| format!(".{extension}")).join(", ");
                Diagnostic::new("`export` does not know this kind of file")
                    .help(format!("it writes {pictures}, .aut and .pnml"))
                    .fail()
            }
        };
        written.map_err(|fault| fault.or_at(&span))?;
        engine.semantics().note_written(&path);
        let path = path.to_string_lossy().into_owned();
        Ok(Reply::of(DrawingAnswer::Export { path, cuts, holds }))
    })
}

fn export_text(engine: &mut Engine, path: &Path, text: &str) -> Outcome<()> {
    let backup = engine.files.replace_text(path, text)?;
    backup.into_iter().for_each(|backup| engine.warn(backup.warning()));
    Ok(())
}

fn warn_of_unset_letters(engine: &mut Engine, latex: &str, span: &Span) {
    let letters = picture::unset_letters(latex);
    if letters.is_empty() {
        return;
    }
    let named =
        letters.iter().take(NAMED_LETTERS).map(|&it| format!("`{it}` (U+{:04X})", it as u32));
    let more = if letters.len() > NAMED_LETTERS { " and others" } else { "" };
    let named = Vec::from_iter(named).join(", ");
    let warning =
        Diagnostic::new(format!("pdfLaTeX cannot set {named}{more}; it shows the number instead"));
    let help = "use LuaLaTeX or XeLaTeX, with a typewriter font that has these letters";
    engine.warn(warning.at(span).help(help));
}

fn export_aut(
    engine: &mut Engine,
    state: Term,
    path: &Path,
    dialect: Dialect,
    span: &Span,
) -> Outcome<()> {
    let lts = engine.explorer().whole(state)?.lts;
    let spellings = engine.semantics().cadp_spellings();
    let labels = &engine.actions.labels;
    let mut refusal = None;
    let written = engine.files.replace(path, &mut |mut file| {
        aut::write(&lts, labels, dialect, &spellings, &mut file, &engine.budget).map_err(|error| {
            refusal = Some(match error {
                aut::WriteError::Io(error) => return error,
                aut::WriteError::Invalid(why) => Diagnostic::new(why).into(),
                aut::WriteError::Limit(limit) => limit.into(),
            });
            io::ErrorKind::Other.into()
        })
    });
    let backup = refusal.map_or(written, Err)?;
    let mut texts = lts.labels().into_iter().map(|label| labels.text(label));
    if dialect == Dialect::Plain
        && let Some(text) = texts.find(|text| !aut::suits_mcrl2(text))
    {
        let warning = Diagnostic::new(format!(
            "mCRL2 cannot read the action `{text}`: it has a quote or an unmatched bracket"
        ));
        let help = "acplab reads the file back; for mCRL2, rename such actions first";
        engine.warn(warning.at(span).help(help));
    }
    if dialect == Dialect::Cadp && lts.finals().next().is_some() {
        let warning = Diagnostic::new(format!(
            "termination is written as the action `{}`, and CADP calls it `exit`",
            aut::TERMINATE
        ));
        let help = "for CADP's name, export `p . \"exit\" . delta`";
        engine.warn(warning.at(span).help(help));
    }
    backup.into_iter().for_each(|backup| engine.warn(backup.warning()));
    Ok(())
}

fn export_pnml(engine: &mut Engine, state: Term, path: &Path) -> Outcome<()> {
    let net = if let Some(net) = engine.net_at(state) {
        net
    } else if let Some(net) = pnml::state_machine(&engine.explorer().whole(state)?.lts) {
        net.into()
    } else {
        let error = Diagnostic::new("this process can terminate successfully, and a net cannot");
        return error.help("export `p . delta`, or use `.aut`").fail();
    };
    let text = pnml::write(&net, &engine.actions.labels).map_err(Diagnostic::new)?;
    export_text(engine, path, &text)
}
