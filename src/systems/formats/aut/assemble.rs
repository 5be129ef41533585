//! From transitions as a file lists them to the reachable part of a system.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Edge, Lts, State};

/// Up to this many edges of a state are searched for repeats one by one, and keep their order.
const FEW_EDGES: usize = 32;

/// Consecutive edges with one source.
struct SourceRun {
    source: State,
    length: u32,
}

struct Termination {
    source: State,
    target: State,
    line: usize,
}

#[derive(Default)]
pub struct Listing {
    runs: Vec<SourceRun>,
    edges: Vec<Edge>,
    terminations: Vec<Termination>,
    highest: State,
}

impl Listing {
    pub fn len(&self) -> usize {
        self.edges.len() + self.terminations.len()
    }

    #[inline]
    pub fn push(&mut self, source: State, edge: Edge) {
        match self.runs.last_mut() {
            Some(run) if run.source == source => run.length += 1,
            _ => self.runs.push(SourceRun { source, length: 1 }),
        }
        self.highest = self.highest.max(source).max(edge.target);
        self.edges.push(edge);
    }

    pub fn push_termination(&mut self, source: State, target: State, line: usize) {
        self.highest = self.highest.max(source);
        self.terminations.push(Termination { source, target, line });
    }

    /// The target and line of a termination after which something can still happen.
    pub fn goes_on_after_termination(&self) -> Option<(State, usize)> {
        let ends: FxHashSet<State> =
            self.terminations.iter().map(|termination| termination.target).collect();
        let sources = self.runs.iter().map(|run| run.source);
        let mut sources = sources.chain(self.terminations.iter().map(|end| end.source));
        let state = sources.find(|state| ends.contains(state))?;
        let termination = self.terminations.iter().find(|it| it.target == state)?;
        Some((state, termination.line))
    }

    /// The system, and the listed number of each state unless all have kept theirs.
    pub fn into_reachable(
        mut self,
        mut initial: State,
        budget: &Budget,
    ) -> Result<(Lts, Option<Vec<State>>), Limit> {
        self.highest = self.highest.max(initial);
        let listed = (self.highest.index() > 2 * self.len()).then(|| self.close_gaps(&mut initial));
        let mut lts = self.into_system(budget)?;
        let mut numbers = listed;
        if initial != State::INITIAL || !is_numbered_as_found(&lts) {
            let (part, mut order) = lts.reachable_from(initial);
            if let Some(listed) = numbers {
                order.iter_mut().for_each(|state| *state = listed[state.index()]);
            }
            (lts, numbers) = (part, Some(order));
        }
        budget.admit(lts.state_count())?;
        Ok((lts, numbers))
    }

    /// Numbers the states that occur from 0 on, and returns their old numbers.
    fn close_gaps(&mut self, initial: &mut State) -> Vec<State> {
        let mut mentions: Vec<&mut State> = vec![initial];
        mentions.extend(self.runs.iter_mut().map(|run| &mut run.source));
        mentions.extend(self.edges.iter_mut().map(|edge| &mut edge.target));
        mentions.extend(self.terminations.iter_mut().map(|termination| &mut termination.source));
        let mut listed: Vec<State> = mentions.iter().map(|state| **state).collect();
        listed.sort_unstable();
        listed.dedup();
        mentions
            .into_iter()
            .for_each(|state| *state = State::at(listed.partition_point(|other| other < state)));
        self.highest = State::at(listed.len() - 1);
        listed
    }

    fn into_system(self, budget: &Budget) -> Result<Lts, Limit> {
        let Listing { runs, mut edges, terminations, highest } = self;
        let mut offsets = vec![0u32; highest.index() + 2];
        runs.iter().for_each(|run| offsets[run.source.index() + 1] += run.length);
        (1..offsets.len()).for_each(|index| offsets[index] += offsets[index - 1]);
        if !runs.is_sorted_by_key(|run| run.source) {
            let (mut sorted, mut free) = (vec![Edge::default(); edges.len()], offsets.clone());
            let mut rest = edges.as_slice();
            for run in &runs {
                budget.tick()?;
                let (own, later) = rest.split_at(run.length as usize);
                sorted[free[run.source.index()] as usize..][..own.len()].copy_from_slice(own);
                free[run.source.index()] += run.length;
                rest = later;
            }
            edges = sorted;
        }
        drop(runs);
        remove_repeats(&mut offsets, &mut edges, budget)?;
        let mut lts = Lts::from_arrays(offsets, edges);
        terminations.iter().for_each(|termination| lts.set_final(termination.source));
        Ok(lts)
    }
}

fn remove_repeats(
    offsets: &mut [u32],
    edges: &mut Vec<Edge>,
    budget: &Budget,
) -> Result<(), Limit> {
    let (mut start, mut kept) = (0, 0);
    for offset in &mut offsets[1..] {
        budget.tick()?;
        let (first_kept, end) = (kept, *offset as usize);
        let is_sorted = end - start > FEW_EDGES;
        if is_sorted {
            edges[start..end].sort_unstable();
        }
        for index in start..end {
            let (edge, earlier) = (edges[index], &edges[first_kept..kept]);
            if !if is_sorted { earlier.last() == Some(&edge) } else { earlier.contains(&edge) } {
                edges[kept] = edge;
                kept += 1;
            }
        }
        (start, *offset) = (end, kept as u32);
    }
    edges.truncate(kept);
    edges.shrink_to_fit();
    Ok(())
}

/// Whether each state but the first has an edge from a lower one, as when a search numbered them.
/// Then all are reachable.
fn is_numbered_as_found(lts: &Lts) -> bool {
    let mut found = FixedBitSet::with_capacity(lts.state_count());
    found.insert(State::INITIAL.index());
    lts.states().all(|state| {
        let was_found = found.contains(state.index());
        lts.edges(state).iter().for_each(|edge| found.insert(edge.target.index()));
        was_found
    })
}
