//! What of a student's file is run: definitions of their own, and proofs.

use super::marks::Marks;
use crate::formats::notebook::Code;
use crate::markup::Line;
use crate::session::{Session, Status};
use crate::syntax::{Declaration, DeclarationKind, Look, Name, Parser, Source, Span};

const MAX_NOTE_LINES: usize = 40;

/// They would change the store, the limits or a file, so the student is told that they did nothing.
const REFUSED: [&str; 9] =
    ["use", "load", "set", "drop", "undo", "reset", "save", "export", "recover"];

/// Gives marks without checks yet.
pub fn take_in(cells: Vec<Code>, given: &str, answers: &[Name], session: &mut Session) -> Marks {
    let (mut marks, given) = (Marks::default(), squeezed(given));
    for Code { source, .. } in cells.into_iter().filter(|cell| !cell.must_fail) {
        let mut parser = Parser::new(source);
        while !marks.has_error && parser.next_statement() {
            let statement = session.parse_statement(&mut parser);
            let objection = match statement.kind {
                _ if statement.is_malformed() => None,
                "definition" => objection(&statement.span, answers, session),
                "prove" => None,
                kind if REFUSED.contains(&kind) => Some(format!("`{kind}` is not available here")),
                _ => continue,
            };
            if let Some(why) = objection {
                let is_copy = given.contains(&squeezed(statement.span.text()));
                marks.notes.extend((!is_copy).then(|| {
                    text![format!("Line {} was left out: ", statement.span.line()), why, "."]
                }));
                continue;
            }
            let reply = session.run_parsed(statement, &mut drop);
            if reply.status != Status::Ok {
                marks.has_error = reply.status == Status::Error;
                marks.notes.extend(
                    reply.diagnostics(Look::Plain).lines().map(Line::from).chain(reply.lines),
                );
            }
        }
    }
    marks.notes.truncate(MAX_NOTE_LINES);
    marks
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

fn objection(statement: &Span, answers: &[Name], session: &Session) -> Option<String> {
    let declaration: Declaration =
        match Parser::new(Source::new(statement.text().trim_start_matches(':'))).declaration() {
            Ok(declaration) => declaration,
            Err(_) => return Some("it is no definition".to_string()),
        };
    let is_given = |name: Name| {
        session.engine.store().get(None, name).is_some_and(|(key, _)| key.scope.is_some())
    };
    match &declaration.kind {
        DeclarationKind::Actions(_) => None,
        DeclarationKind::Rule(rule)
            if answers.contains(&rule.function.unwrap_or(Name::new("comm"))) =>
        {
            None
        }
        DeclarationKind::Rule(_) | DeclarationKind::Ports(_) => {
            Some("this exercise fixes what communicates".to_string())
        }
        _ => {
            let (declared, _) =
                declaration.defined().into_iter().find(|(declared, _)| is_given(declared.name))?;
            Some(format!("`{}` is given, and cannot be defined again", declared.name))
        }
    }
}
