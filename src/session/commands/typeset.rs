//! `export` of a proof, and of an operator's rules.

use super::definitions::{built_in_operator, rules_of};
use super::is_users_name;
use super::latest::Latest;
use super::pictures::{Subject, is_word};
use crate::engine::Engine;
use crate::language::store::Definition;
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, Parser, Source};
use crate::session::answer::Answer;
use crate::session::answer::algebra::AlgebraAnswer;
use crate::session::answer::pictures::Typeset;
use crate::session::picture::proofs::{Setter, document};

/// With more, pdfLaTeX may run out of memory.
const MAX_BYTES: usize = 400_000;

/// The text of the file and what it holds, unless the subject is one for a picture.
pub fn typeset(
    engine: &Engine,
    latest: &Latest,
    subject: &Subject,
    extension: &str,
) -> Outcome<Option<(String, Typeset)>> {
    let Subject::One(subject) = subject else { return Ok(None) };
    let is_latex = matches!(extension, "tex" | "tikz");
    let setter = Setter::new(|word| is_users_name(engine, word));
    let (latex, holds) = match is_word(engine, subject, "proof") {
        true if is_latex => proof(engine, latest, setter)?,
        true => {
            let help = "write .tex for a document, or .tikz for a part of your own document";
            return Diagnostic::new("a proof is exported as LaTeX").help(help).fail();
        }
        false if is_latex && let Some(rules) = rules(engine, subject, setter) => rules,
        false => return Ok(None),
    };
    if latex.len() > MAX_BYTES {
        let error = Diagnostic::new("this is too long for LaTeX");
        return error.help("export a smaller example, or one `part` of a proof").fail();
    }
    Ok(Some((if extension == "tex" { document(&latex) } else { latex }, holds)))
}

fn proof(engine: &Engine, latest: &Latest, setter: Setter) -> Outcome<(String, Typeset)> {
    let (statement, answer) = latest.proof(engine)?;
    let statement = statement.to_string();
    let holds = match answer {
        Answer::Algebra(answer) if let AlgebraAnswer::RecursionProof(proof) = &**answer => {
            let outlined = proof.parts.iter().filter(|part| part.statements.is_empty());
            let outlined = outlined.map(|part| part.number).collect();
            Typeset::RecursionProof { statement, outlined }
        }
        Answer::Algebra(answer) => {
            let omitted = answer.calculations().iter().map(|it| it.lost()).sum();
            Typeset::Calculation { statement, omitted }
        }
        _ => Typeset::Derivation { statement },
    };
    Ok((setter.proof(answer), holds))
}

fn rules(engine: &Engine, subject: &Expr, setter: Setter) -> Option<(String, Typeset)> {
    let (ExprKind::Name(name) | ExprKind::Quoted(name)) = subject.kind else { return None };
    let (latex, count) = match engine.store().get(None, name) {
        // Without parameters it is a process too, and its bare name asks for the picture.
        Some((_, Definition::Operator(own)))
            if !own.parameters.is_empty() || subject.as_name().is_none() =>
        {
            (setter.operator(&own.rules), own.rules.len())
        }
        Some(_) => return None,
        None => {
            let texts = rules_of(built_in_operator(engine, subject)?);
            let read = |text: &String| Parser::new(Source::new(text)).transition_rule().ok();
            (setter.operator(&Vec::from_iter(texts.iter().filter_map(read))), texts.len())
        }
    };
    Some((latex, Typeset::Rules { operator: name.to_string(), count }))
}
