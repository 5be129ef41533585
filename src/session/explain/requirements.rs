//! Claims about how a process or proof is written, in words.

use super::{Explain, Gist, about_limit, judged, list};
use crate::base::markup::{Line, Style};
use crate::session::answer::Verdict;
use crate::session::answer::requirements::{Alternative, RequirementAnswer, Shortcut};

impl Explain for RequirementAnswer {
    fn lines(&self) -> Vec<Line> {
        judged(self.verdict().unwrap_or(Verdict::Unknown), Vec::from_iter(reason(self)))
    }

    fn gist(&self) -> Option<Gist> {
        if let RequirementAnswer::Proved { widest_step: None, shortcut: Some(_), .. } = self {
            return Some(Gist::bare(3));
        }
        // The first wording listed `delta` for a `when`, among the others or alone.
        let RequirementAnswer::Operators { others } = self else { return None };
        let facts = others.iter().filter(|word| *word != "when").cloned().collect();
        Some(Gist { since: 2, facts })
    }
}

/// `None` if the claim holds.
pub fn reason(answer: &RequirementAnswer) -> Option<Line> {
    let code = |text: &str| Style::Code.of(format!("`{text}`"));
    Some(match answer {
        _ if answer.verdict() == Some(Verdict::True) => return None,
        RequirementAnswer::Operators { others } => {
            let used = others.iter().map(|word| match word.as_str() {
                "when" => text!["a ", code("when"), " or ", code("sum"), " that leaves no step"],
                _ => code(word),
            });
            text!["It also uses ", Line::join(used, ", "), "."]
        }
        RequirementAnswer::Linearity { offender } => {
            let Alternative { equation, term } = offender.as_ref()?;
            let place = equation.as_ref().map(|name| text![", in ", Style::State.of(name), ","]);
            let fault = " is neither an action nor an action followed by a name.";
            text!["The alternative ", Style::State.of(term), place.unwrap_or_default(), fault]
        }
        RequirementAnswer::Parameters { names } => text![
            list(names.len(), "and", |index| code(&names[index])),
            if names.len() == 1 { " has parameters." } else { " have parameters." }
        ],
        RequirementAnswer::Proved { widest_step: Some(_), allowed, .. } => {
            let cites = "A step of the proof or of its lemmas cites more than ";
            text![cites, *allowed, " axioms; split it."]
        }
        RequirementAnswer::Proved { shortcut: Some(Shortcut::FirstSteps), .. } => text![
            "The proof is correct, but it takes HNF, KFAR or CFAR, which stand for many steps. ",
            "These terms have no recursion, so name the axioms of the table instead."
        ],
        RequirementAnswer::Proved { shortcut: Some(Shortcut::Rules), .. } => text![
            "The proof is correct, but it takes HNF. Use the axioms of the exercise instead; ",
            code("axioms"),
            " lists them."
        ],
        RequirementAnswer::Proved { shortcut: Some(Shortcut::FoundLemma), .. } => text![
            "The proof is correct, but it rests on a lemma that acplab has found for you. ",
            "Give the steps of that lemma too."
        ],
        RequirementAnswer::Proved { shortcut: Some(Shortcut::OwnAxiom), .. } => text![
            "The proof rests on an axiom that you have added, which is only assumed. Prove that as a lemma, or do without it."
        ],
        RequirementAnswer::Proved { shortcut: Some(Shortcut::Rearranging), .. } => text![
            "The proof is correct, but it leaves a use of A1, A2 or A5 unsaid. It must begin and end with the terms just as they are asked. It and its lemmas must pass with ",
            code("strictly"),
            " at the end."
        ],
        RequirementAnswer::Proved { widest_step: None, .. } => text![
            "No correct chain ",
            Style::Code.of("prove p = … by AXIOM = …"),
            " leads from one side to the other.",
            " A proof that acplab has found does not count, nor one that a new definition has broken."
        ],
        RequirementAnswer::UndecidedRequirement { limit } => about_limit(*limit),
    })
}
