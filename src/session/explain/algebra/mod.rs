//! What calculating with the axioms gives, in words.

mod calculations;
mod failures;
mod goals;
mod operators;
mod recursion;

use serde_json::json;

pub use failures::objection;
pub use operators::assumed;
pub use recursion::part_subject;

use super::{Explain, Fields, Gist, about_limit, fields, headed, judged};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::algebra::{
    AlgebraAnswer, AxiomRow, Equation, Failure, GoalHint, Guardedness,
};
use calculations::{calculation, marked, reasons};

impl Explain for AlgebraAnswer {
    fn lines(&self) -> Vec<Line> {
        let mut lines = self.without_verdict();
        lines.extend(assumed(self.assumed()));
        match self.verdict() {
            Some(verdict) => judged(verdict, lines),
            None => lines,
        }
    }

    fn tips(&self) -> Vec<Line> {
        match self {
            AlgebraAnswer::Goal(goal) if goal.is_new => vec![goals::tip()],
            AlgebraAnswer::CorrectProof { name: Some(name), .. } => {
                vec![text!["A later step can cite it: ", Style::Code.of(format!("by {name}"))]]
            }
            _ => Vec::new(),
        }
    }

    fn is_code(&self) -> bool {
        matches!(
            self,
            AlgebraAnswer::LinearSpecification { .. }
                | AlgebraAnswer::ExpressionWithoutRecursion { .. }
                | AlgebraAnswer::RecursionProof(_)
        )
    }

    fn fields(&self) -> Fields {
        fields(match self {
            AlgebraAnswer::NormalForm { result, .. } => json!({ "value": result }),
            AlgebraAnswer::FoundDerivation { axioms, .. } => json!({ "axioms": axioms }),
            AlgebraAnswer::RecursionProof(proof) => json!({ "axioms": proof.rules }),
            AlgebraAnswer::BadStep { step, .. } => json!({ "step": step }),
            AlgebraAnswer::GoalHint { hint: GoalHint::Move { statement, .. } } => {
                json!({ "move": statement })
            }
            AlgebraAnswer::LinearSpecification { name, .. }
            | AlgebraAnswer::ExpressionWithoutRecursion {
                equation: Equation { name, .. }, ..
            } => {
                json!({ "name": name })
            }
            _ => json!({}),
        })
    }

    fn gist(&self) -> Option<Gist> {
        let facts = match self {
            AlgebraAnswer::Axioms { axioms } if axioms.iter().any(|row| row.is_for_recursion) => {
                let older = axioms.iter().filter(|row| !row.is_for_recursion);
                older.map(|row| row.equation.to_string()).collect()
            }
            AlgebraAnswer::NormalForm { result, condensed_from: Some(_), .. } => {
                vec![result.clone()]
            }
            AlgebraAnswer::NoDerivation { failure: Failure::Open { unmet: Some(_), .. } }
            | AlgebraAnswer::GoalHint { hint: GoalHint::Recursion { .. } } => Vec::new(),
            _ => return None,
        };
        Some(Gist { since: 2, facts })
    }
}

