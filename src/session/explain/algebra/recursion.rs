//! A proof with recursion. Below its first line it is a script, and the outline is its comments.

use super::calculations::statement;
use super::equation;
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::algebra::{PartSubject, ProofPart, RecursionProof, Statement};
use crate::session::explain::list;

pub fn proof(proof: &RecursionProof) -> Vec<Line> {
    let rules = list(proof.rules.len(), "and", |index| Style::Keyword.of(&proof.rules[index]));
    let mut lines = vec![text!["It follows by ", rules, "."]];
    for part in &proof.parts {
        lines.push(heading(part));
        lines.extend(part.statements.iter().flat_map(|written| match written {
            Statement::Definition(definition) => vec![equation(definition)],
            Statement::Proof { name, calculation } => statement(name.as_deref(), calculation),
        }));
    }
    if let Some(part) = proof.parts.iter().find(|part| part.statements.is_empty()) {
        let number = part.number;
        lines.push(Style::Dim.of(format!(
            "# Add `part {number}` to see that part, or `verbose` for all, ready to be pasted."
        )));
    }
    lines
}

fn heading(part: &ProofPart) -> Line {
    text![format!("# {}. {}", part.number, part_subject(&part.subject, &mut str::to_string))]
}

/// `term` writes each term in the sentence.
pub fn part_subject(subject: &PartSubject, term: &mut dyn FnMut(&str) -> String) -> String {
    match subject {
        PartSubject::Expansion { process, name, equations } => format!(
            "Expansion: {} solves the linear specification of {}, in {}.",
            term(process),
            term(name),
            counted(*equations, "equation")
        ),
        PartSubject::Clusters { process, clusters, name, equations } => format!(
            "Clusters: {} has {} of silent steps; by CFAR it equals {}, in {}.",
            term(process),
            counted(*clusters, "cluster"),
            term(name),
            counted(*equations, "equation")
        ),
        PartSubject::Solution { solution, of } => {
            let noun = if of.len() == 1 { "specification" } else { "specifications" };
            let (solution, of) = (term(solution), Vec::from_iter(of.iter().map(|it| term(it))));
            format!("Solution: {solution} solves the {noun} of {}.", of.join(" and "))
        }
        PartSubject::Conclusion => {
            "Conclusion: a guarded specification has only one solution.".into()
        }
    }
}
