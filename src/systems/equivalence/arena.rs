//! The operands of a comparison as one system.

use std::cell::{OnceCell, RefCell};

use fixedbitset::FixedBitSet;

use super::refine::{self, Bisimulation, Partition};
use crate::base::budget::{Budget, Limit};
pub use crate::systems::lts::Pair;
use crate::systems::lts::{Edge, Label, Lazy, Lts, Side, Silent, State, Subsets};

/// In a partial system the subsets may hold this many states in all, for each state that the budget
/// allows. Without a bound, endless silent steps make the work cubic in what was explored.
const WORK_PER_STATE: usize = 100;
const FREE_WORK: usize = 20_000_000;

/// Two systems side by side. Termination is an edge [`Label::DONE`] to a state of its own, and a
/// frontier state is *open*: it may have more edges than it shows.
pub struct Arena<'b> {
    /// Complete, without final states, and with every state's edges sorted.
    pub lts: Lts,
    pub roots: Pair,
    pub budget: &'b Budget,
    open: FixedBitSet,
    /// The first state of the right operand.
    boundary: State,
    /// In an arena made of copies of the states of another, the original of each.
    origins: Vec<State>,
    on_silent_cycle: OnceCell<FixedBitSet>,
    /// All clear between calls of [`Arena::closure`].
    seen: RefCell<FixedBitSet>,
}

/// An arena modulo a bisimulation that holds however the frontier continues.
pub struct Quotient<'b> {
    pub arena: Arena<'b>,
    class_of: Vec<u32>,
}

impl Quotient<'_> {
    #[inline]
    pub fn class(&self, state: State) -> State {
        State(self.class_of[state.index()])
    }
}

/// The system in which `fill` gives each state its edges, in any order and maybe repeated.
pub fn build(
    state_count: usize,
    edge_capacity: usize,
    mut fill: impl FnMut(State, &mut Vec<Edge>) -> Result<(), Limit>,
) -> Result<Lts, Limit> {
    let mut offsets = vec![0];
    let mut edges = Vec::with_capacity(edge_capacity);
    let mut own = Vec::new();
    for state in (0..state_count).map(State::at) {
        fill(state, &mut own)?;
        own.sort_unstable();
        own.dedup();
        edges.append(&mut own);
        let too_many = Limit::Fixed { max: u32::MAX as usize, unit: "transitions" };
        offsets.push(u32::try_from(edges.len()).map_err(|_| too_many)?);
    }
    Ok(Lts::from_arrays(offsets, edges))
}

