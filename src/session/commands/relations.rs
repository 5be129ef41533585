//! `relation`, `rounds` and `verify`: why two systems are related.

use super::claims::{explained, two_operands, with_second_operand};
use super::{Job, Reply, Session, job};
use crate::engine::Env;
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, Parser, TokenKind};
use crate::session::answer::claims::{ClaimAnswer, Verified};
use crate::session::evidence::claims::bisimulations::{self, steps_in_rounds};
use crate::session::evidence::formulas::states::approximants;
use crate::systems::equivalence::{self, Relation};

/// A relation that `is_fit` accepts; strong bisimilarity if none is written.
pub fn relation_operand(parser: &mut Parser, is_fit: fn(Relation) -> bool) -> Outcome<Relation> {
    let span = parser.span();
    if parser.kind() != TokenKind::Relation
        && !(parser.kind() == TokenKind::Name && parser.is_followed_by_operand())
    {
        return Ok(Relation::Strong);
    }
    let relation = parser.relation().map(|relation| match relation {
        Relation::Sim => Relation::SimPreorder,
        Relation::ReadySim => Relation::ReadySimPreorder,
        _ => relation,
    });
    relation.filter(|&relation| is_fit(relation)).ok_or_else(|| {
        let names: Vec<&str> =
            Relation::all().filter(|&relation| is_fit(relation)).map(Relation::name).collect();
        let error =
            Diagnostic::new(format!("this command has no relation `{}`", span.text())).at(&span);
        error.help(format!("choose from {}", names.join(", "))).into()
    })
}

pub fn relation(parser: &mut Parser) -> Outcome<Job> {
    let relation = relation_operand(parser, Relation::has_classes)?;
    let start = parser.span();
    let operands = two_operands(parser)?;
    let span = parser.since(&start);
    job(move |Session { engine, settings, .. }| {
        let [left, right] = engine.decider().sides(&operands, None, &mut Env::default())?;
        if engine.explorer().endless(left)?.is_some() || engine.explorer().endless(right)?.is_some()
        {
            // The classes cannot be listed, but the evidence of a check may describe them.
            let kind = ExprKind::Related { relation, operands: Box::new(operands), within: None };
            let claim = Expr { kind, span };
            let verdict = engine.decider().verdict(&claim, &mut Env::default())?;
            return explained(engine, &claim, verdict);
        }
        let classes = bisimulations::classes(engine, relation, &operands, settings.max_lines)?;
        Ok(Reply::of(ClaimAnswer::Classes(classes)))
    })
}

pub fn rounds(parser: &mut Parser) -> Outcome<Job> {
    let start = parser.span();
    let relation = relation_operand(parser, |relation| steps_in_rounds(relation).is_some())?;
    let steps = steps_in_rounds(relation).expect("the relation is fit");
    let has_relation = parser.span().range() != start.range();
    let first = parser.expression()?;
    if let ExprKind::Satisfies { process, .. } = &first.kind {
        if has_relation {
            let error = Diagnostic::new("the rounds of a formula take no relation").at(&start);
            return error.help("leave it out").fail();
        }
        let process = process.clone();
        return job(move |Session { engine, settings, .. }| {
            let rounds = approximants(engine, &first, &process, settings.max_lines)?;
            Ok(Reply::of(ClaimAnswer::Approximants(rounds)))
        });
    }
    let operands = with_second_operand(first, parser)?;
    job(move |Session { engine, settings, .. }| {
        let rounds = bisimulations::rounds(engine, relation, steps, &operands, settings.max_lines)?;
        Ok(Reply::of(ClaimAnswer::Rounds(rounds)))
    })
}

pub fn verify(parser: &mut Parser) -> Outcome<Job> {
    let relation = relation_operand(parser, equivalence::can_verify)?;
    let operands = two_operands(parser)?;
    parser.expect("by")?;
    let pairs = parser.expression()?;
    job(move |session| {
        let verified =
            bisimulations::verification(&mut session.engine, relation, &operands, &pairs);
        let outcome = match verified {
            Ok(outcome) => outcome,
            Err(fault) => Verified::Open { limit: fault.limit().ok_or(fault)? },
        };
        Ok(Reply::of(ClaimAnswer::Verification { relation, outcome }))
    })
}
