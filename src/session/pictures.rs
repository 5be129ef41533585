//! `draw`.

use super::{Deed, Reply, Session, deed};
use crate::answer::pictures::{Drawing, DrawingAnswer};
use crate::equivalence::Relation;
use crate::evidence::pictures::{self, Room};
use crate::picture::{Picture, Trimming};
use crate::syntax::{Expr, ExprKind, Outcome, Parser};

pub enum Subject {
    Walk,
    One(Expr),
    Two(Relation, Box<[Expr; 2]>),
}

impl Subject {
    pub fn read(parser: &mut Parser) -> Outcome<Subject> {
        if parser.at_statement_end()
            || parser.is_command_ahead(0, "without") && !parser.before("to")
        {
            return Ok(Subject::Walk);
        }
        let first = parser.expression()?;
        Ok(match first.kind {
            ExprKind::Related { relation, operands, within: None } => {
                Subject::Two(relation, operands)
            }
            _ if parser.eat(",") => {
                Subject::Two(Relation::Strong, Box::new([first, parser.expression()?]))
            }
            _ => Subject::One(first),
        })
    }
}

/// `without title, legend`
pub fn left_out(parser: &mut Parser) -> Outcome<Vec<Trimming>> {
    if !parser.eat("without") {
        return Ok(Vec::new());
    }
    parser.separated(|parser| match () {
        _ if parser.eat("title") => Ok(Trimming::Title),
        _ if parser.eat("legend") => Ok(Trimming::Legend),
        _ => parser.unexpected("`title` or `legend`").fail(),
    })
}

pub fn draw(parser: &mut Parser) -> Outcome<Deed> {
    let subject = Subject::read(parser)?;
    let left_out = left_out(parser)?;
    deed(move |session| {
        let drawing = session.drawing(&subject, session.page())?;
        let picture = Some(Picture::of(&drawing, &left_out));
        Ok(Reply { picture, ..Reply::of(DrawingAnswer::Drawing(drawing)) })
    })
}

impl Session {
    pub(super) fn page(&self) -> Room {
        Room::Page { whole: self.settings.max_drawn, nearby: self.settings.max_nearby }
    }

    pub(super) fn drawing(&mut self, subject: &Subject, room: Room) -> Outcome<Drawing> {
        match subject {
            Subject::Two(relation, operands) => {
                pictures::comparison(&mut self.engine, *relation, operands, room)
            }
            Subject::One(word) if self.is_word(word, "path") => {
                let path = self.last_path()?;
                Ok(pictures::chart(&self.engine, &path, room))
            }
            Subject::One(process) if !self.is_word(process, "here") => {
                pictures::process(&mut self.engine, process, room)
            }
            Subject::One(_) | Subject::Walk => {
                let walk = self.resume_walk()?;
                pictures::walk(&mut self.engine, &walk.start, walk.states[0], walk.steps(), room)
            }
        }
    }

    /// Whether it is this word, which a name of the user's would hide.
    pub(super) fn is_word(&self, subject: &Expr, word: &str) -> bool {
        subject.as_name().is_some_and(|name| name.as_str() == word) && !self.is_users_name(word)
    }
}
