//! Processes that can repeat some actions for ever, and reach a new state each time.

use rustc_hash::FxHashSet;

use super::check::overflow;
use super::search::{Growth, Place, Survey};
use super::{
    Form, Halt, Head, Machine, Reasoned, Shape, Split, Substitution, Variable, if_possible,
};
use crate::engine::process::{FxIndexSet, Operator};

/// Of the actions that are repeated.
const MAX_CYCLE: usize = 24;
/// Of the states that some actions lead to.
const MAX_FOLLOWED: usize = 16;
/// Of the places that are tried.
const MAX_PEAKS: usize = 6;
/// How often the first rounds are set aside, to be followed one by one, because of a condition.
const MAX_SHIFTS: usize = 3;

/// `prefix` leads to the instance of `state` for 0, and `cycle` from that for n to that for n + 1.
///
/// The variable occurs in `state`, so the instances grow without bound. Shapes tell no two terms
/// apart more often than finitely many calls can explain, so the engine's states are infinitely many
/// too.
#[derive(Debug, Clone)]
pub struct Pump {
    pub prefix: Vec<Shape>,
    pub cycle: Vec<Shape>,
    pub state: Shape,
}

fn rounds() -> Variable {
    Variable::free(0, 1)
}

/// The parts of a network that are no networks themselves.
fn components(process: &Shape) -> Vec<&Shape> {
    match process.form() {
        Form::Bag(..) | Form::Compound(Head::Operator(Operator::Relabel(_)), _) => {
            process.form().parts().into_iter().flat_map(components).collect()
        }
        _ => vec![process],
    }
}

/// What a short exploration shows.
#[derive(Default)]
pub struct Outlook {
    pub pump: Option<Pump>,
    pub growing: FxHashSet<Place>,
}

impl Outlook {
    /// A network is explored only if one of its parts pumps.
    pub fn of(machine: &mut Machine, start: &Shape) -> Reasoned<Outlook> {
        let mut outlook = Outlook::default();
        let parts = components(start);
        if matches!(start.head(), Some(Head::Opaque(_))) {
            return Ok(outlook);
        } else if parts != [start] {
            let mut may_pump = false;
            for part in parts {
                let Outlook { pump, growing } = Outlook::of(machine, part)?;
                may_pump |= pump.is_some();
                outlook.growing.extend(growing);
            }
            if !may_pump {
                return Ok(outlook);
            }
        }
        let survey = Survey::of(machine, start)?;
        for &peak in survey.peaks.iter().take(MAX_PEAKS) {
            if outlook.pump.is_none() {
                outlook.pump = Pump::along(machine, &survey, &survey.trail(peak))?;
            }
        }
        outlook.growing.extend(survey.growing);
        Ok(outlook)
    }
}

impl Pump {
    /// Tries stretches of a trail: the short ones first, at its start and at its end.
    fn along(machine: &mut Machine, survey: &Survey, trail: &[usize]) -> Reasoned<Option<Pump>> {
        let growth = Growth { variable: rounds(), growing: &survey.growing };
        let actions = |from: usize, to: usize| {
            Vec::from_iter(
                trail[from + 1..=to].iter().map(|&it| survey.arrivals[it].action.clone()),
            )
        };
        for length in 1..trail.len().min(MAX_CYCLE + 1) {
            let last = trail.len() - 1 - length;
            for from in FxIndexSet::from_iter([0, 1.min(last), last.saturating_sub(1), last]) {
                let [before, after] = [from, from + length].map(|it| &survey.states[trail[it]]);
                machine.spend(after.size())?;
                for state in growth.guesses(before, after) {
                    let prefix = actions(0, from);
                    let pump = Pump { prefix, cycle: actions(from, from + length), state };
                    if let Some(Some(pump)) = if_possible(pump.confirmed(machine, before))? {
                        return Ok(Some(pump));
                    }
                }
            }
        }
        Ok(None)
    }

    /// The check. `reached` is where the prefix leads.
    fn confirmed(self, machine: &mut Machine, reached: &Shape) -> Reasoned<Option<Pump>> {
        let first = self.state.clone();
        let shifted = |amount: i64| Substitution::shift(rounds(), amount).apply(&first);
        let instance = |number: i64| Substitution::all(&first, number).apply(&first);
        overflow::admit_state(&first)?;
        if first.is_ground() || instance(0)? != *reached {
            return Ok(None);
        }
        let mut skipped = 0;
        for _ in 0..=MAX_SHIFTS {
            match self.leads(machine, &shifted(skipped)?, &shifted(skipped + 1)?) {
                Err(Halt::Split(Split::Below(_, bound))) => skipped += bound,
                Err(Halt::Split(Split::Front(_) | Split::Back(_))) => skipped += 1,
                Ok(true) => {
                    for round in 0..skipped {
                        if !self.leads(machine, &instance(round)?, &instance(round + 1)?)? {
                            return Ok(None);
                        }
                    }
                    return Ok(Some(self));
                }
                outcome => return outcome.map(|_| None),
            }
        }
        Ok(None)
    }

    /// Whether the cycle leads from one shape to the other, for all values. The data of an action
    /// may change from round to round.
    fn leads(&self, machine: &mut Machine, from: &Shape, to: &Shape) -> Reasoned<bool> {
        let mut states = FxIndexSet::from_iter([from.clone()]);
        for action in &self.cycle {
            let mut next = FxIndexSet::default();
            for state in states.iter().take(MAX_FOLLOWED) {
                for step in machine.steps(state)?.iter() {
                    let is_varying = !from.is_ground() && !step.action.is_ground();
                    let is_alike = step.action.head() == action.head();
                    if step.action == *action || is_alike && (is_varying || from.is_ground()) {
                        overflow::admit_step(state, &step.target)?;
                        next.insert(step.target.clone());
                    }
                }
            }
            states = next;
        }
        Ok(states.contains(to))
    }
}
