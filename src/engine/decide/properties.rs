//! Whether a state has a property.

use super::search::{Means, Searched, Target};
use crate::engine::explore::compositional::{Effort, Interest};
use crate::engine::process::{Step, Term};
use crate::engine::{Decider, Explorer, Space};
use crate::language::syntax::Outcome;
use crate::systems::equivalence::{Flaw, Property};

impl Decider<'_> {
    pub fn has(&mut self, property: Property, start: Term) -> Outcome<bool> {
        let plainly = |explorer: &mut Explorer, space: &Space| match property
            .holds(&space.lts, &explorer.budget)?
        {
            None => explorer.has_unbounded(property, start),
            verdict => Ok(verdict),
        };
        let search = self.explorer().ask_network(start, plainly, |explorer, effort| {
            let is_flawed = match property {
                Property::DeadlockFree => Target::Deadlock.is_reached(explorer, start, effort)?,
                Property::DivergenceFree => {
                    let reduction = explorer.reduction(start, &mut Interest::Divergence, effort)?;
                    reduction.map(|reduction| reduction.divergence().is_some())
                }
                // These see every action, or tell states apart that do the same.
                Property::Deterministic | Property::Determinate | Property::Finite => None,
            };
            Ok(is_flawed.map(|is_flawed| !is_flawed))
        })?;
        Ok(search.answer.map_err(|limit| self.explorer().unless_endless(limit, &[start]))?)
    }

    /// The reason for the verdict of [`Decider::has`].
    pub fn find_flaw(&mut self, property: Property, start: Term) -> Outcome<Searched<Flaw<Step>>> {
        let plainly = |explorer: &mut Explorer, space: &Space| {
            let flaw = property.witness(&space.lts, &explorer.budget)?;
            Ok(Searched::in_space(
                space,
                flaw.map(|flaw| flaw.map(|edge| explorer.step_at(space, edge))),
            ))
        };
        let search =
            self.explorer().ask_network(start, plainly, |explorer, effort| match property {
                Property::DeadlockFree => {
                    let searched = Target::Deadlock.search_network(explorer, start, effort)?;
                    Ok(searched.map(|searched| searched.map(Flaw::Deadlock)))
                }
                Property::DivergenceFree => divergence_in_parts(explorer, start, effort),
                Property::Deterministic | Property::Determinate | Property::Finite => Ok(None),
            })?;
        Ok(search.answer?)
    }
}

fn divergence_in_parts(
    explorer: &mut Explorer,
    start: Term,
    effort: &mut Effort,
) -> Outcome<Option<Searched<Flaw<Step>>>> {
    let Some(reduction) = explorer.reduction(start, &mut Interest::Divergence, effort)? else {
        return Ok(None);
    };
    let Some((path, end)) = reduction.divergence() else {
        return Ok(Some(Searched::Absent { states: None }));
    };
    let run = reduction.lift(explorer, &path, end)?;
    let cycle = run.and_then(|run| Some(Flaw::Cycle(run.steps, run.loop_start?)));
    Ok(cycle.map(|found| Searched::Found { found, means: Means::Parts }))
}
