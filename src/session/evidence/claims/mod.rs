//! Why a claim has the verdict that it has.

pub mod bisimulations;
mod differences;
mod properties;
mod sides;
mod story;

pub use differences::difference;
pub use properties::pump;
pub use sides::{Sides, unbounded as without_depth};

use super::{formulas, named, slips, unbounded};
use crate::base::budget::{Limit, deeper};
use crate::engine::decide::Judgement;
use crate::engine::explore::shallowly;
use crate::engine::process::{Call, Term};
use crate::engine::{Engine, Env, Meaning, print};
use crate::language::syntax::{Expr, ExprKind, Infix, Outcome, level};
use crate::session::answer::Verdict;
use crate::session::answer::claims::{
    Check, Compared, Comparison, Computed, Evidence, Finding, Operands, Related,
};
use crate::systems::equivalence::Relation;
use crate::systems::lts::Label;
use differences::agreement;

const MAX_SEARCHED_FOR_TAU: usize = 16_000;
const MAX_FINDINGS: usize = 12;
const MAX_VALUE_BYTES: usize = 240;
/// Nobody would type a longer statement because a tip names it.
const MAX_FOLLOW_UP: usize = 70;

/// The evidence for a verdict that `Decider::verdict` gave.
pub fn check(engine: &mut Engine, claim: &Expr, verdict: Result<bool, Limit>) -> Outcome<Check> {
    let mut findings = Vec::new();
    find(engine, claim, verdict, &mut Env::default(), &mut findings)?;
    let is_infinite = |finding: &Finding| matches!(&finding.evidence, Some(Evidence::Related(it)) if it.argument.is_some());
    let follow_up = match &claim.kind {
        ExprKind::Related { relation, operands, within: None }
            if verdict == Ok(true)
                && relation.has_classes()
                && !findings.iter().any(is_infinite) =>
        {
            Some(format!("relation {} {}, {}", relation.name(), operands[0], operands[1]))
        }
        _ => None,
    };
    Ok(Check {
        claim: claim.span.text().to_string(),
        verdict: Verdict::of(verdict),
        limit: verdict.err(),
        findings,
        is_denial: matches!(claim.kind, ExprKind::Not(_)),
        follow_up: follow_up.filter(|statement| statement.len() <= MAX_FOLLOW_UP),
    })
}

/// Adds the parts of a claim that settle it.
fn find(
    engine: &mut Engine,
    claim: &Expr,
    verdict: Result<bool, Limit>,
    env: &mut Env,
    found: &mut Vec<Finding>,
) -> Outcome<()> {
    match &claim.kind {
        _ if found.len() >= MAX_FINDINGS => return Ok(()),
        ExprKind::Not(inner) => {
            return deeper(|| find(engine, inner, verdict.map(|truth| !truth), env, found));
        }
        ExprKind::If(parts) if let Ok(condition) = engine.decider().verdict(&parts[0], env)? => {
            let chosen = if condition { &parts[1] } else { &parts[2] };
            return deeper(|| find(engine, chosen, verdict, env, found));
        }
        ExprKind::Chain(_, rest) if matches!(rest[0].0, Infix::And | Infix::Or) => {
            for part in claim.children() {
                let own = engine.decider().verdict(part, env)?;
                if own.ok() == verdict.ok() {
                    deeper(|| find(engine, part, own, env, found))?;
                    if own == Ok(rest[0].0 == Infix::Or) {
                        break;
                    }
                }
            }
            return Ok(());
        }
        _ => {}
    }
    let meaning = match claim.head().filter(|(name, _)| env.get(*name).is_none()) {
        Some((name, arguments)) => {
            Some((engine.evaluator().meaning_at(&claim.span, name)?, arguments))
        }
        None => None,
    };
    let evidence = match (meaning, verdict) {
        (Some((Meaning::Function(key), arguments)), Ok(_)) => {
            let call = Call { key, arguments: engine.evaluator().eval_all(arguments, env)? };
            let (clause, mut env) = engine.evaluator().matching_clause(&call)?;
            return deeper(|| find(engine, &clause.body, verdict, &mut env, found));
        }
        (Some((Meaning::Builtin(builtin), arguments)), Ok(_)) => {
            properties::evidence(engine, builtin, arguments, env)
        }
        (_, Ok(truth)) => of_verdict(engine, claim, truth, env),
        (_, Err(limit)) => of_doubt(engine, claim, limit, env),
    };
    let evidence = match evidence {
        Ok(evidence) => evidence,
        Err(fault) => {
            let limit = fault.limit().ok_or(fault)?;
            verdict.is_ok().then_some(Evidence::OutOfReach { limit })
        }
    };
    let claim = claim.span.text().to_string();
    found.push(Finding { claim, verdict: Verdict::of(verdict), evidence });
    Ok(())
}

