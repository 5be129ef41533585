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
    let subject = match &part.subject {
        PartSubject::Expansion { process, name, equations } => format!(
            "Expansion: {process} solves the linear specification of {name}, in {}.",
            counted(*equations, "equation")
        ),
        PartSubject::Clusters { process, clusters, name, equations } => format!(
            "Clusters: {process} has {} of silent steps; by CFAR it equals {name}, in {}.",
            counted(*clusters, "cluster"),
            counted(*equations, "equation")
        ),
        PartSubject::Solution { solution, of } => {
            let noun = if of.len() == 1 { "specification" } else { "specifications" };
            format!("Solution: {solution} solves the {noun} of {}.", of.join(" and "))
        }
        PartSubject::Conclusion => {
            "Conclusion: a guarded specification has only one solution.".into()
        }
    };
    text![format!("# {}. {subject}", part.number)]
}
