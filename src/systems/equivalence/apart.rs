//! Which pairs of states the attacker wins, how soon, and with which move.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::{Arena, Pair, Quotient, facing};
use super::moves::{Move, Rules, Second, Steps};
use super::pairs::{Favour, PairGame, Pairs, Wanted};
use super::splits::Splits;
use super::{Relation, levels};
use crate::base::budget::Limit;
use crate::systems::lts::{Label, Side, State};

/// What the search for a difference between partial systems may cost.
const FREE_EFFORT: usize = 200_000;
const EFFORT_PER_TRANSITION: usize = 4;

enum Ranks {
    /// The least ranks.
    Levels(Splits),
    Pairs(Pairs),
}

/// The states of a pair are those of `arena`; in a simulation the first is the one to be simulated.
pub struct Apart<'a> {
    pub arena: &'a Arena<'a>,
    pub quotient: Quotient<'a>,
    pub rules: Rules,
    ranks: Ranks,
}

/// A move that the attacker wins with.
#[derive(Clone)]
pub struct Attack {
    pub pair: Pair,
    /// Who moves: `Left` is the first state of the pair.
    pub side: Side,
    pub steps: Steps,
    pub step: Move,
    /// All answers, in groups that fail in the same way.
    pub answers: Vec<Vec<Move>>,
}

impl<'a> Apart<'a> {
    /// Finds the quickest attack on `goal` if it can, else any.
    pub fn quickest(
        relation: Relation,
        rules: Rules,
        arena: &'a Arena<'a>,
        goal: Pair,
    ) -> Result<Self, Limit> {
        let quotient = arena.quotient(rules.steps.bisimulation())?;
        if rules.second == Second::Anything && arena.is_complete() {
            let classes = (quotient.class(goal.0), quotient.class(goal.1));
            if let Some(splits) = levels::refine(&quotient.arena, rules.steps, Some(classes))? {
                return Ok(Apart { arena, quotient, rules, ranks: Ranks::Levels(splits) });
            }
        }
        Apart::by_game(relation, rules, arena, quotient, goal, Favour::Defender)
    }

    /// Plays from `goal`, and from whatever else the relation asks of that pair.
    pub fn by_game(
        relation: Relation,
        rules: Rules,
        arena: &'a Arena<'a>,
        quotient: Quotient<'a>,
        (left, right): Pair,
        favour: Favour,
    ) -> Result<Self, Limit> {
        let is_rooted = relation.is_rooted();
        let steps = rules.steps.at_root();
        // For each first step that the root condition is about, where it and an answer lead.
        let mut after_first = Vec::new();
        for (own, other) in [(left, right), (right, left)].into_iter().filter(|_| is_rooted) {
            for label in arena.offers(own).filter(|it| steps == Steps::Strong || it.is_tau()) {
                after_first.push((own, label, arena.moves(steps, other, Some(label))?.0));
            }
        }
        let roots = std::iter::once((left, right))
            .chain((!relation.is_preorder()).then_some((right, left)))
            .chain(after_first.iter().flat_map(|(own, label, answers)| {
                let ends = arena.targets(*own, *label);
                ends.flat_map(move |end| answers.iter().map(move |answer| (end, answer.to)))
            }))
            .map(|(first, second)| (quotient.class(first), quotient.class(second)));
        let wanted = if is_rooted { Wanted::AllRoots } else { Wanted::AnyRoot };
        let pairs = PairGame { rules, favour, wanted, max_effort: max_effort(arena) };
        let ranks = Ranks::Pairs(pairs.run(&quotient.arena, roots)?);
        Ok(Apart { arena, quotient, rules, ranks })
    }

    /// False if the search gave up, so that pairs without a rank may still differ.
    pub fn is_settled(&self) -> bool {
        !matches!(&self.ranks, Ranks::Pairs(pairs) if !pairs.is_settled)
    }

    /// In how many moves the attacker is known to win.
    pub fn rank(&self, (first, second): Pair) -> Option<u32> {
        let first = self.quotient.class(first);
        let second = self.quotient.class(second);
        match &self.ranks {
            Ranks::Levels(splits) => splits.parted_in(first, second),
            Ranks::Pairs(pairs) => pairs.rank((first, second)),
        }
    }

    /// The same for states that no attack of at most `rank` moves tells apart.
    fn kind(&self, state: State, rank: u32) -> u32 {
        let class = self.quotient.class(state);
        match &self.ranks {
            Ranks::Levels(splits) => splits.block_after(class, rank),
            Ranks::Pairs(_) => class.0,
        }
    }

