//! Walking through a process, one transition at a time.

mod here;
mod walker;
mod why;

pub use here::{mentions_here, with_here_spelled_out};
pub use walker::{Walk, Walker};
pub use why::why;

use super::play::Request;
use super::{Activity, Job, Reply, Session, is_users_name, job};
use crate::base::markup::{counted, grouped};
use crate::engine::process::{Step, Term};
use crate::engine::{Engine, Env, print};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, Parser};
use crate::session::answer::walks::{Occasion, WalkAnswer};
use crate::session::{evidence, explain};

const MAX_RANDOM_STEPS: usize = 1_000_000;
const MAX_CANDIDATES_SHOWN: usize = 8;

/// The index of the option that the user calls `number`.
pub fn option(number: usize, count: usize) -> Outcome<usize> {
    let help = match count {
        _ if (1..=count).contains(&number) => return Ok(number - 1),
        0 => "there is nothing to choose here; `back` goes back".to_string(),
        1 => "the only one is 1".to_string(),
        _ => format!("choose from 1 to {count}"),
    };
    Diagnostic::new(format!("there is no option {number}")).help(help).fail()
}

pub fn step(parser: &mut Parser) -> Outcome<Job> {
    if parser.at_statement_end() {
        return job(|session| {
            let walk = session.walker.resume(&mut session.engine)?;
            arrive(session, walk, 0, Occasion::Asked)
        });
    }
    let start = parser.expression()?;
    let is_path = start.as_name().is_some_and(|name| name.as_str() == "path");
    let has_number = is_path && !parser.at_statement_end();
    let number = has_number.then(|| parser.number("the number of a path")).transpose()?;
    job(move |session| {
        if is_path && (number.is_some() || !is_users_name(&session.engine, "path")) {
            let (walk, loop_start) =
                session.walker.along_path(&mut session.engine, number.unwrap_or(1))?;
            let taken = walk.route().length();
            return arrive(session, walk, taken, Occasion::Adopted { loop_start });
        }
        let walk = Walk::begin(&mut session.engine, &start)?;
        arrive(session, walk, 0, Occasion::Started)
    })
}

pub fn perform(parser: &mut Parser) -> Outcome<Job> {
    let actions = parser.separated(Parser::expression)?;
    job(move |session| {
        let mut walk = session.walker.resume(&mut session.engine)?;
        for action in &actions {
            let (index, step) = step_named(&mut session.engine, walk.current(), action)?;
            walk.take(&mut session.engine, index, step)?;
        }
        arrive(session, walk, actions.len(), Occasion::Moved)
    })
}

fn optional_count(parser: &mut Parser) -> Outcome<usize> {
    if parser.at_statement_end() { Ok(1) } else { parser.number("a number of steps") }
}

pub fn back(parser: &mut Parser) -> Outcome<Job> {
    let count = optional_count(parser)?;
    job(move |session| match &mut session.activity {
        Activity::Game(play) => {
            play.serve(&mut session.engine, Request::Back(count)).map(Reply::of)
        }
        Activity::Goal(..) => session.back_in_goal(count),
        Activity::Walk | Activity::Nothing => {
            let mut walk = session.walker.resume(&mut session.engine)?;
            if count > walk.route().length() {
                let taken = counted(walk.route().length(), "step");
                return Diagnostic::new(format!("the walk has {taken} to take back")).fail();
            }
            walk.take_back(count);
            arrive(session, walk, 0, Occasion::Moved)
        }
    })
}

pub fn path(_: &mut Parser) -> Outcome<Job> {
    job(|Session { engine, settings, walker, .. }| {
        let walk = walker.resume(engine)?;
        let path = walk.route().path(engine, walk.route().length(), settings.max_lines)?;
        walker.forget_paths();
        Ok(Reply::of(WalkAnswer::Path { path, trace: walk.route().trace() }))
    })
}

pub fn random(parser: &mut Parser) -> Outcome<Job> {
    let count = optional_count(parser)?;
    if count > MAX_RANDOM_STEPS {
        let message = format!("the limit is {} random steps at a time", grouped(MAX_RANDOM_STEPS));
        return Diagnostic::new(message).at(&parser.last_span()).fail();
    }
    job(move |session| {
        let mut walk = session.walker.resume(&mut session.engine)?;
        let before = walk.route().length();
        for _ in 0..count {
            session.engine.budget.tick()?;
            let steps = session.engine.semantics().steps(walk.current())?;
            if steps.is_empty() {
                break;
            }
            let index = session.settings.random_below(steps.len());
            walk.take(&mut session.engine, index, steps[index])?;
        }
        let taken = walk.route().length() - before;
        arrive(session, walk, taken, Occasion::Moved)
    })
}

/// Takes the step with this number.
pub fn choose(session: &mut Session, number: usize) -> Outcome<Reply> {
    let engine = &mut session.engine;
    let mut walk = session.walker.resume(engine)?;
    let steps = engine.semantics().steps(walk.current())?;
    let index = option(number, steps.len())?;
    walk.take(engine, index, steps[index])?;
    arrive(session, walk, 1, Occasion::Moved)
}

/// Makes this the walk, and shows its last `taken` steps and what comes next.
pub fn arrive(
    session: &mut Session,
    walk: Walk,
    taken: usize,
    occasion: Occasion,
) -> Outcome<Reply> {
    let max_lines = session.settings.max_lines;
    let walked = walk.route().walked(&mut session.engine, taken, occasion, max_lines)?;
    if !matches!(walked.occasion, Occasion::Adopted { .. }) {
        session.walker.forget_paths();
    }
    session.walker.stand_at(walk);
    session.activity = Activity::Walk;
    Ok(Reply::of(WalkAnswer::Walk(walked)))
}

fn step_named(engine: &mut Engine, state: Term, action: &Expr) -> Outcome<(usize, Step)> {
    let steps = engine.semantics().steps(state)?;
    if let ExprKind::Int(number) = action.kind {
        return option(number as usize, steps.len()).map(|index| (index, steps[index]));
    }
    let wanted = engine.evaluator().action_set(action, &mut Env::default())?;
    let mut fitting = Vec::from_iter(steps.into_iter().enumerate());
    fitting.retain(|(_, step)| wanted.covers(step.label, &mut engine.actions));
    let is_exact =
        |(_, step): &(usize, Step)| print::action(engine, step.label) == action.to_string();
    if fitting.iter().any(is_exact) {
        fitting.retain(is_exact);
    }
    let mut error = match fitting.as_slice() {
        [only] => return Ok(*only),
        [] => {
            let obstacle = evidence::obstacle(engine, state, &wanted, action.to_string())?;
            let notes =
                explain::obstacles::reasons(&obstacle).iter().map(ToString::to_string).collect();
            Diagnostic { notes, ..Diagnostic::new(format!("`{action}` cannot happen here")) }
        }
        _ => Diagnostic::new(format!("{} steps fit `{action}`", fitting.len()))
            .help("choose one by its number"),
    };
    for (index, step) in fitting.into_iter().take(MAX_CANDIDATES_SHOWN) {
        let arrow = explain::arrow(&print::action(engine, step.label));
        let target = print::state(engine, step.target);
        error.notes.push(format!("{}  {arrow} {target}", index + 1));
    }
    error.at(&action.span).fail()
}
