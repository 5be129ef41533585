//! The claims that exercises need, in words.

use super::{Explain, Gist, MAX_LIST, about_limit, judged, list};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::Verdict;
use crate::session::answer::requirements::{Agreement, Alternative, RequirementAnswer, Shortcut};

impl Explain for RequirementAnswer {
    fn lines(&self) -> Vec<Line> {
        let lines = match self {
            RequirementAnswer::Agreement(found) => {
                agreement(found, found.formulas.each_ref().map(|it| Style::Code.of(it)))
            }
            _ => Vec::from_iter(reason(self)),
        };
        judged(self.verdict().unwrap_or(Verdict::Unknown), lines)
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

/// Of `agree`, with the formulas called by these names.
pub fn agreement(found: &Agreement, names: [Line; 2]) -> Vec<Line> {
    let Agreement { actions, further_action, tried, undecided, witness, .. } = found;
    let further = text![
        Style::Action.of(further_action),
        " stands for any action that neither formula names."
    ];
    let Some(witness) = witness else {
        let named = &actions[..actions.len().saturating_sub(2)];
        let named = match named.len() {
            0..=MAX_LIST => Vec::from_iter(named.iter().map(|it| Style::Action.of(it))),
            count => vec![text!["their ", count, " actions"]],
        };
        let over = Line::join(named.into_iter().chain([text!["one further action"]]), ", ");
        let over = text![over, " and ", Style::Action.of("tau")];
        let caveat = match undecided {
            0 => Style::Dim.of("This is no proof: they may differ on a system that was not tried."),
            _ => text![
                "On ",
                counted(*undecided, "more system"),
                ", the data of a fixpoint grow too far or have an error, so there is no verdict."
            ],
        };
        return vec![
            text![
                "The two agree on ",
                counted(*tried, "small system"),
                " whose steps are ",
                over,
                "."
            ],
            caveat,
        ];
    };
    let [first, second] = names;
    let (holding, failing) =
        if witness.satisfies_first { (first, second) } else { (second, first) };
    let mut lines = vec![
        text!["This system satisfies ", holding, ", but not ", failing, ":"],
        text!["  ", Style::Code.of(witness.block())],
    ];
    lines.extend(witness.transitions.iter().any(|it| it.1 == *further_action).then_some(further));
    lines
}

/// `None` if the claim holds, and for `agree`.
pub fn reason(answer: &RequirementAnswer) -> Option<Line> {
    let code = |text: &str| Style::Code.of(format!("`{text}`"));
    Some(match answer {
        _ if answer.verdict() == Some(Verdict::True) => return None,
        RequirementAnswer::Operators { others } => {
            let used = others.iter().map(|word| match word.as_str() {
                "when" => text![
                    "a ",
                    code("when"),
                    " or ",
                    code("sum"),
                    " that leaves a state without steps, as `delta` does"
                ],
                "systems" => text!["a system that acplab computes, which counts as ", code(word)],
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
        RequirementAnswer::Agreement(_) => return None,
        RequirementAnswer::UndecidedRequirement { limit } => about_limit(*limit),
    })
}
