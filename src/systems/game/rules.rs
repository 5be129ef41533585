//! The turns of the game, straight from the definitions of bisimulation, and the best choice in each.

use rustc_hash::FxHashSet;

use super::Role;
use crate::base::budget::Limit;
use crate::systems::equivalence::{Arena, Move, Pair, Ranking, Steps, facing};
use crate::systems::lts::{Edge, Label, Side, Silent, State};

/// A pair has the left state first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Turn {
    /// The attacker takes a step on either side. With `is_root`, the root condition holds for it.
    Attack { pair: Pair, is_root: bool },
    /// The defender answers on the other side.
    Answer { pair: Pair, is_root: bool, side: Side, step: Move },
    /// The answer began with silent steps: the attacker goes on from before or after the action.
    Pick { before: Pair, after: Pair },
}

impl Turn {
    pub fn player(self) -> Role {
        if let Turn::Answer { .. } = self { Role::Defender } else { Role::Attacker }
    }

    fn at(pair: Pair) -> Turn {
        Turn::Attack { pair, is_root: false }
    }
}

/// The moves that the attacker still needs, or `NEVER`.
pub type Score = u32;
pub const NEVER: Score = Score::MAX;

pub struct Board<'a> {
    pub arena: &'a Arena<'a>,
    pub ranking: &'a Ranking,
}

impl Board<'_> {
    /// The turns that can follow. Whoever has none loses.
    pub fn options(&self, turn: Turn) -> Result<Vec<Turn>, Limit> {
        let arena = self.arena;
        Ok(match turn {
            Turn::Attack { pair, is_root } => {
                let attacks = |side: Side| {
                    let (own, other) = facing(side, pair);
                    let is_news = move |step: &Move| {
                        step.label != Label::DONE || !arena.can(other, Label::DONE)
                    };
                    let steps = arena.single_moves(Steps::Strong, own).filter(is_news);
                    steps.map(move |step| Turn::Answer { pair, is_root, side, step })
                };
                attacks(Side::Left).chain(attacks(Side::Right)).collect()
            }
            Turn::Answer { pair, is_root, side, step } => {
                let steps = if is_root { self.ranking.steps.at_root() } else { self.ranking.steps };
                let other = facing(side, pair).1;
                let next = |answer: Move| {
                    let before = facing(side, (step.from, answer.from));
                    let after = facing(side, (step.to, answer.to));
                    match step.label {
                        Label::DONE if !steps.is_weak() => Some(Turn::at(before)),
                        _ if answer.from == other => Some(Turn::at(after)),
                        _ => (!answer.is_rest()).then_some(Turn::Pick { before, after }),
                    }
                };
                let (answers, _) = arena.moves(steps, other, Some(step.label))?;
                let mut seen = FxHashSet::default();
                answers.into_iter().filter_map(next).filter(|&option| seen.insert(option)).collect()
            }
            Turn::Pick { before, after } => vec![Turn::at(after), Turn::at(before)],
        })
    }

    pub fn score(&self, turn: Turn) -> Result<Score, Limit> {
        if let Turn::Attack { pair, is_root: false } = turn {
            return Ok(self.ranking.rank(pair).unwrap_or(NEVER));
        }
        let scores = self.scores(&self.options(turn)?)?.into_iter();
        Ok(match turn.player() {
            Role::Defender => scores.max().unwrap_or(0),
            Role::Attacker => scores.min().unwrap_or(NEVER),
        })
    }

    fn scores(&self, turns: &[Turn]) -> Result<Vec<Score>, Limit> {
        turns.iter().map(|&turn| self.arena.budget.tick().and_then(|()| self.score(turn))).collect()
    }

    /// Which of the options of a turn, of which there are some, a perfect player takes.
    pub fn best(&self, turn: Turn, options: &[Turn]) -> Result<usize, Limit> {
        let first_least =
            |keys: Vec<u32>| (0..keys.len()).min_by_key(|&index| keys[index]).unwrap_or(0);
        Ok(match turn {
            Turn::Answer { .. } => {
                first_least(self.scores(options)?.iter().map(|score| NEVER - score).collect())
            }
            Turn::Attack { pair, is_root: false } if let Some(rank) = self.ranking.rank(pair) => {
                let wanted = self.winning_step(pair, rank)?;
                let is_it = |option: &Turn| matches!(*option, Turn::Answer { step, .. } if Some(step) == wanted);
                options.iter().position(is_it).unwrap_or(0)
            }
            Turn::Attack { .. } if self.score(turn)? == NEVER => {
                // With no way to win, set the trap that has the most wrong answers.
                let traps = |&option: &Turn| {
                    let scores = self.scores(&self.options(option)?)?;
                    let wrong = scores.into_iter().filter(|&score| score != NEVER);
                    Ok(u32::MAX - wrong.count() as u32)
                };
                first_least(options.iter().map(traps).collect::<Result<_, Limit>>()?)
            }
            _ => first_least(self.scores(options)?),
        })
    }

    /// The first step towards the nearest move that the other side cannot match in the round before
    /// `rank`. That move stays good whatever the answer, so the rank or else the distance falls.
    fn winning_step(&self, pair: Pair, rank: u32) -> Result<Option<Move>, Limit> {
        let mut nearest = Vec::new();
        for (own, other) in [pair, (pair.1, pair.0)] {
            let answers = self.ranking.marks(self.arena, other, rank - 1)?;
            let matched = FxHashSet::from_iter(answers.into_iter().map(|(mark, _)| mark));
            let marks = self.ranking.marks(self.arena, own, rank - 1)?.into_iter();
            let goals = Vec::from_iter(marks.filter(|it| !matched.contains(&it.0)).map(|it| it.1));
            for way in self.ways(own, &goals)? {
                let step = |edge: &Edge| Move { from: own, label: edge.label, to: edge.target };
                nearest.extend(way.first().map(|edge| (way.len(), step(edge))));
            }
        }
        Ok(nearest.into_iter().min_by_key(|it| it.0).map(|it| it.1))
    }

    /// Paths that make one of these moves, among them a shortest.
    fn ways(&self, start: State, goals: &[Move]) -> Result<Vec<Vec<Edge>>, Limit> {
        let mut ways = Vec::new();
        if self.ranking.steps == Steps::Weak {
            for same in goals.chunk_by(|one, other| one.label == other.label) {
                let ends = FxHashSet::from_iter(same.iter().map(|goal| goal.to));
                let trace = Vec::from_iter(Some(same[0].label).filter(|label| !label.is_tau()));
                let is_end = |state| ends.contains(&state);
                ways.extend(self.arena.route(start, &trace, Silent::Skipped, is_end)?);
            }
        } else if let Some(nearest) = goals.first() {
            let mut way = self.arena.silent_route(start, nearest.from)?;
            way.push(Edge { label: nearest.label, target: nearest.to });
            ways.push(way);
        }
        Ok(ways)
    }
}
