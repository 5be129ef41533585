//! A goal with its moves.

use super::calculations::{calculation, marked, statement};
use super::{failures, term};
use crate::base::markup::{Line, Style};
use crate::session::answer::algebra::{Goal, GoalHint, GoalMove};
use crate::session::explain::{code, headed};

const MAX_MOVES_SHOWN: usize = 30;

pub fn goal(goal: &Goal) -> Vec<Line> {
    if let Some(proof) = &goal.proof {
        let lemmas = goal.lemmas.iter().flat_map(|lemma| statement(None, lemma));
        let proof =
            if goal.lemmas.is_empty() { calculation(proof) } else { statement(None, proof) };
        return headed("Both sides are now the same. Your proof:", lemmas.chain(proof));
    }
    let mut lines = match &goal.only {
        Some(axiom) => vec![text![Style::Keyword.of(axiom), " fits in several places:"]],
        None => {
            let purpose = goal.waiting.last().map(|[left, right]| {
                text!["For ", term(left), " = ", term(right), ", RSP needs this:"]
            });
            let own =
                text![Style::Keyword.of("goal  "), term(&goal.left), "  =  ", term(&goal.right)];
            purpose.into_iter().chain([own]).collect()
        }
    };
    lines.extend(goal.moves.iter().take(MAX_MOVES_SHOWN).map(offer));
    let remark = match goal.moves.len() {
        0 => "No axiom fits from left to right; try `apply AXIOM backwards`, or `hint`.",
        1..=MAX_MOVES_SHOWN => return lines,
        _ if goal.only.is_some() => "… and more; add `giving TERM` to say which",
        _ => "… and more; `apply AXIOM` shows those of one axiom",
    };
    lines.push(Style::Dim.of(remark));
    lines
}

pub fn tip() -> Line {
    let [apply, hint, back] = ["apply A4 backwards", "hint", "back"].map(code);
    text!["Type a number to rewrite; also ", apply, ", ", hint, " and ", back, "."]
}

pub fn hint(hint: &GoalHint) -> Vec<Line> {
    match hint {
        GoalHint::Move { axiom, backward, side, statement } => {
            let axiom = directed(axiom, *backward);
            vec![text!["Try ", axiom, " on the ", *side, ": type ", Style::Code.of(statement)]]
        }
        GoalHint::Recursion { statement } => headed(
            "Unfolding will never make the two sides the same. They must solve the same specification.",
            [text!["To see one, type ", code(statement)]],
        ),
        GoalHint::None { failure } => failures::failure(failure),
    }
}

fn directed(axiom: &str, is_backward: bool) -> Line {
    Style::Keyword.of(format!("{axiom}{}", if is_backward { " backwards" } else { "" }))
}

fn offer(offer: &GoalMove) -> Line {
    let number = code(&format!("{:>3}", offer.number));
    let axiom = directed(&offer.axiom, offer.backward).padded(4);
    let side = text![offer.side, ":"].padded(7);
    text![number, "  ", axiom, " on the ", side, marked(&offer.result)]
}
