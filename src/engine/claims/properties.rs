//! Whether a state has a property.

use super::search::{Means, Searched, Target};
use crate::engine::explore::compositional::{Effort, Interest};
use crate::engine::process::{Step, Term};
use crate::engine::{Engine, Space};
use crate::language::syntax::Outcome;
use crate::systems::equivalence::{Flaw, Property};

impl Engine {
    pub fn has(&mut self, property: Property, start: Term) -> Outcome<bool> {
        let plainly = |engine: &mut Engine, space: &Space| match property
            .holds(&space.lts, &engine.budget)?
        {
            None => engine.has_unbounded(property, start),
            verdict => Ok(verdict),
        };
        let search = self.ask_network(start, plainly, |engine, effort| {
            let is_flawed = match property {
                Property::DeadlockFree => Target::Deadlock.is_reached(engine, start, effort)?,
                Property::DivergenceFree => {
                    let reduction = engine.reduction(start, &mut Interest::Divergence, effort)?;
                    reduction.map(|reduction| reduction.divergence().is_some())
                }
                // These see every action, or tell states apart that do the same.
                Property::Deterministic | Property::Determinate | Property::Finite => None,
            };
            Ok(is_flawed.map(|is_flawed| !is_flawed))
        })?;
        Ok(search.answer.map_err(|limit| self.unless_endless(limit, &[start]))?)
    }

    /// The reason for the verdict of [`Engine::has`].
    pub fn find_flaw(&mut self, property: Property, start: Term) -> Outcome<Searched<Flaw<Step>>> {
        let plainly = |engine: &mut Engine, space: &Space| {
            let flaw = property.witness(&space.lts, &engine.budget)?;
            Ok(Searched::in_space(
                space,
                flaw.map(|flaw| flaw.map(|edge| engine.step_at(space, edge))),
            ))
        };
        let search = self.ask_network(start, plainly, |engine, effort| match property {
            Property::DeadlockFree => {
                let searched = Target::Deadlock.search_network(engine, start, effort)?;
                Ok(searched.map(|searched| searched.map(Flaw::Deadlock)))
            }
            Property::DivergenceFree => engine.divergence_in_parts(start, effort),
            Property::Deterministic | Property::Determinate | Property::Finite => Ok(None),
        })?;
        Ok(search.answer?)
    }

    fn divergence_in_parts(
        &mut self,
        start: Term,
        effort: &mut Effort,
    ) -> Outcome<Option<Searched<Flaw<Step>>>> {
        let Some(reduction) = self.reduction(start, &mut Interest::Divergence, effort)? else {
            return Ok(None);
        };
        let Some((path, end)) = reduction.divergence() else {
            return Ok(Some(Searched::Absent { states: None }));
        };
        let run = reduction.lift(self, &path, end)?;
        let cycle = run.and_then(|run| Some(Flaw::Cycle(run.steps, run.loop_start?)));
        Ok(cycle.map(|found| Searched::Found { found, means: Means::Parts }))
    }
}
