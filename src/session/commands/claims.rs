//! `check`, `assert` and `compare`.

use super::{COMMANDS, Job, Reply, Role, job, table};
use crate::base::budget::Limit;
use crate::engine::{Engine, Env};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, Parser, Span};
use crate::session::answer::Verdict;
use crate::session::answer::claims::{ClaimAnswer, Evidence};
use crate::session::evidence;
use crate::systems::equivalence::Relation;

pub fn check(parser: &mut Parser) -> Outcome<Job> {
    let command = judging_command(parser).or(is_at_agree(parser).then_some("agree"));
    let read = |parser: &mut Parser| {
        let parts = (parser.expression()?, parser.eat("verbose"));
        parser.end_statement().map(|()| parts)
    };
    let advise = |error: Diagnostic| {
        let Some(name) = command else { return error };
        let advice = format!("type `{name} …` without `check`, or `assert {name} …`");
        error.only_help(format!("`{name}` is a command of its own: {advice}"))
    };
    let (claim, is_verbose) = read(parser).map_err(|fault| fault.map_error(advise))?;
    job(move |session| {
        let verdict = session.engine.decider().verdict(&claim, &mut Env::default())?;
        told(&mut session.engine, &claim, verdict, is_verbose)
    })
}

/// The command with a verdict that comes next, with or without a `not` before it.
fn judging_command(parser: &Parser) -> Option<&'static str> {
    let distance = usize::from(parser.at("not"));
    let judging = COMMANDS.iter().filter(|command| command.effects.role == Role::Judges);
    judging.map(|command| command.name).find(|name| parser.is_command_ahead(distance, name))
}

fn is_at_agree(parser: &Parser) -> bool {
    parser.at("agree") || parser.at("not") && parser.before("agree")
}

pub fn assert(parser: &mut Parser) -> Outcome<Job> {
    parser.skip_newlines();
    if judging_command(parser).is_some() {
        asserted_command(parser)
    } else if is_at_agree(parser) {
        // A formula may begin with `<`, which also compares a number of the user's.
        let inner =
            parser.first_of(&[asserted_command, asserted_claim], |it| it.end_statement())?;
        job(move |session| inner(session).map_err(|fault| fault.map_error(about_lost_comma)))
    } else {
        asserted_claim(parser)
    }
}

fn about_lost_comma(error: Diagnostic) -> Diagnostic {
    match error.places.first() {
        Some((place, _)) if error.missing_name && place.text() == "agree" => {
            error.only_help("to compare two formulas, put a comma between them: `agree F, G`")
        }
        _ => error,
    }
}

fn asserted_command(parser: &mut Parser) -> Outcome<Job> {
    let start = parser.span();
    let is_denied = parser.eat("not");
    let word = parser.span();
    let Some(command) = table::named(parser.advance().text()) else {
        return parser.unexpected("a command").fail();
    };
    let (inner, span) = (command.read(parser)?, parser.since(&start));
    let own = parser.since(&word);
    job(move |session| {
        let mut reply = inner(session)?;
        // The runner does not see this answer, which may be a proof.
        session.latest.note(&session.engine, command.name, own.text(), &reply);
        reply.verdict = match (reply.verdict, is_denied) {
            (Some(Verdict::True), true) => Some(Verdict::False),
            (Some(Verdict::False), true) => Some(Verdict::True),
            (verdict, _) => verdict,
        };
        Ok(asserted(reply, &span))
    })
}

fn asserted_claim(parser: &mut Parser) -> Outcome<Job> {
    let claim = parser.expression()?;
    job(move |session| {
        let reply = match session.engine.decider().verdict(&claim, &mut Env::default())? {
            Ok(true) => {
                session.engine.decider().warn_if_hollow(false);
                Reply { verdict: Some(Verdict::True), ..Reply::default() }
            }
            verdict => explained(&mut session.engine, &claim, verdict)?,
        };
        Ok(asserted(reply, &claim.span))
    })
}

fn asserted(reply: Reply, claim: &Span) -> Reply {
    let verdict = reply.verdict.unwrap_or(Verdict::Unknown);
    let claim = claim.text().to_string();
    let reason = reply.answer.filter(|_| verdict != Verdict::True);
    let reply = Reply::of(ClaimAnswer::Assertion { claim, verdict, reason });
    Reply { status: verdict.status(), ..reply }
}

pub fn compare(parser: &mut Parser) -> Outcome<Job> {
    let operands = two_operands(parser)?;
    let is_all = parser.eat("all");
    let relations = Vec::from_iter(Relation::all().filter(|it| is_all || !it.is_extra()));
    job(move |session| {
        let comparison = evidence::claims::comparison(&mut session.engine, &relations, &operands)?;
        Ok(Reply::of(ClaimAnswer::Comparison(comparison)))
    })
}

/// `p, q`
pub fn two_operands(parser: &mut Parser) -> Outcome<[Expr; 2]> {
    with_second_operand(parser.expression()?, parser)
}

pub fn with_second_operand(left: Expr, parser: &mut Parser) -> Outcome<[Expr; 2]> {
    if let ExprKind::Related { operands, .. } = &left.kind {
        let help = format!("put a comma between the two: `{}, {}`", operands[0], operands[1]);
        let error = Diagnostic::new("expected two processes, found a claim");
        return error.at(&left.span).help(help).fail();
    }
    if !parser.eat(",") {
        return parser.unexpected("`,` and a second process").fail();
    }
    Ok([left, parser.expression()?])
}

pub fn explained(
    engine: &mut Engine,
    claim: &Expr,
    verdict: Result<bool, Limit>,
) -> Outcome<Reply> {
    told(engine, claim, verdict, false)
}

fn told(
    engine: &mut Engine,
    claim: &Expr,
    verdict: Result<bool, Limit>,
    is_verbose: bool,
) -> Outcome<Reply> {
    if verdict == Ok(true) {
        engine.decider().warn_if_hollow(true);
    }
    let mut check = evidence::claims::check(engine, claim, verdict)?;
    for evidence in check.findings.iter_mut().flat_map(|finding| &mut finding.evidence) {
        if let Evidence::Formula(evidence) = evidence {
            evidence.is_verbose = is_verbose;
        }
    }
    Ok(Reply::of(ClaimAnswer::Check(check)))
}
