//! A statement that is just an expression.

use super::claims::explained;
use super::play::Request;
use super::{Activity, COMMANDS, Job, Reply, Settings, job, walk};
use crate::engine::{Engine, Env, Meaning, print};
use crate::language::advice::foreign_command;
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, Parser, TokenKind, closest};
use crate::session::answer::store::{Datum, StoreAnswer};
use crate::session::answer::walks::WalkAnswer;
use crate::session::evidence::Route;

/// Of a value that a script prints.
pub const MAX_VALUE_BYTES: usize = 1 << 20;
const BYTES_PER_LINE: usize = 100;
/// A longer process is not repeated in a tip.
const SHORT_PROCESS: usize = 40;

pub fn expression(parser: &mut Parser) -> Outcome<Job> {
    let is_number = parser.kind() == TokenKind::Number;
    let expr = parser.expression()?;
    job(move |session| {
        let number = match expr.kind {
            ExprKind::Int(number) if is_number => Some(number as usize),
            _ => None,
        };
        match (number, &mut session.activity) {
            (Some(number), Activity::Game(play)) => {
                play.serve(&mut session.engine, Request::Choose(number)).map(Reply::of)
            }
            (Some(number), Activity::Goal(..)) => session.choose_in_goal(number),
            (Some(number), Activity::Walk) => walk::choose(session, number),
            _ => evaluate(&mut session.engine, &session.settings, &expr),
        }
    })
}

fn evaluate(engine: &mut Engine, settings: &Settings, expr: &Expr) -> Outcome<Reply> {
    if let Some(name) = expr.as_name()
        && engine.evaluator().meaning(None, name)? == Meaning::Unknown
    {
        let error = engine.evaluator().unknown_name(name, &expr.span, &Env::default());
        let commands = COMMANDS.iter().map(|command| command.name);
        if let Some(help) = foreign_command(name.as_str()) {
            return Diagnostic { helps: vec![help.to_string()], is_borrowed: true, ..error }.fail();
        } else if let Some(command) = closest(name.as_str(), commands) {
            return error.help(format!("or did you mean the command `{command}`?")).fail();
        }
    }
    let is_claim = matches!(expr.kind, ExprKind::Related { .. } | ExprKind::Satisfies { .. });
    let value = match engine.evaluator().eval(expr, &mut Env::default()) {
        Ok(Value::Bool(truth)) if is_claim => return explained(engine, expr, Ok(truth)),
        Err(fault) if is_claim && let Some(limit) = fault.limit() => {
            return explained(engine, expr, Err(limit));
        }
        other => other?,
    };
    if matches!(value, Value::Process(_)) || matches!(value.kind(), Some(Kind::Action(_))) {
        let state = engine.semantics().state(expr)?;
        let position = Route::at(engine, state).position(engine, settings.max_lines)?;
        let process = Some(expr.span.text())
            .filter(|text| text.len() <= SHORT_PROCESS && !text.contains('\n'));
        return Ok(Reply::of(WalkAnswer::Steps { position, process: process.map(str::to_string) }));
    }
    let screen = settings.max_lines * BYTES_PER_LINE;
    let limit = if settings.is_interactive { screen } else { MAX_VALUE_BYTES };
    let text = print::value(engine, &value, limit);
    let is_cut = text.len() > limit;
    let value = match value {
        Value::Int(number) => Datum::Number(number),
        Value::Bool(truth) => Datum::Truth(truth),
        _ => Datum::Written(text),
    };
    Ok(Reply::of(StoreAnswer::Value { value, is_cut }))
}
