//! A winning attack in plain words.

use super::words::{Words, trace_of};
use crate::budget::Limit;
use crate::equivalence::apart::{Apart, Attack};
use crate::equivalence::arena::{Pair, facing};
use crate::equivalence::moves::{DIVERGE, Move, Steps};
use crate::lts::{Edge, Label, State};
use crate::markup::{Line, Style, counted};

/// So many rounds without a choice are told one by one; more are summed up.
const MAX_ROUNDS: usize = 2;
/// So many answers to one move are told.
const MAX_ANSWERS: usize = 4;
/// Once a story has this many lines, it goes into no more answers.
const MAX_LINES: usize = 14;

/// Adds the story to `lines`, and returns the paths of its longest branch.
pub fn tell(
    apart: &Apart,
    attack: &Attack,
    words: &mut Words,
    lines: &mut Vec<Line>,
) -> Result<[Vec<Edge>; 2], Limit> {
    let mut story = Story { apart, words, lines };
    story.branch(attack.clone(), "", true)?;
    let (mut paths, mut next) = ([Vec::new(), Vec::new()], Some(attack.clone()));
    while let Some(attack) = next {
        let exit = |same: &Vec<Move>| {
            apart.exit(attack.side, attack.steps, attack.step, same[0]).map(|exit| exit.0)
        };
        let hardest = attack.answers.iter().rev().max_by_key(|same| exit(same));
        next = story.play(&attack, hardest.map(|same| same[0]), &mut paths)?;
    }
    Ok(paths.map(|path| story.words.own_path(&path)))
}

struct Story<'s, 'a> {
    apart: &'s Apart<'s>,
    words: &'s mut Words<'a>,
    lines: &'s mut Vec<Line>,
}

impl Story<'_, '_> {
    /// The pair that the attacker goes on from, and whether it lies before the action.
    fn exit(&self, attack: &Attack, answer: Move) -> (Pair, bool) {
        let after = facing(attack.side, (attack.step.to, answer.to));
        let exit = self
            .apart
            .exit(attack.side, attack.steps, attack.step, answer)
            .map_or(after, |exit| exit.1);
        (exit, exit != after || attack.step.label == Label::DONE)
    }

    /// Adds one round to the paths of the left and the right, and finds the next attack.
    fn play(
        &self,
        attack: &Attack,
        answer: Option<Move>,
        paths: &mut [Vec<Edge>; 2],
    ) -> Result<Option<Attack>, Limit> {
        let (arena, (attacker, defender)) = (self.apart.arena, facing(attack.side, attack.pair));
        let exit = answer.map(|answer| self.exit(attack, answer));
        for (start, one) in
            [(attacker, attack.step)].into_iter().chain(answer.map(|answer| (defender, answer)))
        {
            let edges =
                arena.edges_of(attack.steps, start, one, exit.is_some_and(|exit| exit.1))?;
            paths[arena.locate(start).0 as usize].extend(edges);
        }
        exit.map_or(Ok(None), |exit| self.apart.attack(exit.0))
    }

    /// Tells the rounds in which the defender has no real choice, then the round that ends them.
    fn branch(&mut self, mut attack: Attack, indent: &str, is_opening: bool) -> Result<(), Limit> {
        let (mut told, mut paths, mut count, mut is_forced) =
            (Vec::new(), [Vec::new(), Vec::new()], 0, true);
        while let [same] = &attack.answers[..]
            && let Some(next) = self.play(&attack, Some(same[0]), &mut paths)?
        {
            if count < MAX_ROUNDS {
                told.push(text![
                    self.attacker(&attack, is_opening && count == 0),
                    self.deed(&attack),
                    "."
                ]);
                let must = if same.len() == 1 { " can only answer by " } else { " can answer by " };
                let defender = self.words.side(facing(attack.side, attack.pair).1);
                told.push(text!["The ", defender, must, self.answer(&attack, same), "."]);
                told.extend(self.look_back(&attack, same[0]));
            }
            (is_forced, count, attack) = (is_forced && same.len() == 1, count + 1, next);
        }
        if count > MAX_ROUNDS {
            let trace = trace_of(&paths[0], self.apart.rules.steps != Steps::Strong);
            let (left, right) = facing(self.apart.arena.locate(attack.pair.0).0, attack.pair);
            let after = if trace.is_empty() {
                text!["After silent steps"]
            } else {
                self.words.after(&trace)
            };
            told = vec![
                text![after, ", the left can be in ", self.words.state(left)],
                text!["and the right in ", self.words.state(right), "."],
                text![Style::Dim.of(match is_forced {
                    true => "(No step on the way has another answer.)",
                    false => "(Every other answer on the way fails likewise.)",
                })],
            ];
        }
        self.lines.extend(told.into_iter().map(|line| text![indent, line]));
        let subject = text![indent, self.attacker(&attack, is_opening && count == 0)];
        if attack.answers.is_empty() {
            let end = self.unanswered(&attack)?;
            self.lines.push(text![subject, end]);
            return Ok(());
        }
        let deed = self.deed(&attack);
        self.lines.push(text![subject, deed, "."]);
        self.choices(&attack, indent)
    }

