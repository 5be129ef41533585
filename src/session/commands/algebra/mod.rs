//! Equational reasoning: `axioms`, `congruence`, `normalize`, `solution` and `guarded`.

mod goal;
mod proofs;

pub use goal::{apply, goal};
pub use proofs::{left_side, prove};

use super::{Job, Reply, Session, job};
use crate::engine::algebra::Axiom;
use crate::engine::proofs::{ProofContext, Proofs};
use crate::language::syntax::{Diagnostic, Law, Outcome, Parser};
use crate::session::answer::Verdict;
use crate::session::answer::algebra::AlgebraAnswer;
use crate::session::evidence::algebra::{self, Detail, Narrator, solutions};
use crate::systems::equivalence::Relation;

pub fn axioms(parser: &mut Parser) -> Outcome<Job> {
    let names = if parser.at_statement_end() {
        Vec::new()
    } else {
        parser.separated(|parser| parser.name("the name of an axiom"))?
    };
    job(move |session| {
        let mut own = Vec::from_iter(session.store().axioms().cloned());
        if names.is_empty() {
            let all = Vec::from_iter(Axiom::all());
            return session.narrate(|narrator, _| algebra::axioms(narrator, &all, &own));
        }
        own.retain(|law| names.iter().any(|word| word.name == law.head.name));
        let others = names.iter().filter(|word| own.iter().all(|law| law.head.name != word.name));
        let chosen = others.map(|word| {
            Axiom::named(word.name.as_str()).ok_or_else(|| {
                Diagnostic::new(format!("there is no axiom `{}`", word.name))
                    .at(&word.span)
                    .help("`axioms` lists them")
            })
        });
        let chosen = chosen.collect::<Result<Vec<_>, _>>()?;
        session.narrate(|narrator, _| algebra::axioms(narrator, &chosen, &own))
    })
}

/// What small processes say of an axiom that has just been added.
pub fn try_axiom(session: &mut Session, law: &Law) -> Outcome<Reply> {
    if let Some(axiom) = Axiom::named(law.head.name.as_str()) {
        let error = Diagnostic::new(format!("{axiom} is an axiom already: {}", axiom.equation()))
            .at(&law.head.span);
        return error.help("choose another name").fail();
    }
    let reply = match session.narrate(|narrator, _| narrator.axiom(law)) {
        // What a stored axiom names may have been dropped or changed, and it must still load.
        Err(fault) if !fault.ends_statement() => {
            let note =
                format!("`{}` is kept, but it cannot be tried or cited like this", law.head.name);
            session.engine.warn(fault.or_at(&law.head.span).into_diagnostic().note(note));
            return Ok(Reply::default());
        }
        reply => reply?,
    };
    Ok(Reply { status: reply.verdict.map(Verdict::status).unwrap_or_default(), ..reply })
}

pub fn congruence(parser: &mut Parser) -> Outcome<Job> {
    let preorder = Relation::from_operator(&format!("<=_{}", parser.text()));
    let Some(relation) = parser.relation().or_else(|| preorder.inspect(|_| _ = parser.advance()))
    else {
        let help = "write for example `congruence rooted x + a`; `help relations` lists the others";
        return parser.unexpected("a relation").only_help(help).fail();
    };
    let context = parser.expression()?;
    job(move |session| session.narrate(|narrator, _| narrator.congruence(relation, &context)))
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
