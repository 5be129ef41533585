//! Where a walk stands, and what it can do there.

use rpds::Vector;

use super::paths::follow;
use super::tracking::TrackedState;
use super::{actions, named, stuck};
use crate::engine::print::{self, Event};
use crate::engine::process::{Step, Term};
use crate::engine::{Engine, Model};
use crate::language::syntax::Outcome;
use crate::session::answer::paths::{Path, Telling};
use crate::session::answer::walks::{Occasion, Position, Walked};
use crate::systems::lts::Label;

const MAX_CONCURRENT_GROUPS: usize = 6;

/// The steps that were taken from a state. Copies share them, so a move costs the same however many
/// came before it.
#[derive(Clone)]
pub struct Route {
    start: TrackedState,
    /// Each with where it leads.
    steps: Vector<(Label, TrackedState)>,
    trace: Vector<String>,
}

impl Route {
    pub fn at(engine: &mut Engine, start: Term) -> Route {
        Route { start: TrackedState::at(engine, start), steps: Vector::new(), trace: Vector::new() }
    }

    pub fn length(&self) -> usize {
        self.steps.len()
    }

    /// After so many steps.
    pub fn tracked_after(&self, count: usize) -> &TrackedState {
        count.checked_sub(1).map_or(&self.start, |last| &self.steps[last].1)
    }

    pub fn tracked(&self) -> &TrackedState {
        self.tracked_after(self.length())
    }

    pub fn trace(&self) -> Vector<String> {
        self.trace.clone()
    }

    pub fn steps_from(&self, first: usize) -> Vec<Step> {
        let steps = (first..self.length()).map(|index| &self.steps[index]);
        steps.map(|(label, tracked)| Step { label: *label, target: tracked.state }).collect()
    }

    pub fn take(&mut self, engine: &mut Engine, step: Step) -> Outcome<()> {
        let mut tracked = self.tracked().clone();
        tracked.take(engine, step)?;
        self.steps.push_back_mut((step.label, tracked));
        self.trace.push_back_mut(print::action(engine, step.label));
        Ok(())
    }

    pub fn relabel(&mut self, mut new: impl FnMut(Label) -> Label) {
        self.steps =
            self.steps.iter().map(|(label, tracked)| (new(*label), tracked.clone())).collect();
    }

    pub fn take_back(&mut self) {
        self.steps.drop_last_mut();
        self.trace.drop_last_mut();
    }

    /// The last `count` steps, for a reply of so many lines.
    pub fn path(&self, engine: &mut Engine, count: usize, max_lines: usize) -> Outcome<Path> {
        let first = self.length() - count;
        let tracked = &mut self.tracked_after(first).clone();
        follow(engine, tracked, &self.steps_from(first), max_lines / 3)
    }

    /// Its end, after the last `taken` steps.
    pub fn walked(
        &self,
        engine: &mut Engine,
        taken: usize,
        occasion: Occasion,
        max_lines: usize,
    ) -> Outcome<Walked> {
        let mut taken = self.path(engine, taken, max_lines)?;
        let mut position = self.position(engine, max_lines)?;
        if taken.telling != position.telling {
            taken.telling = Telling::Changes;
            position.telling = Telling::Changes;
        }
        Ok(Walked { occasion, taken, trace: self.trace(), position })
    }

    pub fn position(&self, engine: &mut Engine, max_lines: usize) -> Outcome<Position> {
        let tracked = self.tracked();
        let all = engine.semantics().steps(tracked.state)?;
        let mut steps = Vec::new();
        for (index, &step) in all.iter().enumerate().take(max_lines * 2 / 3) {
            steps.push(tracked.tell(engine, index + 1, step)?);
        }
        if !print::is_network(&engine.terms, tracked.state) {
            steps.iter_mut().for_each(|step| step.movers.clear());
            if steps.iter().any(|step| step.hidden.is_some()) {
                engine.note(Event::NamedHiddenAction);
            }
        }
        let terminated = engine.is_final(tracked.state);
        let is_stuck = all.is_empty() && !terminated;
        let state = named(engine, tracked.state);
        Ok(Position {
            telling: tracked.telling(steps.iter().map(|step| &step.target).chain([&state])),
            state,
            components: tracked.components(engine),
            steps,
            step_count: all.len(),
            terminated,
            stuck: is_stuck.then(|| stuck(engine, tracked.state)).transpose()?,
            concurrent: concurrent(engine, tracked.state)?,
        })
    }
}

fn concurrent(engine: &Engine, state: Term) -> Outcome<Vec<Vec<String>>> {
    let Some((system, at)) = engine.system_at(state) else { return Ok(Vec::new()) };
    let Model::Net(markings) = &system.model else { return Ok(Vec::new()) };
    let groups = markings.borrow().concurrent(at, MAX_CONCURRENT_GROUPS, &engine.budget)?;
    Ok(groups.iter().map(|group| actions(engine, group)).collect())
}
