//! The states of a network as packed vectors of component states.

use std::ops::Range;

use smallvec::SmallVec;

use super::filters::{self, Filter};
use super::network::Network;
use super::{Halt, next_state};
use crate::engine::Explorer;
use crate::engine::process::Term;
use crate::engine::semantics::drop_repeats;
use crate::systems::lts::{Edge, Label, Lts, Rows, State};

/// After so many repackings, the small components get room in advance, or each of hundreds would
/// cause one.
const FRUGAL_REPACKINGS: usize = 12;
const MAX_ROOM_IN_ADVANCE: usize = 256;

/// Where in a vector a component's state is.
#[derive(Clone, Copy, Default)]
struct Slot {
    word: u32,
    shift: u32,
    mask: u64,
}

impl Slot {
    #[inline]
    fn get(self, key: &[u64]) -> u32 {
        (key[self.word as usize] >> self.shift & self.mask) as u32
    }

    #[inline]
    fn set(self, key: &mut [u64], number: u32) {
        let word = &mut key[self.word as usize];
        *word = *word & !(self.mask << self.shift) | u64::from(number) << self.shift;
    }
}

#[derive(Clone)]
pub struct Product {
    network: Network,
    /// Innermost first.
    filters: Vec<Filter>,
    slots: Vec<Slot>,
    vectors: Rows,
    repackings: usize,
    /// Each component has room for so many states at least.
    least_room: usize,
}

/// The transitions of one state, and room to work them out.
#[derive(Default)]
pub struct Successors {
    edges: SmallVec<[Edge; 64]>,
    labels: Vec<Label>,
    keys: Vec<u64>,
    /// By component: the bits of its offers, and its joint moves.
    offered: Vec<(u64, Range<u32>)>,
    /// At its start: the joint moves that may lead a communication.
    leading: Vec<Range<u32>>,
    /// For the filters: the actions before one and after it, each with the number of its vector.
    steps: [Vec<(Label, usize)>; 2],
}

/// Slots for components with these numbers of states, and the words taken. The spare bits of each
/// word go mostly to the large components, which are the likeliest to grow.
fn lay_out(counts: impl Iterator<Item = usize>) -> (Vec<Slot>, usize) {
    let mut words: Vec<Vec<u32>> = vec![Vec::new()];
    for bits in counts.map(|count| count.next_power_of_two().trailing_zeros().max(1)) {
        match words.last_mut().filter(|word| word.iter().sum::<u32>() + bits <= u64::BITS) {
            Some(word) => word.push(bits),
            None => words.push(vec![bits]),
        }
    }
    let mut slots = Vec::new();
    for (word, needs) in words.iter().enumerate() {
        let (needed, mut shift) = (needs.iter().sum::<u32>(), 0);
        for &need in needs {
            let bits = (need * u64::BITS / needed).min(u32::BITS);
            slots.push(Slot { word: word as u32, shift, mask: (1 << bits) - 1 });
            shift += bits;
        }
    }
    (slots, words.len())
}

impl Product {
    /// `None` if the term is no network.
    pub fn of(explorer: &Explorer, root: Term) -> Option<Product> {
        let (filters, inner) = filters::around(explorer, root);
        let mut network = Network::of(explorer, inner)?;
        network.is_filtered = !filters.is_empty();
        let (slots, words) = lay_out(network.leaves.iter().map(|leaf| leaf.state_count()));
        let mut vectors = Rows::new(words);
        vectors.intern(&vec![0; words]);
        Some(Product { network, filters, slots, vectors, repackings: 0, least_room: 0 })
    }

    pub fn term_at(&self, explorer: &mut Explorer, state: State) -> Term {
        let inner =
            self.network.term(explorer, |leaf| self.slots[leaf].get(self.vectors.get(state)));
        self.filters
            .iter()
            .fold(inner, |term, filter| explorer.terms.compose(filter.operator, &[term]))
    }

