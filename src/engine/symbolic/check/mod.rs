//! The checker, which has the last word on every infinite relation and invariant.
//!
//! It is given families: shapes of pairs, or of states. Let R be the set of all their instances,
//! with (√, √). It accepts only if the start is in R and every member of R meets the clauses of
//! the claim, and this is why:
//!
//! 1. Each family is split into cases that cover all its instances ([`Split::cases`]), until the
//!    moves of each case are known. These are the moves of every instance, and no instance meets an
//!    error (see `semantics`) or an overflow (see [`overflow`]). Termination counts as a move.
//! 2. For each move it finds an answer among the moves of the other side, with the same action, such
//!    that every pair which the definition then asks for is an instance of a family, whatever values
//!    the variables have. It may split further first. Nothing is concluded from samples: they only
//!    serve to refute.
//! 3. For branching bisimilarity a move may also be passed on: the other side takes a silent step
//!    to a lighter state with which the pair is still in R. That pair is checked too and weights are
//!    natural numbers, so by induction some silent steps lead to an answer.
//! 4. Shapes identify some strongly bisimilar terms, and so does unfolding. A bisimulation up to
//!    strong bisimilarity relates bisimilar states only, in the strong and the branching case alike.
//!
//! Each target of a move is again in R, so R covers all reachable states.

mod families;
pub mod overflow;

use super::semantics::Move;
use super::substitution::samples;
use super::{Halt, Machine, Obstacle, Reasoned, Shape, Split, Substitution, if_possible};
use crate::engine::process::FxIndexSet;
use crate::systems::lts::Side;

pub use families::{Families, Membership};

/// Of the states that silent steps lead to, in the search for one answer.
const MAX_SILENT: usize = 200;
/// Of further splits for one move.
const MAX_SPLITS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Claim {
    Strong,
    Branching,
    Rooted,
    /// Its members are states, not pairs.
    DeadlockFree,
}

/// Something that goes wrong for a member without variables.
#[derive(Debug, Clone)]
pub enum Flaw {
    StartMissing { is_certain: bool },
    Deadlock,
    Gap(Gap),
}

#[derive(Debug, Clone)]
pub struct Gap {
    pub duty: Duty,
    /// For each way to answer, the members that it lacks.
    pub needs: Vec<Vec<Shape>>,
    /// Whether every way was tried, and each lacks a member for sure.
    pub is_certain: bool,
    /// Cases that would show more ways.
    wanted: Option<Split>,
}

/// A move that must be answered.
#[derive(Debug, Clone)]
pub struct Duty {
    /// `Rooted` stands for the root condition.
    pub claim: Claim,
    pub member: Shape,
    pub side: Side,
    pub step: Move,
}

impl Claim {
    /// The states of a member.
    pub fn states(self, member: &Shape) -> &[Shape] {
        if self == Claim::DeadlockFree { std::slice::from_ref(member) } else { member.parts() }
    }

    /// What holds of the members after the start.
    pub fn later(self) -> Claim {
        if self == Claim::Rooted { Claim::Branching } else { self }
    }

    /// `None` if the member is a deadlock and must not be.
    pub fn duties(self, machine: &mut Machine, member: &Shape) -> Reasoned<Option<Vec<Duty>>> {
        let mut duties = Vec::new();
        for (state, side) in self.states(member).iter().zip([Side::Left, Side::Right]) {
            for step in machine.moves(state)?.iter() {
                duties.push(Duty { claim: self, member: member.clone(), side, step: step.clone() });
            }
        }
        Ok(Some(duties).filter(|duties| self != Claim::DeadlockFree || !duties.is_empty()))
    }
}

impl Duty {
    fn own(&self) -> &Shape {
        &self.claim.states(&self.member)[self.side as usize]
    }

    fn other(&self) -> &Shape {
        &self.member.parts()[self.side.other() as usize]
    }

    fn pair(&self, own: &Shape, other: &Shape) -> Shape {
        let mut parts = vec![own.clone(), other.clone()];
        parts.rotate_left(self.side as usize);
        Shape::tuple(parts)
    }

    fn instance(&self, values: &Substitution) -> Reasoned<Duty> {
        let action = values.apply(&self.step.action)?;
        let step = Move { action, target: values.apply(&self.step.target)? };
        Ok(Duty { member: values.apply(&self.member)?, step, ..*self })
    }

