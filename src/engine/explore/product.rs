//! The states of a network as packed vectors of component states.

use smallvec::SmallVec;

use super::filters::{self, Filter};
use super::network::{Move, Network};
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
    /// By offer: the last state in which it was made, plus one, and where its moves start.
    offered: Vec<(u32, u32)>,
}

/// The transitions of one state, before their targets have numbers.
#[derive(Default)]
struct Successors {
    labels: Vec<Label>,
    keys: Vec<u64>,
    leaders: Vec<Move>,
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
        Some(Product {
            network,
            filters,
            slots,
            vectors,
            repackings: 0,
            least_room: 0,
            offered: Vec::new(),
        })
    }

    pub fn term_at(&self, explorer: &mut Explorer, state: State) -> Term {
        let inner =
            self.network.term(explorer, |leaf| self.slots[leaf].get(self.vectors.get(state)));
        self.filters
            .iter()
            .fold(inner, |term, filter| explorer.terms.compose(filter.operator, &[term]))
    }

    /// Makes room for all the component states that are known. One has grown to this many.
    fn repack(&mut self, grown: usize) {
        self.repackings += 1;
        if self.repackings > FRUGAL_REPACKINGS {
            self.least_room = self.least_room.max(grown.min(MAX_ROOM_IN_ADVANCE));
        }
        let counts = self.network.leaves.iter().map(|leaf| leaf.state_count().max(self.least_room));
        let (slots, words) = lay_out(counts);
        let (mut vectors, mut vector) = (Rows::new(words), vec![0; words]);
        for state in (0..self.vectors.count()).map(State::at) {
            self.slots
                .iter()
                .zip(&slots)
                .for_each(|(from, to)| to.set(&mut vector, from.get(self.vectors.get(state))));
            vectors.intern(&vector);
        }
        (self.slots, self.vectors) = (slots, vectors);
    }

    pub(super) fn advance(
        &mut self,
        explorer: &mut Explorer,
        lts: &mut Lts,
        cap: usize,
    ) -> Result<(), Halt> {
        let (mut successors, mut edges) = (Successors::default(), SmallVec::<[Edge; 64]>::new());
        while let Some(state) = next_state(lts, cap, &explorer.budget)? {
            // With the length of a vector known, the compiler drops the loops over its words.
            let missing = match self.vectors.width() {
                1 => self.visit::<1>(explorer, state, &mut successors, lts, &mut edges),
                2 => self.visit::<2>(explorer, state, &mut successors, lts, &mut edges),
                _ => self.visit::<0>(explorer, state, &mut successors, lts, &mut edges),
            };
            if missing?.is_some() {
                self.expand_components(explorer, state)?;
            }
        }
        Ok(())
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
        if !self.network.is_exact() {
            return Err(Halt::NeedsPlainRules);
        }
        if let Some(grown) = cramped {
            self.repack(grown);
        }
        self.offered.resize(self.network.offers.len(), (0, 0));
        Ok(())
    }

    /// Gives a state its edges, or else names a component whose moves are not known yet.
    // A browser optimises a function only for its next call, so this must not be part of the loop.
    #[inline(never)]
    fn visit<const WORDS: usize>(
        &mut self,
        explorer: &mut Explorer,
        state: State,
        next: &mut Successors,
        lts: &mut Lts,
        edges: &mut SmallVec<[Edge; 64]>,
    ) -> Result<Option<usize>, Halt> {
        let words = if WORDS == 0 { self.vectors.width() } else { WORDS };
        let (network, key, stamp) = (&self.network, &self.vectors.get(state)[..words], state.0 + 1);
        next.labels.clear();
        next.keys.clear();
        next.leaders.clear();
        for (index, (leaf, slot)) in network.leaves.iter().zip(&self.slots).enumerate() {
            let Some(row) = &leaf.rows[slot.get(key) as usize] else { return Ok(Some(index)) };
            for &(label, target) in
                &network.lone_moves[row.alone.start as usize..row.alone.end as usize]
            {
                slot.set(next.push(label, key), target);
            }
            for at in row.joint.clone().rev() {
                self.offered[network.joint_moves[at as usize].offer as usize] = (stamp, at);
            }
            let joint = &network.joint_moves[row.joint.start as usize..row.joint.end as usize];
            next.leaders.extend(
                joint.iter().filter(|step| !network.offers[step.offer as usize].leads.is_empty()),
            );
        }
        for index in 0..next.leaders.len() {
            let leader = next.leaders[index];
            let offer = &network.offers[leader.offer as usize];
            for (others, label) in &offer.leads {
                if others.iter().all(|&other| self.offered[other as usize].0 == stamp) {
                    let first = next.labels.len();
                    self.slots[offer.leaf as usize].set(next.push(*label, key), leader.target);
                    others.iter().for_each(|&other| self.join(other, key, first, next));
                }
            }
        }
        if !self.filters.is_empty() {
            next.filter(&mut self.filters, words, explorer)?;
        }
        edges.clear();
        self.vectors.prepare(next.keys.chunks_exact(words));
        let known = self.vectors.count();
        for (&label, key) in next.labels.iter().zip(next.keys.chunks_exact(words)) {
            let target = self.vectors.intern(key);
            let has_ended = || {
                network
                    .leaves
                    .iter()
                    .zip(&self.slots)
                    .all(|(leaf, slot)| leaf.done == Some(slot.get(key)))
            };
            if target.index() >= known && has_ended() {
                lts.set_final(target);
            }
            edges.push(Edge { label, target });
        }
        drop_repeats(edges);
        lts.push_state(edges);
        Ok(None)
    }

    /// Lets an offer take part in the successors from `first` on, once for each of its moves.
    #[inline]
    fn join(&self, offer: u32, source: &[u64], first: usize, next: &mut Successors) {
        let leaf = self.network.offers[offer as usize].leaf as usize;
        let (slot, words, count) = (self.slots[leaf], source.len(), next.labels.len());
        let end = self.network.leaves[leaf].rows[slot.get(source) as usize]
            .as_ref()
            .map_or(0, |row| row.joint.end);
        let moves =
            &self.network.joint_moves[self.offered[offer as usize].1 as usize..end as usize];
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