    /// After this answer, the pair that the attacker wins soonest, and its rank.
    pub fn exit(&self, attack: &Attack, answer: Move) -> Option<(u32, Pair)> {
        let exits = attack.steps.exits(attack.step, answer).map(|exit| facing(attack.side, exit));
        exits.filter_map(|exit| Some((self.rank(exit)?, exit))).min_by_key(|exit| exit.0)
    }

    /// A winning attack that leads to lower ranks, with the fewest kinds of answers.
    pub fn attack(&self, pair: Pair) -> Result<Option<Attack>, Limit> {
        let Some(rank) = self.rank(pair) else { return Ok(None) };
        self.best_attack(pair, self.rules.steps, rank - 1)
    }

    /// A first move that has no answer which the root condition allows.
    pub fn root_attack(&self, pair: Pair) -> Result<Option<Attack>, Limit> {
        let steps = self.rules.steps.at_root();
        let Some(mut best) = self.best_attack(pair, steps, u32::MAX)? else {
            return Ok(None);
        };
        while let Some(lower) = self.rank_after(&best).checked_sub(1)
            && let Some(better) = self.best_attack(pair, steps, lower)?
        {
            best = better;
        }
        Ok(Some(best))
    }

    /// How many more moves the attacker needs after the best answer.
    pub fn rank_after(&self, attack: &Attack) -> u32 {
        let exits = attack.answers.iter().filter_map(|same| self.exit(attack, same[0]));
        exits.map(|exit| exit.0).max().unwrap_or(0)
    }

    fn best_attack(
        &self,
        pair: Pair,
        steps: Steps,
        max_rank: u32,
    ) -> Result<Option<Attack>, Limit> {
        let mut best: Option<Attack> = None;
        for &side in self.rules.sides() {
            let (attacker, defender) = facing(side, pair);
            let kind = |one: Move| {
                let from = steps.is_branching().then(|| self.kind(one.from, max_rank));
                (from, one.label, self.kind(one.to, max_rank))
            };
            let (moves, is_open) = self.arena.moves(steps, defender, None)?;
            if is_open {
                continue;
            }
            let mut group_of = FxHashMap::default();
            let mut answers = FxHashMap::<Label, Vec<Vec<Move>>>::default();
            for answer in moves {
                let groups = answers.entry(answer.label).or_default();
                let group = *group_of.entry(kind(answer)).or_insert(groups.len());
                groups.resize(groups.len().max(group + 1), Vec::new());
                groups[group].push(answer);
            }
            // Silent steps alone, with no step after them, need only be answered in kind.
            let rests =
                |same: &Vec<Move>| Vec::from_iter(same.iter().copied().filter(|it| it.is_rest()));
            let silent = answers.get(&Label::TAU).into_iter().flatten();
            let rests: Vec<Vec<Move>> = silent.map(rests).filter(|same| !same.is_empty()).collect();
            let mut tried = FxHashSet::default();
            for step in self.arena.moves(steps, attacker, None)?.0 {
                self.arena.budget.tick()?;
                let groups = match answers.get(&step.label) {
                    _ if steps.is_branching() && step.is_rest() => &rests,
                    groups => groups.map_or(&[][..], Vec::as_slice),
                };
                let may_go_on = |to: State| {
                    steps.is_weak() && self.quotient.arena.is_open(self.quotient.class(to))
                };
                let attack = Attack { pair, side, steps, step, answers: Vec::new() };
                let fails = |same: &Vec<Move>| {
                    !may_go_on(same[0].to)
                        && self.exit(&attack, same[0]).is_some_and(|exit| exit.0 <= max_rank)
                };
                if best.as_ref().is_none_or(|best| groups.len() < best.answers.len())
                    && self.rules.allows(side, groups.len())
                    && !group_of.contains_key(&kind(step))
                    && tried.insert(kind(step))
                    && groups.iter().all(fails)
                {
                    best = Some(Attack { answers: groups.to_vec(), ..attack });
                }
            }
        }
        Ok(best)
    }
}

/// A partial system is explored further if no difference shows, so its search must not linger.
pub fn max_effort(arena: &Arena) -> usize {
    if arena.is_complete() {
        usize::MAX
    } else {
        FREE_EFFORT + EFFORT_PER_TRANSITION * arena.lts.transition_count()
    }
}
