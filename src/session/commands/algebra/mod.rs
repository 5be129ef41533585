//! Equational reasoning: `axioms`, `normalize`, `solution` and `guarded`.

mod goal;
mod proofs;

pub use crate::session::evidence::algebra::goal::Proving;
pub use crate::session::evidence::algebra::standing::Proof;
pub use goal::{apply, goal};
pub use proofs::{left_side, prove};

use super::{Job, Reply, Session, job};
use crate::engine::algebra::Axiom;
use crate::language::syntax::{Diagnostic, Outcome, Parser};
use crate::session::evidence::algebra::{self, Detail, World, solutions};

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
        Ok(Reply::of(algebra::normalize(&process, depth, detail, &mut session.algebra().0)?))
    })
}

pub fn guarded(parser: &mut Parser) -> Outcome<Job> {
    let processes = parser.separated(Parser::expression)?;
    job(move |session| Ok(Reply::of(solutions::guarded(&processes, &mut session.algebra().0)?)))
}

pub fn solution(parser: &mut Parser) -> Outcome<Job> {
    let given = parser.separated(proofs::equation)?;
    let qualifiers = parser.optional_qualifiers()?;
    job(move |session| {
        Ok(Reply::of(solutions::solution(&given, &qualifiers, &mut session.algebra().0)?))
    })
}

impl Session {
    pub(super) fn algebra(&mut self) -> (World<'_>, &mut Vec<Proof>) {
        (World::new(&mut self.engine, self.settings.max_lines()), &mut self.proofs)
    }
}
