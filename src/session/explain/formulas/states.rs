//! The states that satisfy a formula, and the rounds of a fixpoint, in words.

use super::{MAX_FORMULA, MAX_NAME};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::Verdict;
use crate::session::answer::formulas::{Approximant, Approximants, Satisfiers};
use crate::session::explain::{about_limit, list, more, state};

fn formula(text: &str) -> Line {
    Style::Code.of(text).shortened(MAX_FORMULA)
}

pub fn satisfiers(found: &Satisfiers) -> Vec<Line> {
    let Satisfiers { satisfying, states, unknown, .. } = found;
    let share =
        text![satisfying.count, if found.is_complete { " of " } else { " of the first " }, *states];
    let which =
        if *unknown > 0 { "States that are known to satisfy " } else { "States that satisfy " };
    let mut lines = vec![text![which, formula(&found.formula), ": ", share, "."]];
    lines.extend(satisfying.first.iter().map(|it| text!["  ", state(it)]));
    let hidden = satisfying.count - satisfying.first.len();
    lines.extend((hidden > 0).then(|| more(hidden, satisfying.count)));
    lines.extend(found.limit.map(|limit| match unknown {
        0 => text!["Later states are left out: ", about_limit(limit)],
        _ => text!["It is unknown for ", counted(*unknown, "state"), ": ", about_limit(limit)],
    }));
    lines.extend(match found.verdict {
        Verdict::True => Some(text!["The initial state satisfies it."]),
        Verdict::False if satisfying.count > 0 => Some(text!["The initial state does not."]),
        _ => None,
    });
    lines
}

/// What the rounds start from.
pub fn first_approximant(rounds: &Approximants) -> Line {
    let variable =
        formula(if rounds.is_whole_formula { &rounds.fixpoint.variable } else { &rounds.formula });
    match rounds.fixpoint.is_least {
        true => text![variable, " is a least fixpoint, so it starts with no state."],
        false => text![variable, " is a greatest fixpoint, so it starts with every state."],
    }
}

/// Counted from 1.
pub fn approximant(rounds: &Approximants, number: usize) -> Line {
    let Approximant { changed, states, .. } = &rounds.rounds[number - 1];
    let title = Style::Keyword.of(format!("Round {number}"));
    let named = match changed.first.iter().all(|state| state.name.len() <= MAX_NAME) {
        true => list(changed.count, "and", |index| state(&changed.first[index])),
        false => text![counted(changed.count, "state")],
    };
    match (changed.count, rounds.fixpoint.is_least) {
        (0, _) => text![title, " changes it only for other data."],
        (_, true) => {
            text![title, " adds ", named, ", which makes ", *states, " of ", rounds.states, "."]
        }
        (_, false) => {
            text![title, " removes ", named, ", which leaves ", *states, " of ", rounds.states, "."]
        }
    }
}

pub fn last_approximant(rounds: &Approximants) -> Vec<Line> {
    let title = Style::Keyword.of(format!("Round {}", rounds.rounds.len() + 1));
    let end = match rounds.is_reached {
        true => text![title, " changes nothing, so that is the fixpoint."],
        false => Style::Dim.of("… and more rounds; `set max_lines` shows more"),
    };
    let verb = if rounds.holds { "satisfies" } else { "fails" };
    let what = if rounds.is_whole_formula { "it" } else { "the whole formula" };
    vec![end, text!["The initial state ", verb, " ", what, "."]]
}

pub fn approximants(rounds: &Approximants) -> Vec<Line> {
    let each = (1..=rounds.rounds.len()).map(|number| approximant(rounds, number));
    [first_approximant(rounds)].into_iter().chain(each).chain(last_approximant(rounds)).collect()
}
