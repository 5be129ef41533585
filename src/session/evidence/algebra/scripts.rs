//! A proof with recursion as statements, under names that are free.

use super::Narrator;
use super::calculations::axiom_names;
use super::express::fresh_stem;
use crate::base::markup::counted;
use crate::base::markup::cut;
use crate::engine::algebra::Axioms;
use crate::engine::algebra::recursion::{Part, Script, Subject};
use crate::language::syntax::{Diagnostic, Name, Outcome};
use crate::session::answer::algebra::{PartSubject, ProofPart, RecursionProof, Statement};

/// A proof with more equations and steps is given as an outline.
const MAX_SHOWN_UNASKED: usize = 24;
/// A longer term is cut short in a heading.
const MAX_HEADING_BYTES: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Usual,
    /// Counted from 1.
    Part(usize),
    All,
}

impl Narrator<'_, '_> {
    /// `own` is the name that the user gave to the equation, and `taken` are those of other lemmas.
    pub(super) fn script(
        &mut self,
        script: &Script,
        own: Option<Name>,
        taken: &[Name],
        detail: Detail,
    ) -> Outcome<RecursionProof> {
        let count = script.parts.len();
        if matches!(detail, Detail::Part(number) if !(1..=count).contains(&number)) {
            let error = Diagnostic::new(format!("this proof has {}", counted(count, "part")));
            return error.help(format!("choose from `part 1` to `part {count}`")).fail();
        }
        self.name_specifications(script);
        self.name_lemmas(script, own, taken);
        let chains = || script.parts.iter().flat_map(|part| &part.chains);
        let definitions: usize = script.parts.iter().map(|part| part.definitions.len()).sum();
        let links = || chains().flat_map(|chain| &chain.links).map(|(_, reasons)| reasons);
        let length = definitions + links().map(|it| it.solution.len().max(1)).sum::<usize>();
        let mut parts = Vec::new();
        let mut first_chain = 0;
        for (part, number) in script.parts.iter().zip(1..) {
            let is_shown = match detail {
                Detail::Usual => length <= MAX_SHOWN_UNASKED,
                Detail::Part(asked) => asked == number,
                Detail::All => true,
            };
            let statements = if is_shown { self.statements(part, first_chain) } else { Vec::new() };
            parts.push(ProofPart { number, subject: self.subject(part), statements });
            first_chain += part.chains.len();
        }
        let used: Axioms = links().flat_map(|reasons| reasons.axioms.iter()).collect();
        let rules = used.without(used.without(Axioms::FOR_RECURSION));
        Ok(RecursionProof { rules: axiom_names(rules), parts })
    }

    fn name_specifications(&mut self, script: &Script) {
        let mut expansions = ["X", "Y"].into_iter();
        let mut abstractions = ["V", "W"].into_iter();
        for part in &script.parts {
            let wish = match part.subject {
                Subject::Expansion(_) => expansions.next(),
                Subject::Clusters { .. } => abstractions.next(),
                Subject::Solution(..) | Subject::Conclusion => None,
            };
            let stem =
                fresh_stem(self.context.engine(), wish.unwrap_or("Z"), part.definitions.len());
            for (at, (call, _)) in part.definitions.iter().enumerate() {
                self.context.set_name(*call, format!("{stem}{at}"));
            }
        }
    }

    /// Only those that are cited get a name, and the last gets the user's.
    fn name_lemmas(&mut self, script: &Script, own: Option<Name>, taken: &[Name]) {
        let chains: Vec<_> = script.parts.iter().flat_map(|part| &part.chains).collect();
        let links = chains.iter().flat_map(|chain| &chain.links);
        let cited: Vec<usize> = links.flat_map(|(_, reasons)| reasons.lemmas.clone()).collect();
        let names = (1..).map(|number| Name::new(&format!("L{number}")));
        let mut free = names.filter(|name| !taken.contains(name) && Some(*name) != own);
        let lemmas = (0..chains.len() - 1).map(|at| cited.contains(&at).then(|| free.next())?);
        self.lemma_names = lemmas.chain([own]).collect();
    }

    fn statements(&mut self, part: &Part, first_chain: usize) -> Vec<Statement> {
        let mut statements = Vec::new();
        for (name, body) in &part.definitions {
            statements.push(Statement::Definition(self.equation(*name, body)));
        }
        for (chain, number) in part.chains.iter().zip(first_chain..) {
            let name = self.lemma_names[number].map(|name| name.to_string());
            statements.push(Statement::Proof { name, calculation: self.whole_calculation(chain) });
        }
        statements
    }

    fn subject(&mut self, part: &Part) -> PartSubject {
        let equations = part.definitions.len();
        let name =
            part.definitions.first().map(|(call, _)| self.context.name(*call)).unwrap_or_default();
        let mut brief = |term| cut(self.context.text(term), MAX_HEADING_BYTES);
        match &part.subject {
            Subject::Expansion(process) => {
                PartSubject::Expansion { process: brief(process), name, equations }
            }
            Subject::Clusters { process, count } => {
                PartSubject::Clusters { process: brief(process), clusters: *count, name, equations }
            }
            Subject::Solution(solution, of) => PartSubject::Solution {
                solution: brief(solution),
                of: of.iter().map(brief).collect(),
            },
            Subject::Conclusion => PartSubject::Conclusion,
        }
    }
}
