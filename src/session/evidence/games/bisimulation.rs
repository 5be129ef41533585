//! The position of a bisimulation game, with the user's names.

use super::MAX_OPTIONS;
use crate::base::budget::Limit;
use crate::engine::{Engine, Space, print};
use crate::language::syntax::Outcome;
use crate::session::answer::NamedState;
use crate::session::answer::games::{
    BisimulationGame, Ending, GameMove, Mistake, Play, Played, Stalemate, Task,
};
use crate::session::evidence::claims::Sides;
use crate::systems::equivalence::{Arena, Move, Pair, Relation, facing};
use crate::systems::game::{Game, Turn};
use crate::systems::lts::{Label, Side, Silent, State};

pub fn bisimulation_game(
    engine: &mut Engine,
    game: &Game,
    spaces: &[Space; 2],
    captions: [String; 2],
) -> Outcome<BisimulationGame> {
    let budget = engine.budget.clone();
    let arena = &game.arena(&budget)?;
    let sides = Sides { engine, spaces: spaces.each_ref() };
    let mut table = Table { sides, arena, relation: game.relation() };
    let last = game.turn();
    let played = game
        .news()
        .map(|[turn, next]| Ok(Played { by: turn.player(), played: table.game_move(turn, next)? }));
    let played = played.collect::<Result<_, Limit>>()?;
    let options = game.options().iter().take(MAX_OPTIONS);
    let options = options.map(|&next| table.game_move(last, next)).collect::<Result<_, _>>()?;
    let task = match last {
        Turn::Attack { .. } => Task::Attack,
        Turn::Answer { side, step, is_root, .. } => {
            let attack = Box::new(table.attack(side, step));
            Task::Answer { side: side.other(), attack, is_root }
        }
        Turn::Pick { .. } => Task::Pick,
    };
    Ok(BisimulationGame {
        relation: game.relation().name(),
        adjective: game.relation().adjective(),
        claim: game.relation(),
        captions,
        roots: table.pair(arena.roots),
        states: table.pair(game.standing(arena)),
        task,
        play: Play {
            user: game.user(),
            is_new: game.is_new(),
            played,
            options,
            option_count: game.options().len(),
            end: table.ending(game)?,
        },
    })
}

struct Table<'a> {
    sides: Sides<'a>,
    arena: &'a Arena<'a>,
    relation: Relation,
}

impl Table<'_> {
    fn state(&mut self, state: State) -> NamedState {
        self.sides.state(self.arena, state)
    }

    fn pair(&mut self, (left, right): Pair) -> [NamedState; 2] {
        [self.state(left), self.state(right)]
    }

    /// The move that leads from one turn to the next.
    fn game_move(&mut self, turn: Turn, next: Turn) -> Result<GameMove, Limit> {
        Ok(match (turn, next) {
            (_, Turn::Answer { side, step, .. }) => self.attack(side, step),
            (Turn::Answer { pair, side, step, .. }, Turn::Pick { before, after }) => {
                GameMove::LateStep {
                    side: side.other(),
                    source: self.state(facing(side, pair).1),
                    via: self.state(facing(side, before).1),
                    action: print::action(self.sides.engine, step.label),
                    target: self.state(facing(side, after).1),
                }
            }
            (Turn::Answer { pair, side, step, is_root }, Turn::Attack { pair: after, .. }) => {
                let from = facing(side, pair).1;
                self.answer(
                    side.other(),
                    Move { from, to: facing(side, after).1, ..step },
                    is_root,
                )?
            }
            (Turn::Pick { before, .. }, Turn::Attack { pair, .. }) if pair == before => {
                GameMove::Before { states: self.pair(pair) }
            }
            (_, Turn::Attack { pair, .. } | Turn::Pick { after: pair, .. }) => {
                GameMove::After { states: self.pair(pair) }
            }
        })
    }

    fn attack(&mut self, side: Side, step: Move) -> GameMove {
        let source = self.state(step.from);
        if step.label == Label::DONE {
            return GameMove::Termination { side, source };
        }
        let action = print::action(self.sides.engine, step.label);
        GameMove::Step { side, source, action, target: self.state(step.to) }
    }

    fn answer(&mut self, side: Side, step: Move, is_root: bool) -> Result<GameMove, Limit> {
        let source = self.state(step.from);
        Ok(if step.label == Label::DONE {
            let mut ends = self.arena.closure([step.from])?;
            ends.retain(|&end| self.arena.can(end, Label::DONE));
            let end = if ends.contains(&step.to) { step.to } else { ends[0] };
            GameMove::LateTermination { side, source, target: self.state(end) }
        } else if self.arena.targets(step.from, step.label).any(|target| target == step.to) {
            self.attack(side, step)
        } else if step.is_rest() && !is_root {
            GameMove::Stay { side, source }
        } else {
            let action =
                (!step.label.is_tau()).then(|| print::action(self.sides.engine, step.label));
            GameMove::WeakStep { side, source, action, target: self.state(step.to) }
        })
    }

    fn ending(&mut self, game: &Game) -> Outcome<Option<Ending<GameMove, Stalemate>>> {
        let Some(winner) = game.winner() else { return Ok(None) };
        let why = match game.turn() {
            Turn::Answer { pair, side, is_root, .. } => {
                let own = facing(side, pair).1;
                let abilities = match is_root && self.relation == Relation::Rooted
                    || self.relation == Relation::Strong
                {
                    true => self.sides.abilities(self.arena, &[own], Silent::Counted)?,
                    false => {
                        let reach = self.arena.closure([own])?;
                        self.sides.abilities(self.arena, &reach, Silent::Skipped)?
                    }
                };
                Stalemate::NoAnswer { side: side.other(), abilities }
            }
            _ if game.is_stuck(self.arena)? => Stalemate::NoAttack,
            _ => Stalemate::Repetition,
        };
        let mut mistake = None;
        if let Some((back, [turn, next])) = game.mistake(self.arena)? {
            mistake = Some(Mistake { played: self.game_move(turn, next)?, back });
        }
        Ok(Some(Ending { winner, why, favourite: game.favourite(self.arena)?, mistake }))
    }
}
