//! A game in words.

use super::rules::{Board, Turn};
use super::{Game, Role};
use crate::budget::Limit;
use crate::equivalence::{Pair, Words, facing};
use crate::lts::Label;
use crate::markup::{Line, Style, counted};

/// Of more options, only the first are listed.
const MAX_OPTIONS: usize = 40;

pub fn report(game: &Game, board: &Board, words: &mut Words) -> Result<Vec<Line>, Limit> {
    let (mut lines, last) = (Vec::new(), game.turns[game.turns.len() - 1]);
    if game.news == 0 {
        lines.push(match game.user {
            Role::Attacker => {
                text!["You attack: take a step that the machine cannot answer on the other side."]
            }
            Role::Defender => {
                text!["You defend: answer each step of the machine on the other side."]
            }
        });
    }
    for turns in game.turns[game.news.saturating_sub(1)..].windows(2) {
        let who = if Role::on_turn(turns[0]) == game.user { "You: " } else { "Machine: " };
        lines.push(text![Style::Keyword.of(who), choice(turns[0], turns[1], words)]);
    }
    let Some(winner) = game.winner else {
        match last {
            Turn::Attack { pair, .. } => {
                lines.extend([
                    text!["left:  ", words.state(pair.0)],
                    text!["right: ", words.state(pair.1)],
                ]);
                lines.push(text!["Your attack:"]);
            }
            Turn::Answer { pair, side, is_root, .. } => {
                let (state, root) = (
                    words.state(facing(side, pair).1),
                    if is_root { ", at once as this is the root" } else { "" },
                );
                lines.push(text!["Your answer from ", state, root, ":"]);
            }
            Turn::Pick { .. } => {
                lines.push(text!["The answer began with silent steps, so you may choose:"])
            }
        }
        for (index, &option) in game.options.iter().enumerate().take(MAX_OPTIONS) {
            lines.push(text![
                Style::Code.of(format!("{:>3}", index + 1)),
                "  ",
                choice(last, option, words)
            ]);
        }
        let hidden = game.options.len().saturating_sub(MAX_OPTIONS);
        lines.extend(
            (hidden > 0)
                .then(|| Style::Dim.of(format!("     and {}", counted(hidden, "more option")))),
        );
        return Ok(lines);
    };
    let result = if winner == game.user {
        Style::Good.of("You win.")
    } else {
        Style::Bad.of("The machine wins.")
    };
    lines.push(text![ending(last, board, words)?, " ", result]);
    let could_win = game.can_win(board, game.turns[0])?;
    let not = if could_win == (game.user == Role::Defender) { "" } else { "not " };
    let fact = text!["the two are ", not, game.relation.adjective(), "."];
    lines.push(match (could_win, winner == game.user) {
        (true, true) => text!["You could win against any play: ", fact],
        (true, false) => text!["You could have won: ", fact],
        (false, _) => text!["No play could have won: ", fact],
    });
    for (later, index) in game.own_turns().rev().enumerate() {
        if game.can_win(board, game.turns[index])? && !game.can_win(board, game.turns[index + 1])? {
            let back = Style::Code.of(if later == 0 {
                "back".into()
            } else {
                format!("back {}", later + 1)
            });
            lines.push(text![
                "Your mistake: ",
                choice(game.turns[index], game.turns[index + 1], words)
            ]);
            lines.push(text!["Type ", back, " to try again from there."]);
        }
    }
    Ok(lines)
}

/// The move that leads from one turn to the next.
fn choice(turn: Turn, next: Turn, words: &mut Words) -> Line {
    let both = |words: &mut Words, (left, right): Pair| {
        text![words.state(left), " against ", words.state(right)]
    };
    match (turn, next) {
        (_, Turn::Answer { side, step, .. }) if step.label == Label::DONE => {
            text!["the ", side.word(), " has terminated"]
        }
        (_, Turn::Answer { side, step, .. }) => {
            text![
                "the ",
                side.word(),
                " does ",
                words.action(step.label),
                " and becomes ",
                words.state(step.to)
            ]
        }
        (Turn::Answer { side, step, .. }, Turn::Pick { before, after }) => {
            let (from, to) =
                (words.state(facing(side, before).1), words.state(facing(side, after).1));
            text![
                "the ",
                side.other().word(),
                " moves silently to ",
                from,
                ", does ",
                words.action(step.label),
                " and becomes ",
                to
            ]
        }
        (Turn::Answer { pair, side, step, .. }, Turn::Attack { pair: after, .. }) => {
            let (own, to) = (facing(side, pair).1, facing(side, after).1);
            let deed = match step.label {
                Label::DONE => text![" terminates after silent steps, in "],
                label if !words.arena.targets(own, label).any(|target| target == to) => {
                    text![" stays in "]
                }
                label => text![" does ", words.action(label), " and becomes "],
            };
            text!["the ", side.other().word(), deed, words.state(to)]
        }
        (Turn::Pick { before, .. }, Turn::Attack { pair, .. }) if pair == before => {
            text!["go on from before the action: ", both(words, pair)]
        }
        (_, Turn::Attack { pair, .. } | Turn::Pick { after: pair, .. }) => {
            text!["go on from after the action: ", both(words, pair)]
        }
    }
}

/// Why the game is over in this turn.
fn ending(last: Turn, board: &Board, words: &mut Words) -> Result<Line, Limit> {
    Ok(match last {
        Turn::Answer { pair, side, is_root, .. } => {
            let (own, is_weak) =
                (facing(side, pair).1, board.ranking.steps.is_branching() && !is_root);
            let reach = if is_weak { board.arena.closure([own])? } else { vec![own] };
            text![
                "The ",
                side.other().word(),
                " has no answer: it ",
                words.abilities(&reach, is_weak),
                "."
            ]
        }
        _ if board.options(last)?.is_empty() => {
            text!["Neither side has a step left to attack with."]
        }
        _ => text!["These two states have met before, so the defence could go on for ever."],
    })
}
