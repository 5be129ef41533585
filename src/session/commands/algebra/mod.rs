//! Equational reasoning: `axioms`, `normalize`, `solution` and `guarded`.

mod goal;
mod proofs;

pub use goal::{apply, goal};
pub use proofs::{left_side, prove};

use super::{Job, Reply, Session, job};
use crate::engine::algebra::Axiom;
use crate::engine::proofs::{ProofContext, Proofs};
use crate::language::syntax::{Diagnostic, Outcome, Parser};
use crate::session::answer::algebra::AlgebraAnswer;
use crate::session::evidence::algebra::{self, Detail, Narrator, solutions};

fn axiom(parser: &mut Parser) -> Outcome<Axiom> {
    let word = parser.name("the name of an axiom")?;
    let error = Diagnostic::new(format!("there is no axiom `{}`", word.name)).at(&word.span);
    Axiom::named(word.name.as_str()).ok_or_else(|| error.help("`axioms` lists them").into())
}

pub fn axioms(parser: &mut Parser) -> Outcome<Job> {
    let chosen =
        if parser.at_statement_end() { Axiom::all().collect() } else { parser.separated(axiom)? };
    job(move |_| Ok(Reply::of(algebra::axioms(&chosen))))
}

pub fn normalize(parser: &mut Parser) -> Outcome<Job> {
    let process = parser.expression()?;
    let mut detail = if parser.eat("verbose") { Detail::All } else { Detail::Usual };
    let has_depth = parser.eat("depth") || parser.eat(",");
    let depth = has_depth.then(|| parser.number("a number of actions")).transpose()?;
    if parser.eat("verbose") {
        detail = Detail::All;
    }
    job(move |session| {
        session.narrate(|narrator, _| algebra::normalize(&process, depth, detail, narrator))
    })
}

pub fn guarded(parser: &mut Parser) -> Outcome<Job> {
    let processes = parser.separated(Parser::expression)?;
    job(move |session| session.narrate(|narrator, _| solutions::guarded(&processes, narrator)))
}

pub fn solution(parser: &mut Parser) -> Outcome<Job> {
    let given = parser.separated(proofs::equation)?;
    let qualifiers = parser.optional_qualifiers()?;
    job(move |session| {
        session.narrate(|narrator, _| solutions::solution(&given, &qualifiers, narrator))
    })
}

impl Session {
    fn narrate(
        &mut self,
        work: impl FnOnce(&mut Narrator, &mut Proofs) -> Outcome<AlgebraAnswer>,
    ) -> Outcome<Reply> {
        let context = &mut ProofContext::new(&mut self.engine);
        work(&mut Narrator::new(context, self.settings.max_lines), &mut self.proofs).map(Reply::of)
    }
}