fn of_verdict(
    engine: &mut Engine,
    claim: &Expr,
    holds: bool,
    env: &mut Env,
) -> Outcome<Option<Evidence>> {
    Ok(match &claim.kind {
        ExprKind::Related { relation, operands: given, within } => {
            let states = engine.decider().sides(given, within.as_deref(), env)?;
            let operands = operands(engine, given, states);
            let depth = within.as_deref().map(|depth| engine.evaluator().natural(depth, env));
            let suspects = operands.roots.iter().filter(|_| !holds);
            Some(Evidence::Related(Box::new(Related {
                relation: *relation,
                within: depth.transpose()?,
                holds,
                argument: unbounded::of_relation(engine, *relation, states),
                difference: difference(engine, *relation, states)?,
                slips: suspects.flat_map(|root| slips(engine, root.term)).collect(),
                operands,
            })))
        }
        ExprKind::Satisfies { .. } => {
            Some(Evidence::Formula(Box::new(formulas::evidence(engine, claim, holds, env)?)))
        }
        ExprKind::Chain(_, rest) if rest[0].0.level() == level::COMPARISON => {
            let computed = claim.children().into_iter().filter_map(|operand| {
                let value = engine.evaluator().eval(operand, env).ok()?;
                let value = print::value(engine, &value, MAX_VALUE_BYTES);
                let expression = operand.span.text().to_string();
                (value != operand.to_string()).then_some(Computed { expression, value })
            });
            Some(Evidence::Values { operands: computed.collect() })
        }
        _ => None,
    })
}

fn of_doubt(
    engine: &mut Engine,
    claim: &Expr,
    limit: Limit,
    env: &mut Env,
) -> Outcome<Option<Evidence>> {
    let ExprKind::Related { relation, operands, within } = &claim.kind else { return Ok(None) };
    let mut agreed = |engine: &mut Engine| {
        let states = engine.decider().sides(operands, within.as_deref(), env)?;
        Ok(agreement(engine, *relation, states)?.map(|depth| Evidence::Agreement { depth }))
    };
    match limit {
        _ if limit.ends_statement() => Ok(None),
        Limit::Memory(_) | Limit::Infinite => shallowly(engine, agreed),
        _ => agreed(engine),
    }
}

fn operands(engine: &mut Engine, given: &[Expr; 2], states: [Term; 2]) -> Operands {
    let texts = given.each_ref().map(|operand| operand.span.text().to_string());
    let states = states.map(|state| sides::unbounded(engine, state));
    Operands { texts, roots: states.map(|state| named(engine, state)) }
}

/// An equivalence that fails while no coarser one does, and whether it is the only such.
fn coarsest_failing(
    engine: &mut Engine,
    rows: &[Judgement],
    states: [Term; 2],
) -> (Option<Relation>, bool) {
    let is_decided = rows.iter().all(|row| row.verdict.is_ok());
    let lacks_tau = is_decided
        && states.iter().all(|&state| {
            let space = engine.explorer().explore(state, MAX_SEARCHED_FOR_TAU);
            space.is_ok_and(|it| it.stop.is_none() && !it.lts.labels().contains(&Label::TAU))
        });
    // Without τ, all that weak bisimilarity implies is what strong bisimilarity does.
    let is_as_fine = |one: Relation, other: Relation| {
        let is_alike = one.is_as_fine_as(Relation::Weak) && Relation::Strong.is_as_fine_as(other);
        one.is_as_fine_as(other) || lacks_tau && is_alike
    };
    let doubted = rows.iter().filter(|row| !row.relation.is_preorder() && row.verdict != Ok(true));
    let failing = doubted.clone().rev().filter(|row| row.verdict.is_ok()).map(|row| row.relation);
    let is_coarsest = |&it: &Relation| doubted.clone().all(|row| is_as_fine(row.relation, it));
    match failing.clone().find(is_coarsest) {
        Some(relation) => (Some(relation), true),
        None => (failing.clone().next(), false),
    }
}

pub fn comparison(
    engine: &mut Engine,
    relations: &[Relation],
    given: &[Expr; 2],
) -> Outcome<Comparison> {
    let states = engine.decider().sides(given, None, &mut Env::default())?;
    let rows = engine.decider().compare(relations, states)?;
    let (coarsest, is_only_coarsest) = coarsest_failing(engine, &rows, states);
    let found = coarsest.map_or(Ok(None), |relation| difference(engine, relation, states));
    let (difference, evidence_limit) = match found {
        Ok(difference) => (difference, None),
        Err(fault) => (None, Some(fault.limit().ok_or(fault)?)),
    };
    let verdicts = rows.iter().map(|row| Compared {
        relation: row.relation,
        verdict: Verdict::of(row.verdict),
        converse: row.converse.map(Verdict::of),
    });
    let limit = rows.iter().find_map(|row| row.verdict.err().or_else(|| row.converse?.err()));
    Ok(Comparison {
        operands: operands(engine, given, states),
        verdicts: verdicts.collect(),
        limit: limit.map(|limit| engine.explorer().unless_endless(limit, &states)),
        coarsest,
        is_only_coarsest,
        difference,
        evidence_limit,
    })
}