impl<'b> Arena<'b> {
    fn plain(lts: Lts, roots: Pair, open: FixedBitSet, budget: &'b Budget) -> Arena<'b> {
        let seen = RefCell::new(FixedBitSet::with_capacity(lts.state_count()));
        Arena {
            lts,
            roots,
            budget,
            open,
            boundary: roots.1,
            origins: Vec::new(),
            on_silent_cycle: OnceCell::new(),
            seen,
        }
    }

    pub fn new(left: &Lts, right: &Lts, budget: &'b Budget) -> Result<Arena<'b>, Limit> {
        let boundary = left.state_count();
        let sink = State::at(boundary + right.state_count());
        let capacity =
            [left, right].iter().map(|lts| lts.transition_count() + lts.finals().count()).sum();
        let lts = build(sink.index() + 1, capacity, |state, edges| {
            let is_left = state.index() < boundary;
            let (lts, shift) = if is_left { (left, 0) } else { (right, boundary as u32) };
            let own = State(state.0 - shift);
            let shifted = |edge: &Edge| Edge { target: State(edge.target.0 + shift), ..*edge };
            edges.extend(lts.edges(own).iter().map(shifted));
            if lts.is_final(own) {
                edges.push(Edge { label: Label::DONE, target: sink });
            }
            budget.tick()
        })?;
        let open = (left.explored_count()..boundary)
            .chain(boundary + right.explored_count()..sink.index())
            .collect();
        Ok(Arena::plain(lts, (State::INITIAL, State::at(boundary)), open, budget))
    }

    /// One system, whose states keep their numbers; the right operand is a deadlock.
    pub fn lone(lts: &Lts, budget: &'b Budget) -> Result<Arena<'b>, Limit> {
        Arena::new(lts, &Lts::from_transitions(1, [], []), budget)
    }

    /// An arena without frontier whose states are copies of `origins`, which are states of this one.
    pub fn copied(&self, lts: Lts, roots: Pair, origins: Vec<State>) -> Arena<'b> {
        let plain = Arena::plain(lts, roots, FixedBitSet::new(), self.budget);
        Arena { boundary: self.boundary, origins, ..plain }
    }

    /// Which state of which operand this is. Not for a quotient.
    pub fn locate(&self, state: State) -> (Side, State) {
        let state = self.origins.get(state.index()).copied().unwrap_or(state);
        if state < self.boundary {
            (Side::Left, state)
        } else {
            (Side::Right, State(state.0 - self.boundary.0))
        }
    }

    /// Where termination leads. Not for a quotient.
    pub fn sink(&self) -> State {
        State::at(self.lts.state_count() - 1)
    }

    pub fn is_complete(&self) -> bool {
        self.open.is_clear()
    }

    /// False too for a copy of the first steps of another arena.
    pub fn is_original_and_complete(&self) -> bool {
        self.origins.is_empty() && self.is_complete()
    }

    /// A path of the arena as a path of its operand.
    pub fn own_path(&self, path: &[Edge]) -> Vec<Edge> {
        let real = path.iter().filter(|edge| edge.label != Label::DONE);
        real.map(|edge| Edge { target: self.locate(edge.target).1, ..*edge }).collect()
    }

    #[inline]
    pub fn is_open(&self, state: State) -> bool {
        self.open.contains(state.index())
    }

    #[inline]
    pub fn edges_with(&self, state: State, label: Label) -> &[Edge] {
        self.lts.sorted_edges_with(state, label)
    }

    pub fn targets(&self, state: State, label: Label) -> impl Iterator<Item = State> {
        self.edges_with(state, label).iter().map(|edge| edge.target)
    }

    /// The labels of a state's edges, each once and in increasing order.
    pub fn offers(&self, state: State) -> impl Iterator<Item = Label> {
        self.lts.edges(state).chunk_by(|a, b| a.label == b.label).map(|edges| edges[0].label)
    }

    pub fn can(&self, state: State, label: Label) -> bool {
        !self.edges_with(state, label).is_empty()
    }

    pub fn is_on_silent_cycle(&self, state: State) -> bool {
        self.on_silent_cycle.get_or_init(|| on_silent_cycles(&self.lts)).contains(state.index())
    }

    /// The states that zero or more τ reach from `starts`, nearest first.
    pub fn closure(&self, starts: impl IntoIterator<Item = State>) -> Result<Vec<State>, Limit> {
        let mut seen = self.seen.borrow_mut();
        let mut states: Vec<State> =
            starts.into_iter().filter(|state| !seen.put(state.index())).collect();
        let mut closed = 0;
        let mut outcome = Ok(());
        while let (Some(&state), Ok(())) = (states.get(closed), outcome) {
            states
                .extend(self.targets(state, Label::TAU).filter(|target| !seen.put(target.index())));
            closed += 1;
            outcome = self.budget.tick();
        }
        states.iter().for_each(|state| seen.remove(state.index()));
        outcome.map(|()| states)
    }

    /// The states that the empty trace leads to from `starts`.
    pub fn reach(
        &self,
        starts: impl IntoIterator<Item = State>,
        silent: Silent,
    ) -> Result<Vec<State>, Limit> {
        match silent {
            Silent::Counted => Ok(starts.into_iter().collect()),
            Silent::Skipped => self.closure(starts),
        }
    }

    pub fn subsets(&self, silent: Silent) -> Subsets<&Arena<'b>> {
        let allowance = self.budget.max_states.saturating_mul(WORK_PER_STATE).max(FREE_WORK);
        let max_work = if self.is_complete() { usize::MAX } else { allowance };
        Subsets::new(self, silent, self.budget.clone()).with_max_work(max_work)
    }

    /// The classes of states that are bisimilar however the frontier continues.
    pub fn partition(&self, kind: Bisimulation) -> Result<Partition, Limit> {
        if self.is_complete() {
            return refine::partition(&self.lts, kind, self.budget);
        }
        // A loop with a label of its own sets each open state apart.
        let mut fresh = self.lts.labels().last().map_or(0, |label| label.0).max(Label::DONE.0);
        let marked = build(self.lts.state_count(), self.lts.transition_count(), |state, edges| {
            edges.extend_from_slice(self.lts.edges(state));
            if self.is_open(state) {
                fresh += 1;
                edges.push(Edge { label: Label(fresh), target: state });
            }
            self.budget.tick()
        })?;
        refine::partition(&marked, kind, self.budget)
    }

    pub fn quotient(&self, kind: Bisimulation) -> Result<Quotient<'b>, Limit> {
        let partition = self.partition(kind)?;
        let classes = refine::quotient(&self.lts, &partition, kind);
        let class_of = partition.class_of;
        let roots = (State(class_of[self.roots.0.index()]), State(class_of[self.roots.1.index()]));
        let open = self.open.ones().map(|state| class_of[state] as usize).collect();
        Ok(Quotient { arena: Arena::plain(classes, roots, open, self.budget), class_of })
    }
}

impl Lazy for &Arena<'_> {
    type Error = Limit;

    fn edges(&mut self, state: State) -> Result<Vec<Edge>, Limit> {
        Ok(self.lts.edges(state).to_vec())
    }

    fn is_final(&self, state: State) -> bool {
        self.can(state, Label::DONE)
    }

    fn append_edges(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Limit> {
        edges.extend_from_slice(self.lts.edges(state));
        Ok(())
    }

    fn silent_closure(&mut self, starts: Vec<State>, _: &Budget) -> Result<Vec<State>, Limit> {
        self.closure(starts)
    }
}

/// The pair with the state of `side` first; the same call turns it back.
pub fn facing(side: Side, (left, right): Pair) -> Pair {
    if side == Side::Left { (left, right) } else { (right, left) }
}

/// The states that one or more τ lead back to.
pub fn on_silent_cycles(lts: &Lts) -> FixedBitSet {
    let component_of = lts.components(Label::is_tau).0;
    let stays = |&(source, label, target): &(State, Label, State)| {
        label.is_tau() && component_of[source.index()] == component_of[target.index()]
    };
    lts.transitions().filter(stays).map(|step| step.0.index()).collect()
}
