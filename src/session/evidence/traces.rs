//! Lists traces, the shortest first, through the subset construction.

use rustc_hash::FxHashSet;

use super::actions;
use crate::base::budget::Budget;
use crate::engine::Engine;
use crate::engine::explore::OnDemand;
use crate::engine::process::Term;
use crate::language::syntax::Outcome;
use crate::session::answer::systems::{Listed, Rest, Trace, Traces};
use crate::systems::equivalence::Relation;
use crate::systems::lts::{Edge, Label, Silent, State, Subsets};

const DEFAULT_LENGTH: usize = 8;
const MAX_LENGTH: usize = 10_000;

struct Lister<'a, 'b> {
    subsets: Subsets<&'a mut OnDemand<'b>>,
    /// For each length so far, the sets that a trace of that length leads to.
    levels: Vec<Vec<State>>,
    found: Vec<Trace>,
}

pub fn traces(
    engine: &mut Engine,
    start: Term,
    listed: Listed,
    length: Option<usize>,
    max_lines: usize,
) -> Outcome<Traces> {
    // Without a length, a screenful is enough.
    let room = if length.is_some() { max_lines } else { max_lines * 2 / 5 };
    let length = length.unwrap_or(DEFAULT_LENGTH).min(MAX_LENGTH);
    let list = |system: &mut OnDemand, budget: &Budget| {
        // An early try must be short, however the sets overlap.
        let is_early = budget.max_states < system.explorer.budget.max_states;
        let max_work = if is_early { budget.max_states } else { usize::MAX };
        let first = system.start;
        let mut subsets =
            Subsets::new(system, Silent::Skipped, budget.clone()).with_max_work(max_work);
        let first = subsets.intern([first])?;
        let mut lister = Lister { subsets, levels: vec![vec![first]], found: Vec::new() };
        let rest = loop {
            lister.list_last_level(listed, room + 1)?;
            if lister.found.len() > room {
                break Rest::NoRoom { max_lines };
            } else if !lister.add_level()? {
                break Rest::Nothing;
            } else if lister.levels.len() > length + 1 {
                break if length == MAX_LENGTH { Rest::BeyondTheLimit } else { Rest::Longer };
            }
        };
        lister.found.truncate(room);
        Ok(Traces { listed, traces: lister.found, length, rest })
    };
    engine.explorer().ask_on_demand(start, &mut { list }, |explorer, effort| {
        let reduced = explorer.reduced(start, Relation::Trace, effort.pace)?;
        let budget = explorer.budget.clone();
        (reduced != start)
            .then(|| explorer.search_terms(reduced, &mut { list }, &budget))
            .transpose()
    })
}

impl Lister<'_, '_> {
    /// False if no trace is that long.
    fn add_level(&mut self) -> Outcome<bool> {
        let mut next = Vec::new();
        for &set in self.levels.last().into_iter().flatten() {
            self.subsets.system.explorer.budget.tick()?;
            next.extend(self.subsets.edges(set)?.iter().map(|edge| edge.target));
        }
        next.sort_unstable();
        next.dedup();
        let exists = !next.is_empty();
        self.levels.push(next);
        Ok(exists)
    }

    /// For each level, the sets from which a wanted set of the last level is reached.
    fn fruitful(&mut self, listed: Listed) -> Outcome<Vec<FxHashSet<State>>> {
        let mut levels = self.levels.iter().rev();
        let is_wanted = |set: &&State| listed == Listed::Traces || self.subsets.is_final(**set);
        let last = levels.next().into_iter().flatten();
        let mut fruitful = vec![FxHashSet::from_iter(last.filter(is_wanted).copied())];
        for level in levels {
            let Some(later) = fruitful.last().filter(|later| !later.is_empty()) else {
                return Ok(Vec::new());
            };
            let mut kept = FxHashSet::default();
            for &set in level {
                self.subsets.system.explorer.budget.tick()?;
                if self.subsets.edges(set)?.iter().any(|edge| later.contains(&edge.target)) {
                    kept.insert(set);
                }
            }
            fruitful.push(kept);
        }
        fruitful.reverse();
        Ok(fruitful)
    }

    /// Adds the traces that end in the last level, in the order of their actions, up to `most`.
    fn list_last_level(&mut self, listed: Listed, most: usize) -> Outcome<()> {
        let fruitful = self.fruitful(listed)?;
        let starts = fruitful.first().into_iter().flatten();
        let mut pending =
            Vec::from_iter(starts.map(|&target| (0, Edge { label: Label::TAU, target })));
        let mut trace = Vec::new();
        while let Some((depth, edge)) = pending.pop().filter(|_| self.found.len() < most) {
            trace.truncate(depth);
            trace.push(edge.label);
            let Some(later) = fruitful.get(depth + 1) else {
                let actions = actions(&self.subsets.system.explorer, &trace[1..]);
                self.found.push(Trace { actions, terminating: self.subsets.is_final(edge.target) });
                continue;
            };
            let mut edges = self.subsets.edges(edge.target)?.to_vec();
            edges.retain(|edge| later.contains(&edge.target));
            edges.sort_by_cached_key(|edge| self.subsets.system.explorer.actions.value(edge.label));
            pending.extend(edges.into_iter().rev().map(|edge| (depth + 1, edge)));
        }
        Ok(())
    }
}
