//! The trace, stable state or divergence that only one side has.

use rustc_hash::FxHashSet;

use crate::base::budget::Limit;
use crate::systems::equivalence::Relation;
use crate::systems::equivalence::arena::{Arena, facing};
use crate::systems::equivalence::inclusion::{self, Difference, Excess, Observed};
use crate::systems::equivalence::pairs::Favour;
use crate::systems::lts::{Edge, Label, Side, State, end_of};

/// Its states are those of the arena.
pub struct Surplus {
    /// The side that has it.
    pub side: Side,
    /// A shortest one. It may end in [`Label::DONE`].
    pub trace: Vec<Label>,
    pub excess: Excess,
    /// Where the trace leads on that side.
    pub end: State,
    /// For how many actions the other side can follow.
    pub shared: usize,
    /// Where it can be after those.
    pub rivals: Vec<State>,
    /// In the left and the right operand.
    pub paths: [Vec<Edge>; 2],
}

pub fn surplus(
    relation: Relation,
    observed: Observed,
    arena: &Arena,
) -> Result<Option<Surplus>, Limit> {
    let silent = observed.silent();
    let quotient = arena.quotient(observed.bisimulation())?;
    let found =
        inclusion::difference(observed, relation.sides(), &quotient.arena, Favour::Defender)?;
    let Some(Difference { side, trace, excess }) = found else { return Ok(None) };
    let (own_root, other_root) = facing(side, arena.roots);
    let own_path = arena.route(own_root, &trace, silent, |state| match excess {
        Excess::Offer(class) => quotient.class(state) == class && !arena.can(state, Label::TAU),
        Excess::Divergence => arena.is_on_silent_cycle(state),
        Excess::Trace | Excess::Unexplored => true,
    })?;
    let own_path = own_path.unwrap_or_default();

    let mut rivals = arena.reach([other_root], silent)?;
    let mut shared = 0;
    for &label in &trace {
        let mut next: Vec<State> =
            rivals.iter().flat_map(|&state| arena.targets(state, label)).collect();
        if next.is_empty() {
            break;
        }
        next.sort_unstable();
        next.dedup();
        rivals = arena.reach(next, silent)?;
        shared += 1;
    }
    let other_path = arena.route(other_root, &trace[..shared], silent, |_| true)?;
    let mut paths = [arena.own_path(&own_path), arena.own_path(&other_path.unwrap_or_default())];
    paths.rotate_left(side as usize);
    let end = end_of(own_root, &own_path);
    Ok(Some(Surplus { side, trace, excess, end, shared, rivals, paths }))
}

impl Surplus {
    fn stable_rivals(&self, arena: &Arena) -> impl Iterator<Item = State> {
        self.rivals.iter().copied().filter(|&rival| !arena.can(rival, Label::TAU))
    }

    /// One stable rival for each set of actions that some offer.
    pub fn unlike_rivals(&self, arena: &Arena) -> Vec<State> {
        let mut seen = FxHashSet::default();
        let is_new = |&rival: &State| seen.insert(Vec::from_iter(arena.offers(rival)));
        self.stable_rivals(arena).filter(is_new).collect()
    }

    /// Some actions that the end refuses, of which each stable rival offers one.
    pub fn refused(&self, arena: &Arena) -> Vec<Label> {
        let mut refused = Vec::new();
        for rival in self.stable_rivals(arena) {
            if !refused.iter().any(|&label| arena.can(rival, label)) {
                refused.extend(arena.offers(rival).find(|&label| !arena.can(self.end, label)));
            }
        }
        refused
    }
}
