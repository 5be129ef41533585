//! `draw`.

use super::{Job, Reply, Session, Walker, is_users_name, job};
use crate::engine::Engine;
use crate::engine::print::Event;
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

    pub fn drawing(
        &self,
        engine: &mut Engine,
        walker: &mut Walker,
        room: Room,
    ) -> Outcome<Drawing> {
        match self {
            Subject::Two(relation, operands) => {
                pictures::comparison(engine, *relation, operands, room)
            }
            Subject::Path(number) => Ok(pictures::chart(engine, walker.shown_path(*number)?, room)),
            Subject::One(word) if is_word(engine, word, "path") => {
                let path = walker.last_path(engine)?;
                Ok(pictures::chart(engine, &path, room))
            }
            Subject::One(process) if !is_word(engine, process, "here") => {
                pictures::process(engine, process, room)
            }
            Subject::One(_) | Subject::Walk => {
                let walk = walker.resume(engine)?;
                if walk.is_renamed() {
                    engine.note(Event::RenamedWalk);
                }
                pictures::walk(engine, walk.caption(), walk.root(), walk.steps(), room)
            }
        }
    }

    pub fn is_chart(&self, engine: &Engine) -> bool {
        matches!(self, Subject::Path(_))
            || matches!(self, Subject::One(word) if is_word(engine, word, "path"))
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

pub fn draw(parser: &mut Parser) -> Outcome<Job> {
    let subject = Subject::read(parser)?;
    let look = look(parser)?;
    job(move |Session { engine, settings, walker, .. }| {
        let drawing = subject.drawing(engine, walker, settings.page())?;
        let picture = Some(Picture::of(&drawing, look));
        Ok(Reply { picture, ..Reply::of(DrawingAnswer::Drawing(drawing)) })
    })
}

/// Whether it is this word, which a name of the user's would hide.
pub fn is_word(engine: &Engine, subject: &Expr, word: &str) -> bool {
    subject.as_name().is_some_and(|name| name.as_str() == word) && !is_users_name(engine, word)
}
