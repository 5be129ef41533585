//! The commands that look at a whole system.

use super::walk::{Walk, arrive};
use super::{Job, Reply, job};
use crate::engine::decide::search::{Means, Searched, Target};
use crate::engine::print::Event;
use crate::engine::semantics::systems::nets;
use crate::engine::{Env, Meaning};
use crate::language::syntax::{Outcome, Parser, level};
use crate::session::answer::claims::ClaimAnswer;
use crate::session::answer::systems::{Listed, SystemAnswer};
use crate::session::answer::walks::{Occasion, Sought};
use crate::session::evidence::formulas::states;
use crate::session::evidence::{search, systems, traces};

pub fn info(parser: &mut Parser) -> Outcome<Job> {
    let process = parser.expression()?;
    job(move |session| {
        let state = session.engine.semantics().state(&process)?;
        systems::info(&mut session.engine, state).map(Reply::of)
    })
}

pub fn table(parser: &mut Parser) -> Outcome<Job> {
    let process = parser.expression()?;
    job(move |session| {
        if let Some((_, formula)) = states::sides(&process) {
            let max_lines = session.settings.max_lines;
            let found = states::satisfiers(&mut session.engine, &process, formula, max_lines)?;
            return Ok(Reply::of(ClaimAnswer::Satisfiers(found)));
        }
        let state = session.engine.semantics().state(&process)?;
        systems::table(&mut session.engine, state, session.settings.max_lines).map(Reply::of)
    })
}

pub fn traces(parser: &mut Parser) -> Outcome<Job> {
    listing(parser, Listed::Traces)
}

pub fn language(parser: &mut Parser) -> Outcome<Job> {
    listing(parser, Listed::Language)
}

fn listing(parser: &mut Parser, listed: Listed) -> Outcome<Job> {
    let process = parser.expression()?;
    let has_length = parser.eat(",") || parser.eat("within");
    let length = has_length.then(|| parser.expression()).transpose()?;
    job(move |session| {
        let engine = &mut session.engine;
        let natural = |length| engine.evaluator().natural(&length, &mut Env::default());
        let length = length.map(natural).transpose()?;
        let state = engine.semantics().state(&process)?;
        let length = length.map(|length| length as usize);
        let found = traces::traces(engine, state, listed, length, session.settings.max_lines)?;
        Ok(Reply::of(SystemAnswer::Traces(found)))
    })
}

pub fn find(parser: &mut Parser) -> Outcome<Job> {
    let written = parser.expression_from(level::SET)?;
    if !parser.eat("in") {
        return parser.unexpected("`in`").fail();
    }
    let process = parser.expression()?;
    job(move |session| {
        let engine = &mut session.engine;
        let mut walk = Walk::begin(engine, &process)?;
        let free = written
            .as_name()
            .filter(|&name| matches!(engine.evaluator().meaning(None, name), Ok(Meaning::Unknown)));
        let start = walk.current();
        let env = &mut Env::default();
        let (searched, sought) = match free.map(|name| name.as_str()) {
            Some("deadlock" | "deadlocks") => {
                (engine.decider().find(start, &Target::Deadlock)?, Sought::Deadlock)
            }
            Some("done" | "termination") => {
                (engine.decider().find(start, &Target::Termination)?, Sought::Termination)
            }
            _ if let Some(net) = engine.net_at(start)
                && let Some(tokens) =
                    nets::marking_of(&mut engine.evaluator(), start, &written, env)? =>
            {
                (search::marking(engine, start, &tokens)?, Sought::Marking(net.describe(&tokens)))
            }
            _ => {
                let target = Target::Action(engine.evaluator().action_set(&written, env)?);
                (engine.decider().find(start, &target)?, Sought::Action(written.to_string()))
            }
        };
        match searched {
            Ok(Searched::Found { found, means }) => {
                if means != Means::Exploration {
                    engine.note(Event::FoundByShortcut);
                }
                let is_shortest = means.gives_shortest_paths();
                walk.follow(engine, &found)?;
                arrive(session, walk, found.len(), Occasion::Found { sought, is_shortest })
            }
            Ok(Searched::Absent { states }) => {
                Ok(Reply::of(SystemAnswer::Absent { sought, states }))
            }
            Err(limit) => Ok(Reply::of(SystemAnswer::NotFound { sought, limit })),
        }
    })
}
