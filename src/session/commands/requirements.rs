//! The claims that exercises need: `only`, `linear`, `parameterless`, `proved` and `agree`.

use super::{Job, Reply, job};
use crate::engine::proofs::{Credit, ProofContext};
use crate::language::syntax::{Diagnostic, Name, Outcome, Parser};
use crate::session::answer::requirements::RequirementAnswer;
use crate::session::evidence::requirements::{self, words};

/// A step may use the axioms that it cites any number of times, so one that cites all would prove
/// anything.
const MAX_AXIOMS_IN_A_STEP: usize = 3;

pub fn only(parser: &mut Parser) -> Outcome<Job> {
    let allowed = parser.separated(|parser| parser.quoted("an operator in double quotes"))?;
    parser.expect("in")?;
    let process = parser.expression()?;
    job(move |session| {
        let is_defined = |word: &str| session.store().operator(None, Name::new(word)).is_some();
        let is_known = |word: &str| {
            words().contains(&word) || word.starts_with(char::is_uppercase) || is_defined(word)
        };
        if let Some((word, span)) = allowed.iter().find(|(word, _)| !is_known(word)) {
            let help =
                format!("choose from {}, and the names of a module's processes", words().join(" "));
            return Diagnostic::new(format!("`{word}` is no operator")).at(span).help(help).fail();
        }
        let allowed = Vec::from_iter(allowed.into_iter().map(|(word, _)| word));
        reply(requirements::only(&mut session.engine, &allowed, &process))
    })
}

pub fn linear(parser: &mut Parser) -> Outcome<Job> {
    let process = parser.expression()?;
    job(move |session| reply(requirements::linear(&mut session.engine, &process)))
}

pub fn parameterless(parser: &mut Parser) -> Outcome<Job> {
    let process = parser.expression()?;
    job(move |session| reply(requirements::parameterless(&mut session.engine, &process)))
}

pub fn proved(parser: &mut Parser) -> Outcome<Job> {
    let sides = [super::algebra::left_side(parser)?, parser.expression()?];
    let is_strict = parser.eat("strictly");
    job(move |session| {
        let (allowed, context) =
            (MAX_AXIOMS_IN_A_STEP, &mut ProofContext::new(&mut session.engine));
        let Credit { widest_step, shortcut } =
            session.proofs.credit(&sides, allowed, is_strict, context)?;
        Ok(Reply::of(RequirementAnswer::Proved { widest_step, allowed, shortcut }))
    })
}

pub fn agree(parser: &mut Parser) -> Outcome<Job> {
    let first = parser.formula()?;
    if !parser.eat(",") {
        return parser.unexpected("`,` and a second formula").fail();
    }
    let formulas = [first, parser.formula()?];
    job(move |session| {
        reply(session.engine.decider().agreement(&formulas).map(RequirementAnswer::Agreement))
    })
}

/// A limit is an answer too.
fn reply(answer: Outcome<RequirementAnswer>) -> Outcome<Reply> {
    let limit = match answer {
        Ok(answer) => return Ok(Reply::of(answer)),
        Err(fault) => fault.limit().ok_or(fault)?,
    };
    Ok(Reply::of(RequirementAnswer::UndecidedRequirement { limit }))
}
