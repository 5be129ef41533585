//! The bisimulation game, for the bisimilarities of 1.6, 3.2 and 4.5 and for weak bisimilarity.
//!
//! The attacker wins if a step has no answer. The defender wins if there is no step left, or if the
//! play comes back to a pair of bisimilar states, from where it could go on for ever.

use super::Role;
use super::rules::{Board, NEVER, Turn};
use crate::base::budget::{Budget, Limit};
use crate::systems::equivalence::{Arena, Pair, Ranking, Relation};
use crate::systems::lts::Lts;

#[derive(Clone)]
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
        use Relation::*;
        matches!(relation, Strong | Branching | Rooted | Weak | RootedWeak)
    }

    /// On two complete systems. Unless the user asks for a role, they get the one that can win.
    pub fn new(
        relation: Relation,
        user: Option<Role>,
        systems: [Lts; 2],
        budget: &Budget,
    ) -> Result<Game, Limit> {
        let arena = Arena::new(&systems[0], &systems[1], budget)?;
        let steps = relation.steps();
        let ranking = Ranking::new(steps, &arena)?;
        let first = Turn::Attack { pair: arena.roots, is_root: relation.is_rooted() };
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

    pub fn relation(&self) -> Relation {
        self.relation
    }

    pub fn user(&self) -> Role {
        self.user
    }

    /// `None` while the game goes on.
    pub fn winner(&self) -> Option<Role> {
        self.winner
    }

    pub fn turn(&self) -> Turn {
        self.turns[self.turns.len() - 1]
    }

    /// The turns that the user can bring about.
    pub fn options(&self) -> &[Turn] {
        &self.options
    }

    pub fn is_new(&self) -> bool {
        self.news == 0
    }

    /// The moves since the user last looked, each as the turns before and after it.
    pub fn news(&self) -> impl Iterator<Item = [Turn; 2]> {
        self.turns[self.news.saturating_sub(1)..].windows(2).map(|turns| [turns[0], turns[1]])
    }

    /// The last pair of states that was attacked, or is to be.
    pub fn standing(&self, arena: &Arena) -> Pair {
        let attacked = self.turns.iter().rev().find_map(|turn| match *turn {
            Turn::Attack { pair, .. } if pair.0 != arena.sink() => Some(pair),
            _ => None,
        });
        attacked.unwrap_or(arena.roots)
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

    /// How many moves `back` can take back.
    pub fn moves_made(&self) -> usize {
        self.own_turns().count()
    }

    /// The turns in which the user has moved.
    pub(super) fn own_turns(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.turns.len() - 1).filter(|&index| self.turns[index].player() == self.user)
    }

    pub fn arena<'b>(&self, budget: &'b Budget) -> Result<Arena<'b>, Limit> {
        Arena::new(&self.systems[0], &self.systems[1], budget)
    }

    /// Keeps so many turns, goes on with `turn`, and plays for the machine. An error changes nothing.
    fn resume(&mut self, kept: usize, mut turn: Turn, budget: &Budget) -> Result<(), Limit> {
        let arena = self.arena(budget)?;
        let board = self.board(&arena);
        let mut turns = self.turns[..kept].to_vec();
        (self.options, self.winner) = loop {
            let is_repeated = matches!(turn, Turn::Attack { .. }) && turns.contains(&turn);
            let options = board.options(turn)?;
            let player = turn.player();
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

    /// The best option, counted from 0, and whether it wins against any play. `None` if the game
    /// is over.
    pub fn hint(&self, budget: &Budget) -> Result<Option<(usize, bool)>, Limit> {
        if self.winner.is_some() {
            return Ok(None);
        }
        let arena = self.arena(budget)?;
        let best = self.board(&arena).best(self.turn(), &self.options)?;
        Ok(Some((best, self.can_win(&arena, self.turn())?)))
    }

    /// Who can win from the start, against any play.
    pub fn favourite(&self, arena: &Arena) -> Result<Role, Limit> {
        Ok(if self.can_win(arena, self.turns[0])? { self.user } else { self.user.opponent() })
    }

    /// The move that gave a won game away, and how many of the user's moves ago it was.
    pub fn mistake(&self, arena: &Arena) -> Result<Option<(usize, [Turn; 2])>, Limit> {
        for (later, index) in self.own_turns().rev().enumerate() {
            let turns = [self.turns[index], self.turns[index + 1]];
            if self.can_win(arena, turns[0])? && !self.can_win(arena, turns[1])? {
                return Ok(Some((later + 1, turns)));
            }
        }
        Ok(None)
    }

    /// Whether the last turn has no move.
    pub fn is_stuck(&self, arena: &Arena) -> Result<bool, Limit> {
        Ok(self.board(arena).options(self.turn())?.is_empty())
    }

    fn can_win(&self, arena: &Arena, turn: Turn) -> Result<bool, Limit> {
        Ok((self.board(arena).score(turn)? == NEVER) == (self.user == Role::Defender))
    }

    fn board<'a>(&'a self, arena: &'a Arena<'a>) -> Board<'a> {
        Board { arena, ranking: &self.ranking }
    }
}
