//! Chains and equations as lists, so that TeX breaks their lines and pages at any width.

use super::{Setter, remark};
use crate::base::markup::{Style, counted, cut};
use crate::session::answer::algebra::{
    AlgebraAnswer, Calculation, CalculationLine, Equation, ProofPart, Statement,
};
use crate::session::explain::algebra::{assumed, part_subject};
use crate::session::picture::latex::escape_name;

/// The names beside an equals sign go on in a new row after so many bytes.
const ROW_OF_REASONS: usize = 12;
/// A longer name of an axiom or lemma would leave no room for the terms.
const MAX_REASON_BYTES: usize = 40;
const HANGING: &str = r"\leftmargin=3em \itemindent=-2em";

impl Setter {
    pub(super) fn algebra(&mut self, answer: &AlgebraAnswer) -> String {
        let mut latex = match answer {
            AlgebraAnswer::CorrectProof { name, calculation, .. } => {
                self.chain(name.as_deref(), calculation)
            }
            AlgebraAnswer::RecursionProof(proof) => {
                proof.parts.iter().map(|part| self.part(part)).collect()
            }
            AlgebraAnswer::LinearSpecification { equations, .. } => self.equations(equations),
            AlgebraAnswer::ExpressionWithoutRecursion { declarations, equation } => {
                let mut latex = self.equations(std::slice::from_ref(equation));
                for rule in declarations.iter().filter_map(|it| it.strip_prefix("comm ")) {
                    latex += &remark(&format!("where ${}$", self.term(rule)));
                }
                latex
            }
            _ => answer.calculations().into_iter().map(|it| self.chain(None, it)).collect(),
        };
        if let Some(line) = assumed(answer.assumed()) {
            let pieces = line.0.iter().map(|(style, text)| match style {
                Style::Keyword => reason(text),
                _ => text.clone(),
            });
            latex += &remark(&pieces.collect::<String>());
        }
        latex
    }

    fn part(&mut self, part: &ProofPart) -> String {
        let subject = part_subject(&part.subject, &mut |term| format!("${}$", self.term(term)));
        let gap = if part.statements.is_empty() { r" \emph{Steps left out.}" } else { "" };
        let mut latex =
            format!("\\smallskip{}", remark(&format!("{}. {subject}{gap}", part.number)));
        for statement in &part.statements {
            latex += &match statement {
                Statement::Definition(equation) => self.equations(std::slice::from_ref(equation)),
                Statement::Proof { name, calculation } => self.lemma(name.as_deref(), calculation),
            };
        }
        latex
    }

    fn equations(&mut self, equations: &[Equation]) -> String {
        let items = equations.iter().map(|Equation { name, body }| {
            format!("\\item ${} = {}$\n", self.term(name), self.term(body))
        });
        list(HANGING, items.collect())
    }

    /// A proof in parts has many of one step, and each of those takes one line.
    fn lemma(&mut self, name: Option<&str>, calculation: &Calculation) -> String {
        let [only] = calculation.lines.as_slice() else { return self.chain(name, calculation) };
        let [left, right] = [&calculation.start, &only.term.text].map(|it| self.term(it));
        let (title, sign, solution) = (title(name), equals(&only.by), self.solution(only));
        list(HANGING, format!("\\item {title} ${left} {sign} {right}$\n{solution}"))
    }

    fn chain(&mut self, name: Option<&str>, calculation: &Calculation) -> String {
        let title = title(name);
        let mut items = format!("\\item[{{{title}\\hfill}}] ${}$\n", self.term(&calculation.start));
        let mut labels = vec![title];
        let (head, tail) = calculation.lines.split_at(calculation.lines.len() / 2);
        for line in head.iter().chain(&calculation.middle) {
            items += &self.step(line, &mut labels);
        }
        if calculation.lost() > 0 {
            let steps = counted(calculation.lost(), "step");
            items += &format!("\\item[$\\vdots$] \\emph{{{steps} left out}}\n");
        }
        items.extend(tail.iter().map(|line| self.step(line, &mut labels)));
        // A column of all labels is as wide as the widest.
        labels.sort();
        labels.dedup();
        let column = format!("\\shortstack{{{}}}", labels.join("\\\\{}"));
        let margin = r"\leftmargin=\dimexpr\labelwidth+\labelsep\relax";
        list(&format!("\\settowidth\\labelwidth{{{column}}}%\n  {margin}"), items)
    }

    fn step(&mut self, line: &CalculationLine, labels: &mut Vec<String>) -> String {
        let (sign, term) = (equals(&line.by), self.term(&line.term.text));
        labels.push(format!("${sign}$"));
        format!("\\item[{{${sign}$\\hfill}}] ${term}$\n{}", self.solution(line))
    }

    /// The processes that RSP puts for names.
    fn solution(&mut self, line: &CalculationLine) -> String {
        let solution = Vec::from_iter(line.solution.iter().map(|Equation { name, body }| {
            format!("${} := {}$", self.term(name), self.term(body))
        }));
        match solution.is_empty() {
            true => String::new(),
            false => format!("\\quad{{\\footnotesize with {}}}\n", solution.join(",\n")),
        }
    }
}

fn title(lemma: Option<&str>) -> String {
    lemma.map_or(String::new(), |name| format!("({})", reason(name)))
}

fn equals(reasons: &[String]) -> String {
    let (mut names, mut row) = (String::new(), 0);
    for name in reasons {
        if row > 0 && row + name.len() > ROW_OF_REASONS {
            (names, row) = (names + r",\\ ", 0);
        } else if row > 0 {
            names += r",\,";
        }
        names += &format!(r"\text{{{}}}", reason(name));
        row += name.len() + 1;
    }
    match names.contains(r"\\") {
        true => format!(r"=_{{\begin{{subarray}}{{l}}{names}\end{{subarray}}}}"),
        false => format!("=_{{{names}}}"),
    }
}

fn reason(name: &str) -> String {
    escape_name(&cut(name.to_string(), MAX_REASON_BYTES))
}

fn list(margins: &str, items: String) -> String {
    let spacing = r"\topsep=2pt \partopsep=0pt \itemsep=2pt \parsep=0pt \medmuskip=4mu";
    format!("\\begin{{list}}{{}}{{{margins}\n  {spacing}}}\\raggedright\n{items}\\end{{list}}\n")
}
