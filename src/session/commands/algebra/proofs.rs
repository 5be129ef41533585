//! `prove`, and how a proof is read.
//!
//! ```text
//! proof  = [NAME ":"] process ("=" process ["by" reason ("," reason)*])+ ["strictly"]
//! reason = AXIOM | LEMMA | "RSP" ["(" NAME "=" process ("," NAME "=" process)* ")"]
//! ```

use crate::engine::algebra::Axiom;
use crate::engine::proofs::{Citations, WrittenProof};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Name, Outcome, Parser, TokenKind};
use crate::session::answer::Verdict;
use crate::session::commands::{Job, Reply, Session, job};
use crate::session::evidence::algebra::Detail;

/// `p =`
pub fn left_side(parser: &mut Parser) -> Outcome<Expr> {
    let left = parser.expression()?;
    if matches!(left.kind, ExprKind::Related { .. })
        || left.span.text().contains("==") && !parser.at("=") && parser.at_statement_end()
    {
        let error = Diagnostic::new("expected an equation `p = q`, found a claim").at(&left.span);
        return error.help("write a single `=`, or use `check` for a claim").fail();
    }
    parser.expect("=")?;
    Ok(left)
}

pub fn equation(parser: &mut Parser) -> Outcome<[Expr; 2]> {
    Ok([left_side(parser)?, parser.expression()?])
}

/// `NAME:`
pub fn lemma_name(parser: &mut Parser) -> Outcome<Option<Name>> {
    if parser.kind() != TokenKind::Name || !parser.before(":") {
        return Ok(None);
    }
    let lemma = parser.name("a name for the lemma")?;
    parser.advance();
    if let Some(axiom) = Axiom::named(lemma.name.as_str()) {
        let error = Diagnostic::new(format!("{axiom} is an axiom, so it cannot name a lemma"));
        return error.at(&lemma.span).help("choose another name, such as `L1`").fail();
    }
    Ok(Some(lemma.name))
}

pub fn refuse_name_of_axiom(session: &Session, lemma: Option<Name>) -> Outcome<()> {
    match session.store().axioms().find(|law| Some(law.head.name) == lemma) {
        Some(law) => {
            Diagnostic::new(format!("{} is an axiom, so it cannot name a lemma", law.head.name))
                .help("choose another name, such as `L1`")
                .fail()
        }
        None => Ok(()),
    }
}

pub fn citations(parser: &mut Parser) -> Outcome<Citations> {
    let mut cited = Citations::default();
    parser.separated(|parser| {
        let word = parser.name("the name of an axiom")?;
        match Axiom::named(word.name.as_str()) {
            Some(Axiom::Rsp) if parser.at("(") => {
                cited.solution.extend(parser.bracketed(")", |parser| parser.separated(equation))?);
                cited.axioms = cited.axioms.with(Axiom::Rsp);
            }
            Some(axiom) => cited.axioms = cited.axioms.with(axiom),
            None => cited.lemmas.push(word),
        }
        Ok(())
    })?;
    Ok(cited)
}

pub fn prove(parser: &mut Parser) -> Outcome<Job> {
    let mut written = WrittenProof {
        name: lemma_name(parser)?,
        start: left_side(parser)?,
        links: Vec::new(),
        is_strict: false,
    };
    while written.links.is_empty() || parser.eat("=") {
        let term = parser.expression()?;
        parser.continue_onto(&["by"]);
        let mut cited = Citations::default();
        if parser.eat("by") {
            parser.skip_newlines();
            cited = citations(parser)?;
        }
        written.links.push((term, cited));
        parser.continue_onto(&["="]);
    }

    written.is_strict = parser.eat("strictly");
    let detail = match () {
        _ if parser.eat("verbose") || written.is_strict => Detail::All,
        _ if parser.eat("part") => Detail::Part(parser.number("the number of a part")?),
        _ => Detail::Usual,
    };
    job(move |session| {
        refuse_name_of_axiom(session, written.name)?;
        let reply = session.narrate(|narrator, proofs| narrator.prove(&written, detail, proofs))?;
        Ok(Reply { status: reply.verdict.map(Verdict::status).unwrap_or_default(), ..reply })
    })
}
