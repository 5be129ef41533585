//! A game on pairs of states, solved on the fly. It serves the simulations, and the bisimulations
//! of partial systems, where "not known to differ" is no equivalence and partitions are of no use.
//!
//! Every attack rests on one answer, and moves on to the next only when that one is lost. So a
//! defender who guesses well meets few pairs.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::arena::{Arena, Pair, facing};
use super::moves::{Move, Rules, Second, Steps};
use crate::base::budget::Limit;
use crate::systems::lts::{Label, Side, State};

const NONE: u32 = u32::MAX;
/// A longer list of answers is remembered.
const FEW_ANSWERS: usize = 8;
/// Among so many answers, one that merely copies the attack is looked for.
const COPIES_SOUGHT: usize = 64;

/// Who gets the benefit of the doubt at the frontier.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Favour {
    /// A difference that is found is real.
    Defender,
    /// If no difference is found, there is none.
    Attacker,
}

/// What the attacker must win for the search to end early.
#[derive(Clone, Copy)]
pub enum Wanted {
    AnyRoot,
    AllRoots,
}

#[derive(Clone, Copy)]
pub struct PairGame {
    pub rules: Rules,
    pub favour: Favour,
    pub wanted: Wanted,
    /// In answers looked at.
    pub max_effort: usize,
}

/// The pairs that the attacker is known to win.
pub struct Pairs {
    pairs: IndexSet<Pair, FxBuildHasher>,
    /// In how many moves the attacker wins, or [`NONE`].
    ranks: Vec<u32>,
    is_symmetric: bool,
    /// False if the search gave up.
    pub is_settled: bool,
}

impl Pairs {
    fn normal(&self, (first, second): Pair) -> Pair {
        if self.is_symmetric && second < first { (second, first) } else { (first, second) }
    }

    pub fn rank(&self, pair: Pair) -> Option<u32> {
        let rank = self.ranks[self.pairs.get_index_of(&self.normal(pair))?];
        (rank != NONE).then_some(rank)
    }
}

/// An attack on a pair, and how far the search for an answer has come.
#[derive(Clone, Copy)]
struct Duty {
    pair: u32,
    side: Side,
    attack: Move,
    answer: u32,
    /// The highest rank among the lost answers.
    rank: u32,
}

/// A duty that rested on a pair with this answer; a link in that pair's list.
struct Watch {
    duty: u32,
    answer: u32,
    next: u32,
}

struct Solver<'a> {
    arena: &'a Arena<'a>,
    game: PairGame,
    found: Pairs,
    duties: Vec<Duty>,
    watches: Vec<Watch>,
    first_watch: Vec<u32>,
    newly_lost: Vec<u32>,
    answers: FxHashMap<(State, Label), Option<Rc<[Move]>>>,
    effort: usize,
}

impl PairGame {
    pub fn run(self, arena: &Arena, roots: impl IntoIterator<Item = Pair>) -> Result<Pairs, Limit> {
        let is_symmetric = self.rules.second == Second::Anything;
        let found =
            Pairs { pairs: IndexSet::default(), ranks: Vec::new(), is_symmetric, is_settled: true };
        let mut solver = Solver {
            arena,
            game: self,
            found,
            duties: Vec::new(),
            watches: Vec::new(),
            first_watch: Vec::new(),
            newly_lost: Vec::new(),
            answers: FxHashMap::default(),
            effort: 0,
        };
        for root in roots.into_iter().take(arena.budget.max_states) {
            solver.intern(root);
        }
        let root_count = solver.found.pairs.len();
        let mut wanted = match self.wanted {
            Wanted::AnyRoot => 1,
            Wanted::AllRoots => root_count,
        };
        let mut expanded = 0;
        while expanded < solver.found.pairs.len() && wanted > 0 {
            if solver.effort > self.max_effort
                || solver.found.pairs.len() >= arena.budget.max_states
            {
                solver.found.is_settled = false;
                break;
            }
            solver.expand(expanded)?;
            expanded += 1;
            while let Some(lost) = solver.newly_lost.pop() {
                wanted = wanted.saturating_sub(usize::from((lost as usize) < root_count));
                solver.wake_watchers(lost)?;
            }
        }
        Ok(solver.found)
    }
}

