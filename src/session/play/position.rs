//! The position of a bisimulation game, with the user's names.

use crate::answer::NamedState;
use crate::answer::games::{
    BisimulationGame, Ending, GameMove, Mistake, Offers, Play, Played, Stalemate, Task,
};
use crate::budget::Limit;
use crate::engine::{Engine, Space};
use crate::equivalence::{Arena, Move, Pair, Relation, facing};
use crate::evidence::named;
use crate::game::{Game, Turn};
use crate::lts::{Label, Side, State};
use crate::print;

/// Of more options, only the first are described.
const MAX_OPTIONS: usize = 200;

pub fn bisimulation_game(
    engine: &mut Engine,
    game: &Game,
    spaces: &[Space; 2],
    captions: [String; 2],
) -> Result<BisimulationGame, Limit> {
    let budget = engine.budget.clone();
    let arena = &game.arena(&budget)?;
    let mut table = Table { engine, spaces, arena, relation: game.relation() };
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
    engine: &'a mut Engine,
    spaces: &'a [Space; 2],
    arena: &'a Arena<'a>,
    relation: Relation,
}

impl Table<'_> {
    fn state(&mut self, state: State) -> NamedState {
        let (side, own) = self.arena.locate(state);
        let term = self.engine.term_at(&self.spaces[side as usize], own);
        named(self.engine, term)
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
                    action: print::action(self.engine, step.label),
                    target: self.state(facing(side, after).1),
                }
            }
            (Turn::Answer { pair, side, step, .. }, Turn::Attack { pair: after, .. }) => {
                let from = facing(side, pair).1;
                self.answer(side.other(), Move { from, to: facing(side, after).1, ..step })?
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
        let action = print::action(self.engine, step.label);
        GameMove::Step { side, source, action, target: self.state(step.to) }
    }

    fn answer(&mut self, side: Side, step: Move) -> Result<GameMove, Limit> {
        let source = self.state(step.from);
        Ok(if step.label == Label::DONE {
            let mut ends = self.arena.closure([step.from])?;
            ends.retain(|&end| self.arena.can(end, Label::DONE));
            let end = if ends.contains(&step.to) { step.to } else { ends[0] };
            GameMove::LateTermination { side, source, target: self.state(end) }
        } else if self.arena.targets(step.from, step.label).any(|target| target == step.to) {
            self.attack(side, step)
        } else if step.is_rest() {
            GameMove::Stay { side, source }
        } else {
            let action = (!step.label.is_tau()).then(|| print::action(self.engine, step.label));
            GameMove::WeakStep { side, source, action, target: self.state(step.to) }
        })
    }

    fn ending(&mut self, game: &Game) -> Result<Option<Ending<GameMove, Stalemate>>, Limit> {
        let Some(winner) = game.winner() else { return Ok(None) };
        let why = match game.turn() {
            Turn::Answer { pair, side, is_root, .. } => {
                let own = facing(side, pair).1;
                let offers = match is_root || self.relation == Relation::Strong {
                    true => self.offers(&[own], |_| true),
                    false => self.offers(&self.arena.closure([own])?, |label| !label.is_tau()),
                };
                Stalemate::NoAnswer { side: side.other(), offers }
            }
            _ if game.is_stuck(self.arena)? => Stalemate::NoAttack,
            _ => Stalemate::Repetition,
        };
        let mistake = match game.mistake(self.arena)? {
            Some((back, [turn, next])) => {
                Some(Mistake { played: self.game_move(turn, next)?, back })
            }
            None => None,
        };
        Ok(Some(Ending { winner, why, favourite: game.favourite(self.arena)?, mistake }))
    }

    /// What some states can do between them.
    fn offers(&self, states: &[State], counts: fn(&Label) -> bool) -> Offers {
        let has_ended = |&state: &State| self.arena.can(state, Label::DONE);
        let mut labels = Vec::from_iter(states.iter().flat_map(|&state| self.arena.offers(state)));
        if labels.is_empty() {
            return Offers::Deadlock;
        }
        labels.retain(|label| counts(label) && *label != Label::DONE);
        labels.sort_unstable();
        labels.dedup();
        match (labels.is_empty(), states.iter().any(has_ended)) {
            (true, false) => Offers::SilentSteps,
            (true, true) if states.iter().all(has_ended) => Offers::Terminated,
            (true, true) => Offers::Termination,
            (false, can_terminate) => Offers::Actions {
                actions: labels.iter().map(|&label| print::action(self.engine, label)).collect(),
                can_terminate,
            },
        }
    }
}
