//! Whether a state has a property, and where a kind of state can be found from it.

use rustc_hash::FxHashSet;

use crate::budget::Limit;
use crate::data::ActionSet;
use crate::engine::explore::compositional::{End, Interest, Reduction, Run};
use crate::engine::{Engine, Space};
use crate::equivalence::{Flaw, Property};
use crate::lts::{Edge, Label, Lts, State, end_of};
use crate::process::{Step, Term};
use crate::syntax::Outcome;

/// The states are not counted, and a path may not be a shortest one, if a network was reduced in parts.
pub enum Searched<T> {
    Found { found: T, is_shortest: bool },
    Absent { states: Option<usize> },
}

pub enum Target {
    Deadlock,
    Termination,
    /// The state after one of these.
    Action(ActionSet),
}

impl Target {
    fn covers(&self, engine: &mut Engine, label: Label) -> bool {
        matches!(self, Target::Action(set) if set.covers(label, &mut engine.actions))
    }

    /// A shortest path to it.
    fn path_in(&self, engine: &mut Engine, lts: &Lts) -> Option<(Vec<Edge>, End)> {
        let path = |is_goal: &dyn Fn(State) -> bool| lts.shortest_path(State::INITIAL, is_goal);
        match self {
            Target::Deadlock => Some((path(&|state| lts.is_deadlock(state))?, End::Stable)),
            Target::Termination => Some((path(&|state| lts.is_final(state))?, End::Terminated)),
            Target::Action(_) => {
                let labels = lts.labels().into_iter().filter(|&label| self.covers(engine, label));
                let labels: FxHashSet<Label> = labels.collect();
                let wanted = |state| lts.edges(state).iter().find(|edge| labels.contains(&edge.label));
                let mut path = path(&|state| wanted(state).is_some())?;
                path.extend(wanted(end_of(State::INITIAL, &path)));
                Some((path, End::Anywhere))
            }
        }
    }
}

/// How to look for the flaw of a property in a reduced network.
struct InParts {
    interest: Interest<'static>,
    flaw: fn(&mut Engine, &Reduction) -> Option<(Vec<Edge>, End)>,
}

fn in_parts(property: Property) -> Option<InParts> {
    match property {
        Property::DeadlockFree => Some(InParts {
            interest: Interest::Ends,
            flaw: |engine, reduction| Target::Deadlock.path_in(engine, reduction.lts()),
        }),
        Property::DivergenceFree => Some(InParts {
            interest: Interest::Divergence,
            flaw: |_, reduction| reduction.divergence(),
        }),
        // These tell states apart that do the same, or see every action.
        Property::Deterministic | Property::Determinate | Property::Finite => None,
    }
}

impl Engine {
    pub fn has(&mut self, property: Property, start: Term) -> Outcome<bool> {
        let plainly = |engine: &mut Engine, space: &Space| {
            match property.holds(&space.lts, &engine.budget)? {
                None => engine.has_unbounded(property, start),
                verdict => Ok(verdict),
            }
        };
        let search = match in_parts(property) {
            Some(InParts { interest, flaw }) => {
                let reduced = |engine: &mut Engine, it: &Reduction| Ok(Some(flaw(engine, it).is_none()));
                self.ask_in_parts(start, interest, plainly, reduced)?
            }
            None => self.deepen([start], |engine, [space]| plainly(engine, space))?,
        };
        Ok(search.answer.map_err(|limit| self.unless_endless(limit, &[start]))?)
    }

    /// The reason for the verdict of [`Engine::has`].
    pub fn find_flaw(&mut self, property: Property, start: Term) -> Outcome<Searched<Flaw<Step>>> {
        let plainly = |engine: &mut Engine, space: &Space| {
            let flaw = property.witness(&space.lts, &engine.budget)?;
            Ok(searched(space, flaw.map(|flaw| flaw.map(|edge| engine.step_at(space, edge)))))
        };
        let Some(InParts { interest, flaw }) = in_parts(property) else {
            return Ok(self.deepen([start], |engine, [space]| plainly(engine, space))?.answer?);
        };
        let as_flaw = |Run { steps, loop_start }| match loop_start {
            Some(start) => Flaw::Cycle(steps, start),
            None => Flaw::Deadlock(steps),
        };
        Ok(self.search(start, interest, plainly, flaw, as_flaw)??)
    }

    /// The inner `Err` is the limit that leaves it open.
    pub fn find(&mut self, start: Term, target: &Target) -> Outcome<Result<Searched<Vec<Step>>, Limit>> {
        let plainly = |engine: &mut Engine, space: &Space| {
            let path = target.path_in(engine, &space.lts).map(|(path, _)| path);
            let steps = |path: Vec<Edge>| path.into_iter().map(|edge| engine.step_at(space, edge)).collect();
            Ok(searched(space, path.map(steps)))
        };
        if target.covers(self, Label::TAU) {
            // A reduction would confuse it with what it hides.
            return Ok(self.deepen([start], |engine, [space]| plainly(engine, space))?.answer);
        }
        let interest = Interest::Actions(&mut |engine, label| target.covers(engine, label));
        let reduced = |engine: &mut Engine, it: &Reduction| target.path_in(engine, it.lts());
        self.search(start, interest, plainly, reduced, |run| run.steps)
    }

    fn search<T>(
        &mut self,
        start: Term,
        interest: Interest,
        plainly: impl Fn(&mut Engine, &Space) -> Outcome<Option<Searched<T>>>,
        reduced: impl Fn(&mut Engine, &Reduction) -> Option<(Vec<Edge>, End)>,
        convert: impl Fn(Run) -> T,
    ) -> Outcome<Result<Searched<T>, Limit>> {
        let search = self.ask_in_parts(start, interest, &plainly, |engine, reduction| {
            let Some((path, end)) = reduced(engine, reduction) else {
                return Ok(Some(Searched::Absent { states: None }));
            };
            if let Some(shortest) = engine.ask_if_within_reach(start, &plainly)? {
                return Ok(Some(shortest));
            }
            let run = reduction.lift(engine, &path, end)?;
            Ok(run.map(|run| Searched::Found { found: convert(run), is_shortest: false }))
        })?;
        Ok(search.answer)
    }

    fn step_at(&mut self, space: &Space, edge: Edge) -> Step {
        Step { label: edge.label, target: self.term_at(space, edge.target) }
    }
}

/// `None` if the rest of the system may hold what was not found.
fn searched<T>(space: &Space, found: Option<T>) -> Option<Searched<T>> {
    let absent = Searched::Absent { states: Some(space.lts.state_count()) };
    let found = found.map(|found| Searched::Found { found, is_shortest: true });
    found.or(space.lts.is_complete().then_some(absent))
}