impl Solver<'_> {
    fn intern(&mut self, pair: Pair) -> usize {
        let (index, is_new) = self.found.pairs.insert_full(self.found.normal(pair));
        if is_new {
            self.found.ranks.push(NONE);
            self.first_watch.push(NONE);
        }
        index
    }

    fn lose(&mut self, pair: usize, rank: u32) {
        self.found.ranks[pair] = rank;
        self.newly_lost.push(pair as u32);
    }

    /// `None` if the frontier may hold an answer and the defender is favoured.
    fn answers(&mut self, state: State, label: Label) -> Result<Option<Rc<[Move]>>, Limit> {
        if let Some(known) = self.answers.get(&(state, label)) {
            return Ok(known.clone());
        }
        let steps = self.game.rules.steps;
        let (moves, is_open) = self.arena.moves(steps, state, Some(label))?;
        self.effort += moves.len();
        let is_costly = steps != Steps::Strong && self.arena.can(state, Label::TAU)
            || moves.len() > FEW_ANSWERS;
        let answers = (!is_open || self.game.favour == Favour::Attacker).then(|| Rc::from(moves));
        if is_costly {
            self.answers.insert((state, label), answers.clone());
        }
        Ok(answers)
    }

    fn expand(&mut self, index: usize) -> Result<(), Limit> {
        let arena = self.arena;
        let pair = self.found.pairs[index];
        let PairGame { rules, favour, .. } = self.game;
        if pair.0 == pair.1 {
            return Ok(());
        }
        let mut attacks = Vec::new();
        for &side in rules.sides() {
            let (attacker, defender) = facing(side, pair);
            let mut is_lost = favour == Favour::Attacker && arena.is_open(attacker);
            for attack in arena.single_moves(rules.steps, attacker) {
                arena.budget.tick()?;
                let Some(answers) = self.answers(defender, attack.label)? else { continue };
                is_lost |= answers.is_empty();
                if rules.allows(side, answers.len()) {
                    let duty = Duty { pair: index as u32, side, attack, answer: 0, rank: 0 };
                    attacks.push((duty, answers));
                }
            }
            if is_lost {
                self.lose(index, 1);
                return Ok(());
            }
        }
        for (duty, answers) in attacks {
            let is_copied = |&answer: &Move| {
                let mut exits = rules.steps.exits(duty.attack, answer);
                exits.all(|(a, b)| a == b || (a, b) == facing(duty.side, pair))
            };
            if !answers.iter().take(COPIES_SOUGHT).any(is_copied) {
                self.duties.push(duty);
                self.find_answer(self.duties.len() - 1, &answers)?;
            }
        }
        Ok(())
    }

    /// Rests the duty on its first answer that is not lost, or loses its pair.
    fn find_answer(&mut self, index: usize, answers: &[Move]) -> Result<(), Limit> {
        let mut duty = self.duties[index];
        if self.found.ranks[duty.pair as usize] != NONE {
            return Ok(());
        }
        while let Some(&answer) = answers.get(duty.answer as usize) {
            self.arena.budget.tick()?;
            self.effort += 1;
            let exits = self.game.rules.steps.exits(duty.attack, answer);
            let exits = exits.map(|exit| facing(duty.side, exit));
            let Some(rank) = exits.clone().filter_map(|exit| self.found.rank(exit)).min() else {
                for exit in exits {
                    let exit = self.intern(exit);
                    let next =
                        std::mem::replace(&mut self.first_watch[exit], self.watches.len() as u32);
                    self.watches.push(Watch { duty: index as u32, answer: duty.answer, next });
                }
                self.duties[index] = duty;
                return Ok(());
            };
            duty.rank = duty.rank.max(rank);
            duty.answer += 1;
        }
        self.lose(duty.pair as usize, duty.rank + 1);
        Ok(())
    }

    fn wake_watchers(&mut self, lost: u32) -> Result<(), Limit> {
        let mut link = self.first_watch[lost as usize];
        while let Some(&Watch { duty: index, answer, next }) = self.watches.get(link as usize) {
            let duty = self.duties[index as usize];
            let defender = facing(duty.side, self.found.pairs[duty.pair as usize]).1;
            if duty.answer == answer
                && let Some(answers) = self.answers(defender, duty.attack.label)?
            {
                self.find_answer(index as usize, &answers)?;
            }
            link = next;
        }
        Ok(())
    }
}
