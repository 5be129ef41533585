//! `why`.

use super::{Walker, option};
use crate::engine::print;
use crate::engine::process::{DONE, Node, Step, Term};
use crate::engine::{Engine, Env};
use crate::language::syntax::{Expr, ExprKind, Outcome, Parser};
use crate::session::answer::walks::WalkAnswer;
use crate::session::commands::{Job, Reply, is_users_name, job};
use crate::session::evidence::{self, TrackedState};

const MAX_TREES: usize = 3;

pub fn why(parser: &mut Parser) -> Outcome<Job> {
    parser.eat("not");
    let subject = parser.expression()?;
    if !parser.eat("--") {
        return job(move |session| {
            why_here(&mut session.engine, &mut session.walker, &subject).map(Reply::of)
        });
    }
    let action = parser.expression()?;
    parser.expect("-->")?;
    let target =
        if parser.eat("√") || parser.eat("✓") { None } else { Some(parser.expression()?) };
    job(move |session| {
        why_transition(&mut session.engine, &subject, &action, target.as_ref()).map(Reply::of)
    })
}

fn why_here(engine: &mut Engine, walker: &mut Walker, subject: &Expr) -> Outcome<WalkAnswer> {
    let tracked = walker.resume(engine)?.route().tracked().clone();
    if let ExprKind::Int(number) = subject.kind {
        let steps = engine.semantics().steps(tracked.state)?;
        let step = steps[option(number as usize, steps.len())?];
        return evidence::derivations(engine, &tracked, &[step]);
    }
    match steps_with(engine, tracked.state, subject)? {
        Ok(steps) => evidence::derivations(engine, &tracked, &steps[..steps.len().min(MAX_TREES)]),
        Err(obstacle) => Ok(obstacle),
    }
}

/// The steps with this action, or else why there are none.
fn steps_with(
    engine: &mut Engine,
    state: Term,
    action: &Expr,
) -> Outcome<Result<Vec<Step>, WalkAnswer>> {
    let wanted = engine.evaluator().action_set(action, &mut Env::default())?;
    let all = engine.semantics().steps(state)?.into_iter();
    let enabled = Vec::from_iter(all.filter(|step| wanted.covers(step.label, &mut engine.actions)));
    if !enabled.is_empty() {
        return Ok(Ok(enabled));
    }
    let obstacle = evidence::obstacle(engine, state, &wanted, action.to_string())?;
    Ok(Err(WalkAnswer::Obstacle(obstacle)))
}

/// Without a target, it is the terminated process.
fn why_transition(
    engine: &mut Engine,
    source: &Expr,
    action: &Expr,
    target: Option<&Expr>,
) -> Outcome<WalkAnswer> {
    let is_done = |target: &&Expr| target.as_name().is_some_and(|name| name.as_str() == "done");
    let target = target.filter(|target| !is_done(target) || is_users_name(engine, "done"));
    let source = engine.semantics().state(source)?;
    let wanted = target.map_or(Ok(DONE), |target| engine.semantics().state(target))?;
    let steps = match steps_with(engine, source, action)? {
        Ok(steps) => steps,
        Err(obstacle) => return Ok(obstacle),
    };
    if let Some(&step) = steps.iter().find(|step| is_meant(engine, step.target, wanted)) {
        let tracked = TrackedState::at(engine, source);
        return evidence::derivations(engine, &tracked, &[step]);
    }
    let action = print::action(engine, steps[0].label);
    let same = steps.iter().filter(|step| step.label == steps[0].label);
    let mut whole =
        |term: Term| crate::session::answer::NamedState { name: print::term(engine, term), term };
    let targets = same.map(|step| whole(step.target)).collect();
    Ok(WalkAnswer::OtherTargets { source: whole(source), action, wanted: whole(wanted), targets })
}

/// A network is shown without the operators around it, so it may be written so.
fn is_meant(engine: &Engine, target: Term, written: Term) -> bool {
    let terms = &engine.terms;
    match (terms.node(target), terms.node(written)) {
        _ if target == written => true,
        (_, Node::Done) => engine.is_final(target),
        (Node::Inside(own, state), Node::At(other, at)) => (own, state) == (other, at),
        _ => print::is_network(terms, target) && print::unwrapped(terms, target) == written,
    }
}
