//! The commands that look at a whole system.

use super::{Deed, Reply, Session, deed};
use crate::answer::systems::{Listed, SystemAnswer};
use crate::answer::walks::{Occasion, Sought};
use crate::engine::{Env, Meaning};
use crate::evidence::search::{self, Searched, Target};
use crate::evidence::{systems, traces};
use crate::syntax::{Expr, Outcome, Parser, level};

pub fn info(parser: &mut Parser) -> Outcome<Deed> {
    let process = parser.expression()?;
    deed(move |session| {
        let state = session.engine.state(&process)?;
        systems::info(&mut session.engine, state).map(Reply::of)
    })
}

pub fn table(parser: &mut Parser) -> Outcome<Deed> {
    let process = parser.expression()?;
    deed(move |session| {
        let state = session.engine.state(&process)?;
        systems::table(&mut session.engine, state, session.settings.max_lines).map(Reply::of)
    })
}

pub fn traces(parser: &mut Parser) -> Outcome<Deed> {
    listing(parser, Listed::Traces)
}

pub fn language(parser: &mut Parser) -> Outcome<Deed> {
    listing(parser, Listed::Language)
}

fn listing(parser: &mut Parser, listed: Listed) -> Outcome<Deed> {
    let process = parser.expression()?;
    let length =
        if parser.eat(",") || parser.eat("within") { Some(parser.expression()?) } else { None };
    deed(move |session| {
        let engine = &mut session.engine;
        let length =
            length.map(|length| engine.natural(&length, &mut Env::default())).transpose()?;
        let state = engine.state(&process)?;
        let length = length.map(|length| length as usize);
        let found = traces::traces(engine, state, listed, length, session.settings.max_lines)?;
        Ok(Reply::of(SystemAnswer::Traces(found)))
    })
}

pub fn find(parser: &mut Parser) -> Outcome<Deed> {
    let sought = parser.expression_from(level::SET)?;
    if !parser.eat("in") {
        return parser.unexpected("`in`").fail();
    }
    let process = parser.expression()?;
    deed(move |session| session.find(&sought, &process))
}

impl Session {
    fn find(&mut self, written: &Expr, process: &Expr) -> Outcome<Reply> {
        let walk = self.begin_walk(process)?;
        let free = written
            .as_name()
            .filter(|&name| matches!(self.engine.meaning(None, name), Ok(Meaning::Unknown)));
        let (target, sought) = match free.map(|name| name.as_str()) {
            Some("deadlock" | "deadlocks") => (Target::Deadlock, Sought::Deadlock),
            Some("done" | "termination") => (Target::Termination, Sought::Termination),
            _ if let Some(net) = self.engine.net_at(walk.current())
                && let Some(marking) =
                    self.engine.marking_of(walk.current(), written, &mut Env::default())? =>
            {
                let sought = Sought::Marking(net.describe(&marking));
                (Target::Marking(marking), sought)
            }
            _ => {
                let actions = self.engine.action_set(written, &mut Env::default())?;
                (Target::Action(actions), Sought::Action(written.to_string()))
            }
        };
        match search::find(&mut self.engine, walk.current(), &target)? {
            Searched::Found { steps, is_shortest } => {
                self.follow(walk, &steps, Occasion::Found { sought, is_shortest })
            }
            Searched::Absent { states } => Ok(Reply::of(SystemAnswer::Absent { sought, states })),
            Searched::Open(limit) => Ok(Reply::of(SystemAnswer::NotFound { sought, limit })),
        }
    }
}
