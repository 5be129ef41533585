//! The bisimulation game, between the user and a machine that plays perfectly.
//!
//! The attacker wins if a step has no answer. The defender wins if there is no step left, or if the
//! play comes back to a pair of bisimilar states, from where it could go on for ever.

mod narrate;
mod rules;
#[cfg(test)]
mod tests;

use rules::{Board, NEVER, Turn};

use crate::budget::{Budget, Limit};
use crate::equivalence::{Arena, Ranking, Relation, Steps, Words};
use crate::lts::{Lts, Names};
use crate::markup::Line;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Attacker,
    Defender,
}

impl Role {
    fn on_turn(turn: Turn) -> Role {
        if let Turn::Answer { .. } = turn { Role::Defender } else { Role::Attacker }
    }

    fn opponent(self) -> Role {
        if self == Role::Attacker { Role::Defender } else { Role::Attacker }
    }
}

pub struct Game {
    relation: Relation,
    user: Role,
    systems: [Lts; 2],
    ranking: Ranking,
    /// Every turn so far. The last is the user's, unless the game is over.
    turns: Vec<Turn>,
    /// The user's options in the last turn; none if the game is over.
    options: Vec<Turn>,
    winner: Option<Role>,
    /// The first turn that the user has not seen.
    news: usize,
}

impl Game {
    pub fn can_play(relation: Relation) -> bool {
        matches!(relation, Relation::Strong | Relation::Branching | Relation::Rooted)
    }

    /// On two complete systems. Unless the user asks for a role, they get the one that can win.
    pub fn new(
        relation: Relation,
        user: Option<Role>,
        systems: [Lts; 2],
        budget: &Budget,
    ) -> Result<Game, Limit> {
        let arena = Arena::new(&systems[0], &systems[1], budget)?;
        let ranking = Ranking::new(
            if relation == Relation::Strong { Steps::Strong } else { Steps::Branching },
            &arena,
        )?;
        let first = Turn::Attack { pair: arena.roots, is_root: relation == Relation::Rooted };
        let are_related = Board { arena: &arena, ranking: &ranking }.score(first)? == NEVER;
        let user = user.unwrap_or(if are_related { Role::Defender } else { Role::Attacker });
        let mut game = Game {
            relation,
            user,
            systems,
            ranking,
            turns: Vec::new(),
            options: Vec::new(),
            winner: None,
            news: 0,
        };
        game.resume(0, first, budget)?;
        Ok(game)
    }

    /// `None` while the game goes on.
    pub fn has_user_won(&self) -> Option<bool> {
        self.winner.map(|winner| winner == self.user)
    }

    pub fn option_count(&self) -> usize {
        self.options.len()
    }

    /// Takes an option, counted from 0, and lets the machine reply.
    pub fn play(&mut self, option: usize, budget: &Budget) -> Result<(), Limit> {
        self.resume(self.turns.len(), self.options[option], budget)
    }

    /// Takes back the user's last `count` moves. False if there have not been so many.
    pub fn back(&mut self, count: usize, budget: &Budget) -> Result<bool, Limit> {
        let Some(index) = count.checked_sub(1).and_then(|skip| self.own_turns().nth_back(skip))
        else {
            return Ok(false);
        };
        self.resume(index, self.turns[index], budget)?;
        self.news = self.turns.len();
        Ok(true)
    }

    /// The turns in which the user has moved.
    fn own_turns(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.turns.len() - 1).filter(|&index| Role::on_turn(self.turns[index]) == self.user)
    }

    fn arena<'b>(&self, budget: &'b Budget) -> Result<Arena<'b>, Limit> {
        Arena::new(&self.systems[0], &self.systems[1], budget)
    }

    /// Keeps so many turns, goes on with `turn`, and plays for the machine. An error changes nothing.
    fn resume(&mut self, kept: usize, mut turn: Turn, budget: &Budget) -> Result<(), Limit> {
        let arena = self.arena(budget)?;
        let (board, mut turns) =
            (Board { arena: &arena, ranking: &self.ranking }, self.turns[..kept].to_vec());
        (self.options, self.winner) = loop {
            let is_repeated = matches!(turn, Turn::Attack { .. }) && turns.contains(&turn);
            let (options, player) = (board.options(turn)?, Role::on_turn(turn));
            turns.push(turn);
            if options.is_empty() || is_repeated && board.score(turn)? == NEVER {
                break (Vec::new(), Some(player.opponent()));
            } else if player == self.user {
                break (options, None);
            }
            turn = options[board.best(turn, &options)?];
        };
        (self.turns, self.news) = (turns, kept);
        Ok(())
    }

    /// The moves since the user last looked, then the options or the end.
    pub fn report(&self, names: &mut dyn Names, budget: &Budget) -> Result<Vec<Line>, Limit> {
        let arena = self.arena(budget)?;
        narrate::report(
            self,
            &Board { arena: &arena, ranking: &self.ranking },
            &mut Words::new(&arena, names),
        )
    }

    /// The best option, counted from 0, and whether it wins against any play. `None` if the game is over.
    pub fn hint(&self, budget: &Budget) -> Result<Option<(usize, bool)>, Limit> {
        let (Some(&turn), None) = (self.turns.last(), self.winner) else { return Ok(None) };
        let arena = self.arena(budget)?;
        let board = Board { arena: &arena, ranking: &self.ranking };
        Ok(Some((board.best(turn, &self.options)?, self.can_win(&board, turn)?)))
    }

    fn can_win(&self, board: &Board, turn: Turn) -> Result<bool, Limit> {
        Ok((board.score(turn)? == NEVER) == (self.user == Role::Defender))
    }
}