    /// Of how many states of one component the steps were needed, at most.
    pub fn largest_component(&self) -> usize {
        self.network.leaves.iter().map(|leaf| leaf.filled_rows).max().unwrap_or(0)
    }

    /// Makes room for all the component states that are known. One has grown to this many.
    fn repack(&mut self, grown: usize) {
        self.repackings += 1;
        if self.repackings > FRUGAL_REPACKINGS {
            self.least_room = self.least_room.max(grown.min(MAX_ROOM_IN_ADVANCE));
        }
        let counts = self.network.leaves.iter().map(|leaf| leaf.state_count().max(self.least_room));
        let (slots, words) = lay_out(counts);
        self.vectors.rewrite(words, |old, new| {
            self.slots.iter().zip(&slots).for_each(|(from, to)| to.set(new, from.get(old)));
        });
        self.slots = slots;
    }

    pub(super) fn advance(
        &mut self,
        explorer: &mut Explorer,
        lts: &mut Lts,
        cap: usize,
    ) -> Result<(), Halt> {
        let mut successors = Successors::default();
        while let Some(state) = next_state(lts, cap, &explorer.budget)? {
            let known = self.vectors.count();
            lts.push_state(self.edges(explorer, state, &mut successors)?);
            let found = (known..self.vectors.count()).map(State::at);
            found.filter(|&it| self.is_final(it)).for_each(|it| lts.set_final(it));
        }
        Ok(())
    }

    #[inline]
    pub fn is_final(&self, state: State) -> bool {
        let mut components = self.network.leaves.iter().zip(&self.slots);
        components.all(|(leaf, slot)| leaf.done == Some(slot.get(self.vectors.get(state))))
    }

