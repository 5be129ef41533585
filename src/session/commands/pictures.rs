//! `draw`.

use super::{Deed, Reply, Session, deed};
use crate::engine::print::{Event, Vocabulary};
use crate::language::syntax::{Expr, ExprKind, Outcome, Parser, TokenKind};
use crate::session::answer::pictures::{Drawing, DrawingAnswer};
use crate::session::evidence::pictures::{self, Room};
use crate::session::picture::{Look, Picture, Theme, Trimming};
use crate::systems::equivalence::Relation;

pub enum Subject {
    Walk,
    /// `path 2`. Without a number, `path` may be a name of the user's.
    Path(usize),
    One(Expr),
    Two(Relation, Box<[Expr; 2]>),
}

impl Subject {
    pub fn read(parser: &mut Parser) -> Outcome<Subject> {
        if parser.at_statement_end()
            || parser.is_command_ahead(0, "without") && !parser.before("to")
            || parser.at("as") && parser.before("dark")
        {
            return Ok(Subject::Walk);
        }
        let first = parser.expression()?;
        let is_path = first.as_name().is_some_and(|name| name.as_str() == "path");
        Ok(match first.kind {
            _ if is_path && parser.kind() == TokenKind::Number => {
                Subject::Path(parser.number("the number of a path")?)
            }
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

/// `as dark without title, legend, background`, with the two parts in either order.
pub fn look(parser: &mut Parser) -> Outcome<Look> {
    let mut look = Look::default();
    loop {
        if look.theme == Theme::Light && parser.eat("as") {
            parser.expect("dark")?;
            look.theme = Theme::Dark;
        } else if look.left_out.is_empty() && parser.eat("without") {
            look.left_out = parser.separated(|parser| match () {
                _ if parser.eat("title") => Ok(Trimming::Title),
                _ if parser.eat("legend") => Ok(Trimming::Legend),
                _ if parser.eat("background") => Ok(Trimming::Background),
                _ => parser.unexpected("`title`, `legend` or `background`").fail(),
            })?;
        } else {
            return Ok(look);
        }
    }
}

pub fn draw(parser: &mut Parser) -> Outcome<Deed> {
    let subject = Subject::read(parser)?;
    let look = look(parser)?;
    deed(move |session| {
        let drawing = session.drawing(&subject, session.page())?;
        let picture = Some(Picture::of(&drawing, look));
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
            Subject::Path(number) => {
                Ok(pictures::chart(&self.engine, &self.shown_path(*number)?.path, room))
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
                let (name, root) = (&walk.caption, walk.root());
                if *name != walk.start.span.text() {
                    self.engine.note(Event::RenamedWalk);
                }
                pictures::walk(&mut self.engine, name, root, walk.steps(), room)
            }
        }
    }

    pub(super) fn is_chart(&self, subject: &Subject) -> bool {
        matches!(subject, Subject::Path(_))
            || matches!(subject, Subject::One(word) if self.is_word(word, "path"))
    }

    /// Whether it is this word, which a name of the user's would hide.
    fn is_word(&self, subject: &Expr, word: &str) -> bool {
        subject.as_name().is_some_and(|name| name.as_str() == word) && !self.is_users_name(word)
    }
}
