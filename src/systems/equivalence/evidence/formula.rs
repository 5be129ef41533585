//! A formula that tells two states apart: as deep as the attack, and with no conjunct to spare.

use std::slice::from_ref;

use rustc_hash::FxHashSet;

use super::claim::{Certainty, Claim, Judge, Sense};
use crate::base::budget::{Limit, deeper};
use crate::systems::equivalence::apart::{Apart, Attack};
use crate::systems::equivalence::arena::facing;
use crate::systems::equivalence::moves::{DIVERGE, Move, Steps};
use crate::systems::logic::Formula;
use crate::systems::lts::{Label, Side, Silent, State};

/// A formula with more moves in it is not built.
const MAX_MOVES: usize = 500;
/// After looking at this many states, the search for needless conjuncts ends.
const MAX_PRUNING_EFFORT: usize = 20_000_000;

/// What the two systems are to the user.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operands {
    Given,
    /// They stand for larger ones that may have more silent steps; a formula must fit those too.
    Reduced,
}

/// True of one state of the attacked pair, `Left` for the first, and false of the other. `None` if it
/// would be too large.
pub fn distinguishing(
    apart: &Apart,
    attack: &Attack,
    true_of: Side,
    operands: Operands,
) -> Result<Option<Formula<Label>>, Limit> {
    let mut builder = Builder { apart, judge: Judge::new(&apart.quotient.arena), size: 0 };
    if apart.rank_after(attack) as usize >= MAX_MOVES {
        return Ok(None);
    }
    let Some(mut claim) = builder.claim(attack)? else { return Ok(None) };
    let max_effort = builder.judge.effort.get() + MAX_PRUNING_EFFORT;
    // Dropping one conjunct can make an earlier one needless, so go round until none goes.
    let mut index = 0;
    let mut has_dropped = false;
    while builder.judge.effort.get() < max_effort {
        let mut smaller = claim.clone();
        if drop_part(&mut smaller, &mut index.clone()) {
            if builder.tells_apart(&smaller, attack)? {
                (claim, has_dropped) = (smaller, true)
            } else {
                index += 1
            }
        } else if std::mem::take(&mut has_dropped) {
            index = 0;
        } else {
            break;
        }
    }
    let has_tau = apart.arena.lts.states().any(|state| apart.arena.can(state, Label::TAU));
    let may_have_tau = has_tau || operands == Operands::Reduced || !apart.arena.is_complete();
    let silent = if may_have_tau { Silent::Skipped } else { Silent::Counted };
    let sense = if true_of == Side::Left { Sense::AsItIs } else { Sense::Opposite };
    Ok(Some(claim.formula(sense, silent)))
}

/// Removes the conjunct that comes after `skip` others, outer ones first. False if there is none.
fn drop_part(claim: &mut Claim, skip: &mut usize) -> bool {
    // In `<tau*>(F and <a>G)` the step is a conjunct too.
    if !claim.before.is_empty() {
        if *skip == 0 {
            (claim.steps, claim.label, claim.after) =
                (Steps::Weak, Label::TAU, std::mem::take(&mut claim.before));
            return true;
        }
        *skip -= 1;
    }
    [&mut claim.before, &mut claim.after].into_iter().any(|parts| {
        (0..parts.len()).any(|index| {
            if *skip == 0 {
                parts.remove(index);
                return true;
            }
            *skip -= 1;
            deeper(|| drop_part(&mut parts[index], skip))
        })
    })
}

struct Builder<'a> {
    apart: &'a Apart<'a>,
    judge: Judge<'a>,
    size: usize,
}

impl Builder<'_> {
    /// The attacker's move, with a conjunct for each answer that the earlier conjuncts let pass.
    fn claim(&mut self, attack: &Attack) -> Result<Option<Claim>, Limit> {
        let apart = self.apart;
        let &Attack { side, steps, step, .. } = attack;
        self.size += 1;
        let is_denied = side == Side::Right;
        let steps = if steps.is_weak() || steps.is_branching() && step.is_rest() {
            Steps::Weak
        } else {
            steps
        };
        let mut claim =
            Claim { is_denied, steps, label: step.label, before: Vec::new(), after: Vec::new() };
        let exit = |same: &Vec<Move>| Some((apart.exit(attack, same[0])?, same[0]));
        let mut left: Vec<_> = attack.answers.iter().rev().filter_map(exit).collect();
        // The hardest answer first: what defeats it often defeats the others.
        left.sort_by_key(|((rank, _), _)| *rank);
        while let Some(((_, exit), answer)) = left.pop() {
            let Some(next) = apart.attack(exit)?.filter(|_| self.size < MAX_MOVES) else {
                return Ok(None);
            };
            let Some(mut part) = deeper(|| self.claim(&next))? else { return Ok(None) };
            part.is_denied ^= is_denied;
            let is_after = step.label != DIVERGE && facing(side, exit) == (step.to, answer.to);
            let place =
                |answer: Move| apart.quotient.class(if is_after { answer.to } else { answer.from });
            let places = left.iter().map(|&(_, answer)| place(answer)).collect();
            let passing = self.judge.select(from_ref(&part), places, Certainty::Possibly)?;
            let passing = FxHashSet::from_iter(passing);
            left.retain(|&(_, answer)| passing.contains(&place(answer)));
            if is_after { claim.after.push(part) } else { claim.before.push(part) }
        }
        if attack.steps == Steps::WeakRoot && step.label.is_tau() {
            // One τ, and then any number of them.
            let after = vec![Claim { is_denied: false, ..claim }];
            claim = Claim { steps: Steps::Strong, before: Vec::new(), after, ..claim };
        }
        Ok(Some(claim))
    }

    fn tells_apart(&self, claim: &Claim, attack: &Attack) -> Result<bool, Limit> {
        let arena = self.apart.arena;
        let quotient = &self.apart.quotient;
        let holds = |state: State, certainty: Certainty| {
            if claim.steps != Steps::Strong {
                let class = vec![quotient.class(state)];
                return Ok(!self.judge.select(from_ref(claim), class, certainty)?.is_empty());
            }
            // The root condition looks at first steps, which the quotient may have lost.
            let certainty = certainty.of_move(claim);
            let targets =
                arena.targets(state, claim.label).map(|target| quotient.class(target)).collect();
            let is_able = certainty == Certainty::Possibly && arena.is_open(state)
                || !self.judge.select(&claim.after, targets, certainty)?.is_empty();
            Ok(is_able != claim.is_denied)
        };
        Ok(holds(attack.pair.0, Certainty::Surely)? && !holds(attack.pair.1, Certainty::Possibly)?)
    }
}
