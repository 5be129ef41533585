//! `export`.

use std::io;
use std::path::Path;

use super::pictures::Subject;
use super::{Deed, Reply, Session, deed};
use crate::formats::{self, aut, pnml};
use crate::net::{Bag, Net, Transition};
use crate::picture;
use crate::process::Term;
use crate::syntax::{Diagnostic, Outcome, Parser};

pub fn export(parser: &mut Parser) -> Outcome<Deed> {
    let subject = Subject::read(parser)?;
    parser.expect("to")?;
    let (name, span) = parser.quoted("a file name in double quotes")?;
    let is_for_cadp = parser.eat("as") && parser.expect("cadp").map(|()| true)?;
    deed(move |session| {
        let path = session.engine.files.locate(&name, &span)?;
        let extension = formats::extension(&path);
        let mut reply = Reply::default();
        let written = match (extension.as_str(), &subject) {
            (other, _) if is_for_cadp && other != "aut" => {
                Diagnostic::new("`as cadp` is for `.aut` files").fail()
            }
            ("aut" | "pnml", Subject::One(process)) => {
                let state = session.engine.state(process)?;
                if extension == "aut" {
                    session.export_aut(state, &path, is_for_cadp)
                } else {
                    session.export_pnml(state, &path)
                }
            }
            ("aut" | "pnml", _) => Diagnostic::new("this format holds one system").fail(),
            _ if let Some((_, write)) =
                picture::FORMATS.iter().find(|(known, _)| *known == extension) =>
            {
                let picture = session.picture(&subject)?;
                reply.lines.extend(
                    picture
                        .panels
                        .iter()
                        .filter_map(|panel| panel.note.clone())
                        .map(|note| text!["The picture is partial: ", note, "."]),
                );
                session.engine.files.write_text(&path, &write(&picture))
            }
            _ => {
                let pictures =
                    picture::FORMATS.map(|(extension, _)| format!(".{extension}")).join(", ");
                Diagnostic::new("`export` does not know this kind of file")
                    .help(format!("it writes {pictures}, .aut and .pnml"))
                    .fail()
            }
        };
        written.map_err(|fault| fault.or_at(&span))?;
        session.engine.note_written(&path);
        Ok(reply.with("path", path.to_string_lossy()).tip(format!("Wrote {}.", path.display())))
    })
}

impl Session {
    fn export_aut(&mut self, state: Term, path: &Path, is_for_cadp: bool) -> Outcome<()> {
        let (space, tau) =
            (self.engine.whole(state)?, if is_for_cadp { aut::CADP_TAU } else { "tau" });
        let mut refusal = None;
        let written = self.engine.files.write(path, &mut |mut file| {
            let (labels, budget) = (&self.engine.actions.labels, &self.engine.budget);
            aut::write(&space.lts, labels, tau, &mut file, budget).map_err(|error| {
                refusal = Some(match error {
                    aut::WriteError::Io(error) => return error,
                    aut::WriteError::Refused(why) => Diagnostic::new(why).into(),
                    aut::WriteError::Limit(limit) => limit.into(),
                });
                io::ErrorKind::Other.into()
            })
        });
        refusal.map_or(written, Err)
    }

    fn export_pnml(&mut self, state: Term, path: &Path) -> Outcome<()> {
        let net = match self.engine.net_at(state) {
            Some(net) => net,
            None => self.state_machine(state)?.into(),
        };
        let text = pnml::write(&net, &self.engine.actions.labels).map_err(Diagnostic::new)?;
        self.engine.files.write_text(path, &text)
    }

    /// The net with a place for each state, and one token.
    fn state_machine(&mut self, state: Term) -> Outcome<Net> {
        let lts = self.engine.whole(state)?.lts;
        if lts.finals().next().is_some() {
            return Diagnostic::new("this process can terminate successfully, and a net cannot")
                .help("export `p . delta`, or use `.aut`")
                .fail();
        }
        let token = |state: crate::lts::State| Bag::from_iter([(state.index(), 1)]);
        let transitions = lts.transitions().map(|(source, label, target)| Transition {
            inputs: token(source),
            label,
            outputs: token(target),
        });
        Ok(Net::new(
            lts.states().map(|state| format!("s{}", state.0)).collect(),
            token(Default::default()),
            transitions,
        ))
    }
}
