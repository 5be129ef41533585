//! Where a walk stands, and what it can do there.

use super::cast::Cast;
use super::paths::follow;
use super::{named, stuck};
use crate::answer::paths::{Path, Telling};
use crate::answer::walks::{Occasion, Position, Walked};
use crate::engine::{Engine, Model};
use crate::print::{self, Vocabulary};
use crate::process::{Step, Term};
use crate::syntax::Outcome;

const MAX_CONCURRENT_GROUPS: usize = 6;

/// A walk from its beginning.
pub struct Route<'a> {
    pub start: Term,
    pub steps: &'a [Step],
    /// The lines that a reply may take.
    pub max_lines: usize,
}

impl Route<'_> {
    /// The last `count` steps, and the cast at their end.
    fn last(&self, engine: &mut Engine, count: usize) -> Outcome<(Path, Cast)> {
        let (earlier, last) = self.steps.split_at(self.steps.len() - count);
        let mut cast = Cast::at(engine, self.start);
        earlier.iter().try_for_each(|&step| cast.take(engine, step))?;
        Ok((follow(engine, &mut cast, last, self.max_lines / 3)?, cast))
    }

    pub fn path(&self, engine: &mut Engine) -> Outcome<Path> {
        Ok(self.last(engine, self.steps.len())?.0)
    }

    pub fn cast(&self, engine: &mut Engine) -> Outcome<Cast> {
        Ok(self.last(engine, 0)?.1)
    }

    pub fn trace(&self, engine: &Engine) -> Vec<String> {
        self.steps.iter().map(|step| print::action(engine, step.label)).collect()
    }

    /// Its end, after the last `taken` steps.
    pub fn walked(&self, engine: &mut Engine, taken: usize, occasion: Occasion) -> Outcome<Walked> {
        let (mut taken, cast) = self.last(engine, taken)?;
        let mut position = self.position_of(engine, &cast)?;
        if taken.telling != position.telling {
            taken.telling = Telling::Changes;
            position.telling = Telling::Changes;
        }
        Ok(Walked { occasion, taken, trace: self.trace(engine), position })
    }

    pub fn position(&self, engine: &mut Engine) -> Outcome<Position> {
        let cast = self.cast(engine)?;
        self.position_of(engine, &cast)
    }

    fn position_of(&self, engine: &mut Engine, cast: &Cast) -> Outcome<Position> {
        let all = engine.steps(cast.state)?;
        let mut steps = Vec::new();
        for (index, &step) in all.iter().enumerate().take(self.max_lines * 2 / 3) {
            steps.push(cast.tell(engine, index + 1, step)?);
        }
        if !print::is_network(&engine.terms, cast.state) {
            steps.iter_mut().for_each(|step| step.movers.clear());
            if steps.iter().any(|step| step.hidden.is_some()) {
                engine.note_rewording();
            }
        }
        let terminated = engine.is_final(cast.state);
        let is_stuck = all.is_empty() && !terminated;
        let state = named(engine, cast.state);
        Ok(Position {
            telling: cast.telling(steps.iter().map(|step| &step.target).chain([&state])),
            state,
            components: cast.components(engine),
            steps,
            step_count: all.len(),
            terminated,
            stuck: is_stuck.then(|| stuck(engine, cast.state)).transpose()?,
            concurrent: concurrent(engine, cast.state)?,
        })
    }
}

fn concurrent(engine: &Engine, state: Term) -> Outcome<Vec<Vec<String>>> {
    let Some((system, at)) = engine.system_at(state) else { return Ok(Vec::new()) };
    let Model::Net(markings) = &system.model else { return Ok(Vec::new()) };
    let groups = markings.borrow().concurrent(at, MAX_CONCURRENT_GROUPS, &engine.budget)?;
    let names =
        |group: Vec<_>| group.into_iter().map(|label| print::action(engine, label)).collect();
    Ok(groups.into_iter().map(names).collect())
}