    /// Their targets get numbers if they are new.
    #[inline]
    pub(super) fn edges<'a>(
        &mut self,
        explorer: &mut Explorer,
        state: State,
        next: &'a mut Successors,
    ) -> Result<&'a [Edge], Halt> {
        if next.offered.is_empty() {
            next.offered.resize(self.slots.len(), (0, 0..0));
            next.leading.resize(self.slots.len(), 0..0);
        }
        loop {
            // With the length of a vector known, the compiler drops the loops over its words.
            let is_done = match self.vectors.width() {
                1 => self.visit::<1>(explorer, state, next),
                2 => self.visit::<2>(explorer, state, next),
                3 => self.visit::<3>(explorer, state, next),
                4 => self.visit::<4>(explorer, state, next),
                _ => self.visit::<0>(explorer, state, next),
            };
            if is_done? {
                return Ok(&next.edges);
            }
            self.expand_components(explorer, state)?;
        }
    }

    fn expand_components(&mut self, explorer: &mut Explorer, state: State) -> Result<(), Halt> {
        let mut cramped = None;
        for (leaf, slot) in self.slots.iter().enumerate() {
            let number = slot.get(self.vectors.get(state));
            if self.network.leaves[leaf].rows[number as usize].is_none() {
                self.network.expand(explorer, leaf, number)?;
                let count = self.network.leaves[leaf].state_count();
                cramped = cramped.max((count as u64 > slot.mask + 1).then_some(count));
            }
        }
        for (leaf, slot) in self.slots.iter().enumerate() {
            self.network.find_leaders(leaf, slot.get(self.vectors.get(state)));
        }
        if !self.network.is_exact() {
            return Err(Halt::NeedsPlainRules);
        }
        if let Some(grown) = cramped {
            self.repack(grown);
        }
        Ok(())
    }

    /// Finds the edges of a state. False if the row of a component is not ready.
    // A browser optimises a function only for its next call, so this must not be part of the loop.
    #[inline(never)]
    fn visit<const WORDS: usize>(
        &mut self,
        explorer: &mut Explorer,
        state: State,
        next: &mut Successors,
    ) -> Result<bool, Halt> {
        let words = if WORDS == 0 { self.vectors.width() } else { WORDS };
        let (network, key) = (&self.network, &self.vectors.get(state)[..words]);
        next.labels.clear();
        next.keys.clear();
        let mut leading = 0;
        for (index, (leaf, slot)) in network.leaves.iter().zip(&self.slots).enumerate() {
            let Some(row) = leaf.current_row(slot.get(key)) else { return Ok(false) };
            for at in row.alone.clone() {
                let (label, target) = network.lone_moves[at as usize];
                slot.set(next.push(label, key), target);
            }
            next.offered[index] = (row.offered, row.joint.clone());
            // A branch here could not be predicted.
            next.leading[leading] = row.leading.clone();
            leading += usize::from(!row.leading.is_empty());
        }
        for index in 0..leading {
            for at in next.leading[index].clone() {
                let leader = network.joint_moves[at as usize];
                let offer = &network.offers[leader.offer as usize];
                for (others, label) in &offer.leads {
                    let may_be_offered = |&other: &u32| {
                        let other = &network.offers[other as usize];
                        next.offered[other.leaf as usize].0 & other.bit != 0
                    };
                    if others.iter().all(may_be_offered) {
                        let first = next.labels.len();
                        self.slots[offer.leaf as usize].set(next.push(*label, key), leader.target);
                        others.iter().for_each(|&other| self.join::<WORDS>(other, first, next));
                    }
                }
            }
        }
        if !self.filters.is_empty() {
            next.filter(&mut self.filters, words, explorer)?;
        }
        next.edges.clear();
        self.vectors.prepare(next.keys.chunks_exact(words));
        for (&label, key) in next.labels.iter().zip(next.keys.chunks_exact(words)) {
            next.edges.push(Edge { label, target: self.vectors.intern(key) });
        }
        drop_repeats(&mut next.edges);
        Ok(true)
    }

    /// Lets an offer take part in the successors from `first` on, once for each of its moves. If it
    /// has none, those successors go.
    #[inline(always)]
    fn join<const WORDS: usize>(&self, offer: u32, first: usize, next: &mut Successors) {
        let words = if WORDS == 0 { self.vectors.width() } else { WORDS };
        let leaf = self.network.offers[offer as usize].leaf as usize;
        let (slot, count, joint) = (self.slots[leaf], next.labels.len(), &next.offered[leaf].1);
        let moves = &self.network.joint_moves[joint.start as usize..joint.end as usize];
        let moves = &moves[moves.partition_point(|step| step.offer < offer)..];
        if moves.first().is_none_or(|step| step.offer != offer) {
            next.labels.truncate(first);
            next.keys.truncate(first * words);
        }
        for (nth, step) in moves.iter().take_while(|step| step.offer == offer).enumerate() {
            if nth > 0 {
                next.labels.extend_from_within(first..count);
                next.keys.extend_from_within(first * words..count * words);
            }
            let start = next.keys.len() - (count - first) * words;
            next.keys[start..].chunks_exact_mut(words).for_each(|key| slot.set(key, step.target));
        }
    }
}

impl Successors {
    #[inline(never)]
    fn filter(
        &mut self,
        filters: &mut [Filter],
        words: usize,
        explorer: &mut Explorer,
    ) -> Result<(), Halt> {
        let [steps, passed] = &mut self.steps;
        steps.clear();
        steps.extend(self.labels.drain(..).zip(0..));
        for filter in filters {
            passed.clear();
            filter.apply(explorer, steps, passed)?;
            std::mem::swap(steps, passed);
        }
        let unfiltered = self.keys.len();
        for &(label, number) in &*steps {
            self.labels.push(label);
            self.keys.extend_from_within(number * words..(number + 1) * words);
        }
        self.keys.drain(..unfiltered);
        Ok(())
    }

    /// Gives the new successor's vector, which is still that of its source.
    #[inline]
    fn push(&mut self, label: Label, source: &[u64]) -> &mut [u64] {
        let start = self.keys.len();
        self.labels.push(label);
        self.keys.extend_from_slice(source);
        &mut self.keys[start..]
    }
}
