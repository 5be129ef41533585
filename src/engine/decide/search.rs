//! Looks for a path to a kind of state.

use rustc_hash::FxHashSet;

use crate::base::budget::Limit;
use crate::engine::explore::compositional::{Effort, End, Interest, Sought};
use crate::engine::process::{Step, Term};
use crate::engine::{Decider, Explorer, Space};
use crate::language::data::ActionSet;
use crate::language::syntax::Outcome;
use crate::systems::equivalence::Property;
use crate::systems::lts::{Edge, Label, Lts, State, end_of};

pub enum Target {
    Deadlock,
    Termination,
    /// The state after one of these.
    Action(ActionSet),
}

pub enum Searched<T> {
    Found {
        found: T,
        means: Means,
    },
    /// The states are not counted in a network that was not built.
    Absent {
        states: Option<usize>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Means {
    Exploration,
    StubbornSets,
    Parts,
}

impl Means {
    pub fn gives_shortest_paths(self) -> bool {
        self != Means::Parts
    }
}

impl Searched<Vec<Step>> {
    /// What it means that an explored part has this path to what is sought, or none.
    pub fn by_path(
        explorer: &mut Explorer,
        space: &Space,
        path: Option<Vec<Edge>>,
    ) -> Option<Self> {
        let steps =
            |path: Vec<Edge>| path.into_iter().map(|it| explorer.step_at(space, it)).collect();
        Searched::in_space(space, path.map(steps))
    }
}

impl<T> Searched<T> {
    /// `None` if the rest of the system may hold what was not found.
    pub(super) fn in_space(space: &Space, found: Option<T>) -> Option<Searched<T>> {
        let absent = Searched::Absent { states: Some(space.lts.state_count()) };
        let found = found.map(|found| Searched::Found { found, means: Means::Exploration });
        found.or(space.lts.is_complete().then_some(absent))
    }

    pub(super) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Searched<U> {
        match self {
            Searched::Found { found, means } => Searched::Found { found: convert(found), means },
            Searched::Absent { states } => Searched::Absent { states },
        }
    }
}

impl Target {
    fn covers(&self, explorer: &mut Explorer, label: Label) -> bool {
        matches!(self, Target::Action(set) if set.covers(label, &mut explorer.actions))
    }

    fn sought(&self) -> (Sought, End) {
        match self {
            Target::Deadlock => (Sought::Deadlock, End::Stable),
            Target::Termination => (Sought::Termination, End::Terminated),
            Target::Action(_) => (Sought::Action, End::Anywhere),
        }
    }

    /// A shortest path to it.
    fn path_in(&self, explorer: &mut Explorer, lts: &Lts) -> Option<Vec<Edge>> {
        match self {
            Target::Deadlock => lts.shortest_path(State::INITIAL, |state| lts.is_deadlock(state)),
            Target::Termination => lts.shortest_path(State::INITIAL, |state| lts.is_final(state)),
            Target::Action(_) => {
                let labels = lts.labels().into_iter().filter(|&label| self.covers(explorer, label));
                let labels: FxHashSet<Label> = labels.collect();
                let wanted =
                    |state| lts.edges(state).iter().find(|edge| labels.contains(&edge.label));
                let mut path =
                    lts.shortest_path(State::INITIAL, |state| wanted(state).is_some())?;
                path.extend(wanted(end_of(State::INITIAL, &path)));
                Some(path)
            }
        }
    }

    /// Whether a large network can get there; `None` if this effort does not tell.
    pub(super) fn is_reached(
        &self,
        explorer: &mut Explorer,
        start: Term,
        effort: &mut Effort,
    ) -> Outcome<Option<bool>> {
        let interest = &mut Interest::Actions(&mut |explorer, label| self.covers(explorer, label));
        if let Some(hunt) = explorer.hunt(start, self.sought().0, interest, effort)? {
            return Ok(Some(hunt.has_found()));
        }
        let reduction = explorer.reduction(start, interest, effort)?;
        Ok(reduction.map(|reduction| self.path_in(explorer, reduction.lts()).is_some()))
    }

    /// The same, with the path.
    pub(super) fn search_network(
        &self,
        explorer: &mut Explorer,
        start: Term,
        effort: &mut Effort,
    ) -> Outcome<Option<Searched<Vec<Step>>>> {
        let absent = Ok(Some(Searched::Absent { states: None }));
        let interest = &mut Interest::Actions(&mut |explorer, label| self.covers(explorer, label));
        let (sought, end) = self.sought();
        let (run, means) = if let Some(hunt) = explorer.hunt(start, sought, interest, effort)? {
            if !hunt.has_found() {
                return absent;
            }
            (hunt.run(explorer, end)?, Means::StubbornSets)
        } else if let Some(reduction) = explorer.reduction(start, interest, effort)? {
            let Some(path) = self.path_in(explorer, reduction.lts()) else { return absent };
            (reduction.lift(explorer, &path, end)?, Means::Parts)
        } else {
            return Ok(None);
        };
        Ok(run.map(|run| Searched::Found { found: run.steps, means }))
    }
}

impl Decider<'_> {
    /// The inner `Err` is the limit that leaves it open.
    pub fn find(
        &mut self,
        start: Term,
        target: &Target,
    ) -> Outcome<Result<Searched<Vec<Step>>, Limit>> {
        let plainly = |explorer: &mut Explorer, space: &Space| {
            let path = target.path_in(explorer, &space.lts);
            let searched = Searched::by_path(explorer, space, path);
            let is_ruled_out = searched.is_none()
                && matches!(target, Target::Deadlock)
                && explorer.has_unbounded(Property::DeadlockFree, start)? == Some(true);
            Ok(if is_ruled_out { Some(Searched::Absent { states: None }) } else { searched })
        };
        let search = self.explorer().ask_network(start, plainly, |explorer, effort| {
            // A reduction would confuse a τ that is sought with what it hides.
            if target.covers(explorer, Label::TAU) {
                return Ok(None);
            }
            let searched = target.search_network(explorer, start, effort)?;
            let is_roundabout =
                matches!(searched, Some(Searched::Found { means: Means::Parts, .. }));
            if is_roundabout && explorer.may_be_within_reach(start)? {
                let shortest =
                    explorer.deepen([start], |explorer, [space]| plainly(explorer, space))?;
                return Ok(shortest.answer.ok().or(searched));
            }
            Ok(searched)
        })?;
        Ok(search.answer.map_err(|limit| self.explorer().unless_endless(limit, &[start])))
    }
}