    /// Offers `accept` each way to answer that the definition allows, as the members that it needs,
    /// until one is taken. `TooLarge` and `Split` mean that there may be more.
    pub fn is_answered(
        &self,
        machine: &mut Machine,
        mut accept: impl FnMut(&mut Machine, Vec<Shape>) -> Reasoned<bool>,
    ) -> Reasoned<bool> {
        let Move { action, target } = &self.step;
        if self.claim == Claim::DeadlockFree {
            return accept(machine, vec![target.clone()]);
        }
        let is_branching = self.claim == Claim::Branching;
        if is_branching
            && action.is_tau()
            && accept(machine, vec![self.pair(target, self.other())])?
        {
            return Ok(true);
        }
        let mut reached = FxIndexSet::from_iter([self.other().clone()]);
        let mut failure = Ok(false);
        for index in 0..MAX_SILENT {
            let Some(state) = reached.get_index(index).cloned() else { return failure };
            let moves = match machine.moves(&state) {
                Err(Halt::Split(split)) => {
                    failure = failure.and(Err(split.into()));
                    continue;
                }
                moves => moves?,
            };
            for answer in moves.iter() {
                if answer.action == *action {
                    let before = (index > 0).then(|| self.pair(self.own(), &state));
                    let after = self.pair(target, &answer.target);
                    if accept(machine, before.into_iter().chain([after]).collect())? {
                        return Ok(true);
                    }
                }
                if is_branching && answer.action.is_tau() {
                    reached.insert(answer.target.clone());
                }
            }
        }
        failure.and(Err(Obstacle::TooLarge.into()))
    }
}

pub struct Checker {
    claim: Claim,
    families: Families,
    naming: Naming,
}

/// Whether a name is the same state as its right-hand side.
enum Naming {
    Distinct,
    /// With the families unfolded.
    Same(Families),
    /// It is, but the families cannot be unfolded, so no pair is known to be missing.
    Unsettled,
}

impl Checker {
    pub fn new(claim: Claim, families: &[Shape]) -> Reasoned<Checker> {
        let ends = match claim {
            Claim::DeadlockFree => Shape::done(),
            _ => Shape::tuple(vec![Shape::done(); 2]),
        };
        Ok(Checker {
            claim,
            families: Families::of(families.iter().chain([&ends]))?,
            naming: Naming::Distinct,
        })
    }

    pub fn up_to_unfolding(
        machine: &mut Machine,
        claim: Claim,
        all: &[Shape],
    ) -> Reasoned<Checker> {
        let mut unfolded = Vec::new();
        for family in all {
            let cases = machine.by_cases(family, unfolded_pair)?;
            unfolded.extend(cases.into_iter().map(|(_, pair)| pair));
        }
        unfolded.push(Shape::tuple(vec![Shape::done(); 2]));
        Ok(Checker { naming: Naming::Same(Families::of(&unfolded)?), ..Checker::new(claim, all)? })
    }

    pub fn without_unfolding(claim: Claim, families: &[Shape]) -> Reasoned<Checker> {
        Ok(Checker { naming: Naming::Unsettled, ..Checker::new(claim, families)? })
    }

    /// `None` if the claim holds of `start`. `families` must be those that this checker was made of.
    pub fn flaw(
        &self,
        machine: &mut Machine,
        start: &Shape,
        families: &[Shape],
    ) -> Reasoned<Option<Flaw>> {
        match self.membership(machine, start)? {
            Membership::Shown => {}
            other => {
                return Ok(Some(Flaw::StartMissing { is_certain: other == Membership::Refuted }));
            }
        }
        let mut outcome = Ok(None);
        let at_root = (self.claim == Claim::Rooted).then_some((Claim::Rooted, start));
        for (claim, family) in families.iter().map(|it| (self.claim.later(), it)).chain(at_root) {
            match self.flaw_in(machine, claim, family) {
                Ok(None) => {}
                Err(Halt::Stuck(obstacle)) => outcome = outcome.and(Err(obstacle.into())),
                settled => return settled,
            }
        }
        outcome
    }

    /// `None` if every instance of the family meets the clauses. Of several gaps it gives a light
    /// one, which is the easiest to read and to learn from.
    pub fn flaw_in(
        &self,
        machine: &mut Machine,
        claim: Claim,
        family: &Shape,
    ) -> Reasoned<Option<Flaw>> {
        let mut doubt = Ok(());
        let mut lightest: Option<Gap> = None;
        let cases = machine.by_cases(family, |machine, case| claim.duties(machine, case))?;
        for (case, duties) in cases {
            let Some(duties) = duties else { return Ok(Some(Flaw::Deadlock)) };
            doubt = doubt.and(overflow::admit_state(&case));
            for duty in duties {
                let is_lighter = |member: &Shape| {
                    lightest
                        .as_ref()
                        .is_none_or(|it| member.least_weight() < it.duty.member.least_weight())
                };
                if !is_lighter(&case) {
                    break;
                }
                match self.gap(machine, &duty, MAX_SPLITS) {
                    Ok(None) => {
                        doubt = doubt.and(overflow::admit_step(duty.own(), &duty.step.target))
                    }
                    Ok(Some(gap)) if is_lighter(&gap.duty.member) => lightest = Some(gap),
                    Ok(Some(_)) => {}
                    Err(Halt::Stuck(obstacle)) => doubt = doubt.and(Err(obstacle.into())),
                    Err(halt) => return Err(halt),
                }
            }
        }
        lightest.map_or(doubt.map(|()| None), |gap| Ok(Some(Flaw::Gap(gap))))
    }