    fn choices(&mut self, attack: &Attack, indent: &str) -> Result<(), Limit> {
        let defender = self.words.side(facing(attack.side, attack.pair).1);
        let count = |groups: &[Vec<Move>]| groups.iter().map(Vec::len).sum::<usize>();
        self.lines.push(text![
            indent,
            "The ",
            defender,
            " has ",
            count(&attack.answers),
            " answers, and each fails:"
        ]);
        for (index, same) in attack.answers.iter().enumerate() {
            if index == MAX_ANSWERS || index > 0 && self.lines.len() >= 2 * MAX_LINES {
                let more = counted(count(&attack.answers[index..]), "more answer");
                self.lines.push(text![indent, Style::Dim.of(format!("- and {more}"))]);
                break;
            }
            let (answer, inner) = (self.answer(attack, same), format!("{indent}  "));
            self.lines.push(text![indent, "- by ", answer, "."]);
            let look_back = self.look_back(attack, same[0]);
            self.lines.extend(look_back.map(|line| text![inner.as_str(), line]));
            match self.apart.attack(self.exit(attack, same[0]).0)? {
                Some(next) if next.answers.is_empty() || self.lines.len() < MAX_LINES => {
                    self.branch(next, &inner, false)?
                }
                Some(next) => {
                    let moves = counted(self.apart.rank_after(&next) as usize + 1, "more move");
                    self.lines.push(text![
                        inner,
                        Style::Dim.of(format!("Then a difference shows within {moves}."))
                    ]);
                }
                None => {}
            }
        }
        Ok(())
    }

    fn attacker(&self, attack: &Attack, is_opening: bool) -> Line {
        text![
            if is_opening { "The " } else { "Then the " },
            self.words.side(facing(attack.side, attack.pair).0),
            " "
        ]
    }

    /// The attacking move, as the end of a sentence.
    fn deed(&mut self, attack: &Attack) -> Line {
        let (Move { from, label, to }, start) = (attack.step, facing(attack.side, attack.pair).0);
        let is_silent = attack.steps == Steps::Weak && label.is_tau()
            || attack.steps.is_branching() && attack.step.is_rest();
        if is_silent {
            return text!["can move silently to ", self.words.state(to)];
        }
        let first = if from == start {
            text!["can "]
        } else {
            text!["can move silently to ", self.words.state(from), ", then "]
        };
        match label {
            Label::DONE => text![first, "terminate"],
            DIVERGE => text![first, "take silent steps for ever"],
            _ => {
                text![first, "do ", self.words.action(label), " and become ", self.words.state(to)]
            }
        }
    }

    /// A group of answers, to follow "by".
    fn answer(&mut self, attack: &Attack, same: &[Move]) -> Line {
        let (answer, start) = (same[0], facing(attack.side, attack.pair).1);
        let is_silent = attack.steps != Steps::Strong && answer.label.is_tau();
        let mut line = match self.exit(attack, answer).1 {
            true if answer.from == start => text!["acting from ", self.words.state(start)],
            true => text!["first moving silently to ", self.words.state(answer.from)],
            false if answer.label == DIVERGE => text!["diverging in ", self.words.state(answer.to)],
            false if is_silent && answer.to == start => {
                text!["staying in ", self.words.state(start)]
            }
            false if is_silent => text!["moving silently to ", self.words.state(answer.to)],
            false => text!["becoming ", self.words.state(answer.to)],
        };
        if same.len() > 1 {
            line.push(
                Style::Dim
                    .of(format!(" (or in {}, no better)", counted(same.len() - 1, "other way"))),
            );
        }
        line
    }

    /// The demand that sets branching bisimulation apart, where it is the one that fails.
    fn look_back(&mut self, attack: &Attack, answer: Move) -> Option<Line> {
        let from: State = attack.step.from;
        self.exit(attack, answer).1.then(|| {
            let (side, step) = (self.words.side(from), self.words.action(attack.step.label));
            text![
                "That state must match ",
                self.words.state(from),
                ", where the ",
                side,
                " was before ",
                step,
                "."
            ]
        })
    }

    /// A move without answer, as the end of a sentence.
    fn unanswered(&mut self, attack: &Attack) -> Result<Line, Limit> {
        let (arena, (attacker, defender)) = (self.apart.arena, facing(attack.side, attack.pair));
        let (label, is_weak) = (attack.step.label, attack.steps != Steps::Strong);
        let is_direct = arena.can(attacker, label);
        let after_silence = if is_direct { "" } else { " after silent steps" };
        let (deed, denial) = match label {
            DIVERGE => {
                return Ok(text![
                    "can take silent steps for ever, but the ",
                    self.words.side(defender),
                    " cannot."
                ]);
            }
            Label::DONE if is_direct && !is_weak => (text!["has terminated"], "has not"),
            Label::DONE if is_direct => (text!["has terminated"], "cannot terminate"),
            Label::DONE => (text!["can terminate", after_silence], "cannot"),
            _ => (text!["can do ", self.words.action(label), after_silence], "cannot"),
        };
        let reach = if is_weak { arena.closure([defender])? } else { vec![defender] };
        let even = if reach.len() > 1 { ", even after silent steps" } else { "" };
        let instead = self.words.abilities(&reach, is_weak);
        Ok(text![
            deed,
            ", but the ",
            self.words.side(defender),
            " ",
            denial,
            even,
            ": it ",
            instead,
            "."
        ])
    }
}
