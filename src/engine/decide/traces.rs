//! Whether a state has a trace, and by which path.

use std::rc::Rc;

use crate::base::budget::Budget;
use crate::engine::explore::OnDemand;
use crate::engine::explore::compositional::{Effort, End, Interest, Reduction};
use crate::engine::process::{Step, Term};
use crate::engine::{Decider, Explorer};
use crate::language::syntax::Outcome;
use crate::systems::equivalence::Explored;
use crate::systems::lts::{Edge, Goal, Label, Pursuit, State};

pub enum Followed {
    Path(Vec<Step>),
    /// After so many actions, only these can happen.
    Stuck(usize, Vec<Label>),
}

impl Decider<'_> {
    pub fn has_trace(&mut self, start: Term, trace: &[Label], goal: Goal) -> Outcome<bool> {
        let plainly = &mut |system: &mut OnDemand, budget: &Budget| {
            let start = system.start;
            Ok(Pursuit::of(system, start, trace, goal, budget)?.has_found())
        };
        self.explorer().ask_on_demand(start, plainly, |explorer, effort| {
            let found =
                in_parts(explorer, start, Interest::Trace(trace, goal), trace, goal, effort)?;
            Ok(found.map(|(_, pursuit)| pursuit.has_found()))
        })
    }

    /// The reason for the verdict of [`Decider::has_trace`].
    pub fn follow(&mut self, start: Term, trace: &[Label], goal: Goal) -> Outcome<Followed> {
        let plainly = &mut |system: &mut OnDemand, budget: &Budget| {
            follow_plainly(system, trace, goal, budget)
        };
        self.explorer().ask_on_demand(start, plainly, |explorer, effort| {
            follow_in_parts(explorer, start, trace, goal, effort)
        })
    }
}

pub(in crate::engine) fn follow_plainly(
    system: &mut OnDemand,
    trace: &[Label],
    goal: Goal,
    budget: &Budget,
) -> Outcome<Followed> {
    let start = system.start;
    let pursuit = Pursuit::of(&mut *system, start, trace, goal, budget)?;
    let Some(path) = pursuit.path() else {
        return Ok(Followed::Stuck(pursuit.furthest().0, pursuit.next_actions(system)?));
    };
    let step = |edge: Edge| Step { label: edge.label, target: system.term(edge.target) };
    Ok(Followed::Path(path.into_iter().map(step).collect()))
}

/// A pursuit in the reduced network; `None` if this effort does not reduce it.
fn in_parts(
    explorer: &mut Explorer,
    start: Term,
    mut interest: Interest,
    trace: &[Label],
    goal: Goal,
    effort: &mut Effort,
) -> Outcome<Option<(Rc<Reduction>, Pursuit)>> {
    let Some(reduction) = explorer.reduction(start, &mut interest, effort)? else {
        return Ok(None);
    };
    let system = Explored(reduction.lts());
    let pursuit = Pursuit::of(system, State::INITIAL, trace, goal, &explorer.budget)?;
    Ok(Some((reduction, pursuit)))
}

pub(in crate::engine) fn follow_in_parts(
    explorer: &mut Explorer,
    start: Term,
    trace: &[Label],
    goal: Goal,
    effort: &mut Effort,
) -> Outcome<Option<Followed>> {
    let interest = Interest::Trace(trace, goal);
    let Some((reduction, pursuit)) = in_parts(explorer, start, interest, trace, goal, effort)?
    else {
        return Ok(None);
    };
    if let Some(path) = pursuit.path() {
        let end = if goal == Goal::FinalState { End::Terminated } else { End::Anywhere };
        return Ok(reduction.lift(explorer, &path, end)?.map(|run| Followed::Path(run.steps)));
    }
    // That reduction has none of the other actions. In this one no state is final, so the pursuit
    // goes through all that the possible part of the trace leads to.
    let done = &trace[..pursuit.furthest().0];
    let interest = Interest::Trace(done, Goal::AllStates);
    let Some((reduction, pursuit)) =
        in_parts(explorer, start, interest, done, Goal::FinalState, effort)?
    else {
        return Ok(None);
    };
    let mut possible = pursuit.next_actions(Explored(reduction.lts()))?;
    possible.sort_by_cached_key(|&label| explorer.actions.value(label));
    Ok(Some(Followed::Stuck(done.len(), possible)))
}