    /// `None` if the duty is met for all values; else an instance for which it is not.
    fn gap(&self, machine: &mut Machine, duty: &Duty, splits: usize) -> Reasoned<Option<Gap>> {
        let Some(gap) = self.attempt(machine, duty)? else { return Ok(None) };
        if duty.member.is_ground() {
            return Ok(Some(gap));
        }
        for values in samples(&duty.member) {
            if let Some(gap) = self.attempt(machine, &duty.instance(&values)?)? {
                return Ok(Some(gap));
            }
        }
        let guesses = duty.member.variables().into_iter().flat_map(|variable| match variable {
            number if number.is_number() => [Split::Below(number, 1), Split::Remainder(number, 2)],
            sequence => [Split::Front(sequence), Split::Back(sequence)],
        });
        let tries = gap.wanted.map(|split| (split, 1)).into_iter().chain(guesses.map(|it| (it, 2)));
        'splits: for (split, cost) in tries.filter(|&(_, cost)| cost <= splits) {
            for values in split.cases() {
                match self.gap(machine, &duty.instance(&values)?, splits - cost) {
                    Ok(None) => {}
                    Err(Halt::Stuck(_)) => continue 'splits,
                    settled => return settled,
                }
            }
            return Ok(None);
        }
        Err(Obstacle::Undecided.into())
    }

    /// `None` if one answer does for all values.
    fn attempt(&self, machine: &mut Machine, duty: &Duty) -> Reasoned<Option<Gap>> {
        let mut gap = Gap { duty: duty.clone(), needs: Vec::new(), is_certain: true, wanted: None };
        let is_answered = duty.is_answered(machine, |machine, needs| {
            let mut lacking = Vec::new();
            for need in needs {
                match self.membership(machine, &need) {
                    Ok(Membership::Shown) => continue,
                    Ok(membership) => gap.is_certain &= membership == Membership::Refuted,
                    Err(Halt::Split(split)) => gap.wanted = gap.wanted.or(Some(split)),
                    Err(halt) => return Err(halt),
                }
                lacking.push(need);
            }
            let is_met = lacking.is_empty();
            gap.needs.push(lacking);
            Ok(is_met)
        });
        match is_answered {
            Ok(true) => return Ok(None),
            Ok(false) => {}
            Err(Halt::Split(split)) => gap.wanted = gap.wanted.or(Some(split)),
            Err(Halt::Stuck(Obstacle::TooLarge)) => gap.is_certain = false,
            Err(halt) => return Err(halt),
        }
        // Where every way was tried, passing the move on would only move the gap.
        let may_pass_on =
            duty.claim == Claim::Branching && !(duty.member.is_ground() && gap.is_certain);
        let is_passed_on = may_pass_on && if_possible(self.passes_on(machine, duty))? == Some(true);
        Ok((!is_passed_on).then_some(gap))
    }

    /// Point 3 of the argument above. Unfolding could change a weight, so it is not used here.
    fn passes_on(&self, machine: &mut Machine, duty: &Duty) -> Reasoned<bool> {
        let weight = duty.other().weight()?;
        for step in machine.moves(duty.other())?.iter().filter(|step| step.action.is_tau()) {
            let loss = weight.minus(&step.target.weight()?)?;
            if loss.offset(-1)?.is_always_natural()
                && self.families.contains(machine, &duty.pair(duty.own(), &step.target))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn membership(&self, machine: &mut Machine, member: &Shape) -> Reasoned<Membership> {
        match (self.families.membership(machine, member)?, &self.naming) {
            (Membership::Refuted, Naming::Unsettled) => Ok(Membership::Open),
            (Membership::Refuted | Membership::Open, Naming::Same(unfolded)) => {
                let pair = unfolded_pair(machine, member)?;
                unfolded.membership(machine, &pair)
            }
            (membership, _) => Ok(membership),
        }
    }
}

fn unfolded_pair(machine: &mut Machine, pair: &Shape) -> Reasoned<Shape> {
    let sides = pair.parts().iter().map(|state| machine.unfolded(state));
    Ok(Shape::tuple(sides.collect::<Reasoned<_>>()?))
}
