//! A winning attack in plain words.

use super::phrases::{self, abilities, after};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::claims::{
    Ability, Attack, Branch, Ending, Exchange, Manner, Response, Story,
};
use crate::session::explain::state;

/// So many rounds without a choice are told one by one; more are summed up.
const MAX_ROUNDS: usize = 2;
/// Once a story has this many lines, it goes into no more answers.
const MAX_LINES: usize = 14;

pub fn tell(story: &Story, lines: &mut Vec<Line>) {
    branch(story, "", "The ", lines);
}

fn branch(story: &Story, indent: &str, opening: &str, lines: &mut Vec<Line>) {
    let beginning = |round: usize| if round == 0 { opening } else { "Then the " };
    let told = if story.round_count > MAX_ROUNDS {
        summary(story)
    } else {
        let rounds = story.rounds.iter().enumerate();
        rounds.flat_map(|(index, round)| exchange(round, beginning(index))).collect()
    };
    lines.extend(told.into_iter().map(|line| text![indent, line]));
    let subject = text![indent, beginning(story.round_count)];
    match &story.ending {
        Ending::Answered { count, branches } => {
            lines.push(text![subject, attack(&story.attack), "."]);
            let defender = story.attack.side.other().word();
            let answers = text![defender, " has ", *count, " answers, and each fails:"];
            lines.push(text![indent, "The ", answers]);
            choices(&story.attack, *count, branches, indent, lines);
        }
        Ending::Unanswered { allows_silence, needs_silence, has_silence, instead } => {
            let after_silence = if *needs_silence { " after silent steps" } else { "" };
            let (deed, denial) = match &story.attack.deed {
                Ability::Divergence => (text!["can take silent steps for ever"], "cannot"),
                Ability::Termination if *needs_silence => {
                    (text!["can terminate", after_silence], "cannot")
                }
                Ability::Termination if *allows_silence => {
                    (text!["has terminated"], "cannot terminate")
                }
                Ability::Termination => (text!["has terminated"], "has not"),
                deed => (text!["can do ", phrases::deed(deed), after_silence], "cannot"),
            };
            let even = if *has_silence { ", even after silent steps" } else { "" };
            let detail = (story.attack.deed != Ability::Divergence)
                .then(|| text![even, ": it ", abilities(instead)]);
            let side = story.attack.side;
            let contrast = text![", but the ", side.other().word(), " ", denial];
            let detail = detail.unwrap_or_default();
            lines.push(text![subject, side.word(), " ", deed, contrast, detail, "."]);
        }
    }
}

fn exchange(round: &Exchange, beginning: &str) -> Vec<Line> {
    let can = if round.response.alike == 0 { " can only answer by " } else { " can answer by " };
    let answer = text!["The ", round.response.side.word(), can, response(&round.response), "."];
    let both = [text![beginning, attack(&round.attack), "."], answer];
    both.into_iter().chain(look_back(&round.attack, &round.response)).collect()
}

fn summary(story: &Story) -> Vec<Line> {
    let when =
        if story.trace.is_empty() { text!["After silent steps"] } else { after(&story.trace) };
    vec![
        text![when, ", the left can be in ", state(&story.position[0])],
        text!["and the right in ", state(&story.position[1]), "."],
        Style::Dim.of(match story.is_forced {
            true => "(No step on the way has another answer.)",
            false => "(Every other answer on the way fails likewise.)",
        }),
    ]
}

fn choices(
    attack: &Attack,
    count: usize,
    branches: &[Branch],
    indent: &str,
    lines: &mut Vec<Line>,
) {
    let inner = format!("{indent}  ");
    let mut untold = count;
    for one in branches {
        if untold < count && lines.len() >= 2 * MAX_LINES {
            break;
        }
        untold -= one.response.alike + 1;
        lines.push(text![indent, "- by ", response(&one.response), "."]);
        lines.extend(look_back(attack, &one.response).map(|line| text![inner.as_str(), line]));
        let is_one_line = |story: &Story| {
            story.round_count == 0 && matches!(story.ending, Ending::Unanswered { .. })
        };
        match &one.story {
            Some(story) if is_one_line(story) || lines.len() < MAX_LINES => {
                branch(story, &inner, "Then the ", lines);
            }
            _ => {
                let moves = counted(one.moves_left, "more move");
                let outlook = format!("Then a difference shows within {moves}.");
                lines.push(text![inner.as_str(), Style::Dim.of(outlook)]);
            }
        }
    }
    let more = format!("- and {}", counted(untold, "more answer"));
    lines.extend((untold > 0).then(|| text![indent, Style::Dim.of(more)]));
}

/// To follow "the".
pub fn attack(Attack { side, via, deed, end, .. }: &Attack) -> Line {
    let first = via.as_ref().map(|via| text!["move silently to ", state(via), ", then "]);
    let then = match deed {
        Ability::Silence => text!["move silently to ", state(end)],
        Ability::Termination => text!["terminate"],
        Ability::Divergence => text!["take silent steps for ever"],
        Ability::Action(action) => {
            text!["do ", Style::Action.of(action), " and become ", state(end)]
        }
    };
    text![side.word(), " can ", first.unwrap_or_default(), then]
}

/// To follow "answers by".
pub fn response(Response { manner, end, alike, .. }: &Response) -> Line {
    let doing = match manner {
        Manner::Follows => "becoming ",
        Manner::Stays => "staying in ",
        Manner::MovesSilently => "moving silently to ",
        Manner::Diverges => "diverging in ",
        Manner::ActsFromStart => "acting from ",
        Manner::ActsLater => "first moving silently to ",
    };
    let others = (*alike > 0)
        .then(|| Style::Dim.of(format!(" (or in {}, no better)", counted(*alike, "other way"))));
    text![doing, state(end), others.unwrap_or_default()]
}

/// The demand that sets branching bisimulation apart, where it is the one that fails.
pub fn look_back(attack: &Attack, response: &Response) -> Option<Line> {
    matches!(response.manner, Manner::ActsFromStart | Manner::ActsLater).then(|| {
        let before = state(attack.via.as_ref().unwrap_or(&attack.start));
        let moment = text![attack.side.word(), " was before ", phrases::deed(&attack.deed)];
        text!["That state must match ", before, ", where the ", moment, "."]
    })
}