impl AlgebraAnswer {
    fn without_verdict(&self) -> Vec<Line> {
        match self {
            AlgebraAnswer::Axioms { axioms } => table(axioms),
            AlgebraAnswer::Axiom {
                name,
                actions,
                data,
                constants,
                instances,
                limit,
                counterexample,
            } => {
                let mut lines = match counterexample {
                    Some(failure) => headed(
                        text![
                            Style::Keyword.of(name),
                            " does not hold. It is kept, but no proof can rest on it."
                        ],
                        failures::failure(failure),
                    ),
                    None => vec![operators::unrefuted(name, *instances, *limit)],
                };
                lines.extend(operators::letters(
                    [actions, data, constants],
                    counterexample.is_some(),
                ));
                lines
            }
            AlgebraAnswer::Congruence { relation, preservation } => {
                operators::congruence(*relation, preservation)
            }
            AlgebraAnswer::NormalForm { calculation: steps, depth, condensed_from, .. } => {
                let remark = match (*depth, *condensed_from) {
                    (Some(depth), condensed) => Some(about_depth(depth, condensed)),
                    _ => steps.lines.is_empty().then(|| "no axiom simplifies this".to_string()),
                };
                calculation(steps).into_iter().chain(remark.map(|it| Style::Dim.of(it))).collect()
            }
            AlgebraAnswer::FoundDerivation { axioms, calculation: steps, .. } => {
                let heading = match axioms.is_empty() {
                    true => text!["The two sides are the same."],
                    false => text!["It follows from ", reasons(axioms), "."],
                };
                headed(heading, calculation(steps))
            }
            AlgebraAnswer::RecursionProof(proof) => recursion::proof(proof),
            AlgebraAnswer::NoDerivation { failure } => failures::failure(failure),
            AlgebraAnswer::CorrectProof { assumed, .. }
                if assumed.iter().any(|it| it.is_refuted) =>
            {
                vec![text!["Each step follows from what it cites."]]
            }
            AlgebraAnswer::CorrectProof { steps, spare, .. } => {
                let remarks = spare.iter().map(|spare| {
                    let axioms = spare.axioms.join(", ");
                    Style::Dim.of(format!("Step {} does not need {axioms}.", spare.step))
                });
                let heading = text!["The proof is correct, in ", counted(*steps, "step"), "."];
                headed(heading, remarks)
            }
            AlgebraAnswer::BadStep { step, before, after, objection: why } => {
                let sides = vec![text!["    ", term(before)], text!["  = ", marked(after)]];
                headed(
                    text!["Step ", *step, " is not justified:"],
                    [sides, objection(why)].concat(),
                )
            }
            AlgebraAnswer::UndecidedEquation { limit } => vec![about_limit(*limit)],
            AlgebraAnswer::Goal(goal) => goals::goal(goal),
            AlgebraAnswer::GoalHint { hint } => goals::hint(hint),
            AlgebraAnswer::Guardedness { guardedness } => vec![failures::guardedness(guardedness)],
            AlgebraAnswer::Solution { equations, guardedness } => {
                let mut lines = vec![
                    text!["This is a solution: ", counted(*equations, "equation"), " checked."],
                    failures::guardedness(guardedness),
                ];
                if matches!(guardedness, Guardedness::ThroughOperator { may_hide: false, .. }) {
                    lines.push(text!["Yours was checked up to ~_rb, so it need not be that one."]);
                }
                lines
            }
            AlgebraAnswer::NoSolution { equation: failing, sides, difference } => {
                let heading = text!["The equation ", equation(failing), " fails:"];
                [vec![heading, failures::unequal(sides)], failures::story(difference.as_ref())]
                    .concat()
            }
            AlgebraAnswer::LinearSpecification { declarations, equations, .. } => {
                code(declarations, equations)
            }
            AlgebraAnswer::ExpressionWithoutRecursion { declarations, equation } => {
                code(declarations, std::slice::from_ref(equation))
            }
        }
    }
}

fn term(text: &str) -> Line {
    Style::State.of(text)
}

fn equation(equation: &Equation) -> Line {
    text![term(&equation.name), " = ", term(&equation.body)]
}

fn about_depth(depth: usize, condensed_from: Option<usize>) -> String {
    let actions = counted(depth, "action");
    let further = format!("expanded to {actions}; add `depth {}` to go further", depth + 1);
    match condensed_from {
        Some(_) => format!("{further}, or `verbose` to see each step"),
        None => further,
    }
}

fn table(axioms: &[AxiomRow]) -> Vec<Line> {
    const NAME_WIDTH: usize = 6;
    const EQUATION_WIDTH: usize = 26;
    let mut lines = Vec::new();
    for group in axioms.chunk_by(|first, next| first.topic == next.topic) {
        lines.push(Style::Dim.of(group[0].topic));
        lines.extend(group.iter().map(|row| {
            let name = text![Style::Keyword.of(&row.name), " "].padded(NAME_WIDTH);
            text!["  ", name, term(&row.equation).padded(EQUATION_WIDTH), " ", row.condition]
        }));
    }
    let letters = match axioms.iter().filter(|row| row.is_own).count() {
        0 => "actions, tau or delta",
        own if own == axioms.len() => "actions or tau",
        _ => "actions or tau, and in the book's axioms also delta",
    };
    lines.push(Style::Dim.of(format!("x, y, z are any processes; a, b, c are {letters}")));
    lines
}

fn code(declarations: &[String], equations: &[Equation]) -> Vec<Line> {
    let equations = equations.iter().map(|Equation { name, body }| format!("{name} = {body}"));
    let statements: Vec<String> = declarations.iter().cloned().chain(equations).collect();
    statements.iter().flat_map(|text| text.lines()).map(|line| Style::Code.of(line)).collect()
}
