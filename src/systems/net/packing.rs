//! Markings as bit fields, so that a transition is tested and fired a word at a time.
//!
//! Above each field lies a guard bit, clear in every stored marking. Set before a subtraction, it
//! survives exactly if the place has enough tokens; set after an addition, it shows an overflow.

use super::{Bag, Net, Transition};
use crate::systems::lts::Buckets;

pub const MAX_BITS: u32 = 63;
pub const MAX_TOKENS: u64 = (1 << MAX_BITS) - 1;

#[derive(Clone, Copy)]
struct Field {
    word: usize,
    shift: u32,
    bits: u32,
}

impl Field {
    /// Counted over the whole row.
    fn guard_position(self) -> usize {
        self.word * 64 + (self.shift + self.bits) as usize
    }
}

/// What a transition does to one word.
#[derive(Clone, Copy, Default)]
struct Change {
    word: usize,
    take: u64,
    give: u64,
}

#[derive(Clone)]
pub struct Packing {
    fields: Vec<Field>,
    guards: Vec<u64>,
    /// The lowest bit of each field.
    ones: Vec<u64>,
    /// By guard position.
    place_at: Vec<u32>,
    /// By transition.
    changes: Buckets<Change>,
    /// Each transition under the guard position of one input, and under the last key if it has none.
    watchers: Buckets<u32>,
}

impl Packing {
    /// Every count in the net fits in the `bits` of its place.
    pub fn new(net: &Net, bits: &[u32]) -> Packing {
        let (mut fields, mut guards, mut ones) = (Vec::new(), Vec::new(), Vec::new());
        let mut shift = 64;
        for &bits in bits {
            if shift + bits >= 64 {
                guards.push(0);
                ones.push(0);
                shift = 0;
            }
            let word = guards.len() - 1;
            guards[word] |= 1 << (shift + bits);
            ones[word] |= 1 << shift;
            fields.push(Field { word, shift, bits });
            shift += bits + 1;
        }
        let mut place_at = vec![0; guards.len() * 64];
        (0..).zip(&fields).for_each(|(place, field)| place_at[field.guard_position()] = place);
        let numbered = || net.transitions.iter().enumerate();
        let changes = Buckets::new(net.transitions.len(), || {
            numbered().flat_map(|(index, transition)| {
                changes(transition, &fields).map(move |change| (index, change))
            })
        });
        let mut takers = vec![0; fields.len()];
        for place in net.transitions.iter().flat_map(|transition| transition.inputs.places()) {
            takers[place] += 1;
        }
        let watchers = Buckets::new(place_at.len() + 1, || {
            numbered().map(|(index, transition)| {
                let watched = transition.inputs.places().min_by_key(|&place| takers[place]);
                let key = watched.map_or(place_at.len(), |place| fields[place].guard_position());
                (key, index as u32)
            })
        });
        Packing { fields, guards, ones, place_at, changes, watchers }
    }

    pub fn width(&self) -> usize {
        self.guards.len()
    }

    pub fn bits(&self) -> Vec<u32> {
        self.fields.iter().map(|field| field.bits).collect()
    }

    pub fn pack(&self, marking: &Bag) -> Vec<u64> {
        let mut row = vec![0; self.width()];
        for &(place, count) in marking.entries() {
            row[self.fields[place].word] |= count << self.fields[place].shift;
        }
        row
    }

    pub fn unpack(&self, row: &[u64]) -> Bag {
        let mut entries = Vec::new();
        self.for_each_marked(row, |position| {
            let place = self.place_at[position] as usize;
            let Field { word, shift, bits } = self.fields[place];
            entries.push((place, (row[word] >> shift) & ((1 << bits) - 1)));
        });
        Bag(entries)
    }

    #[inline]
    fn for_each_marked(&self, row: &[u64], mut visit: impl FnMut(usize)) {
        for (word, ((&tokens, &guards), &ones)) in
            row.iter().zip(&self.guards).zip(&self.ones).enumerate()
        {
            let mut marked = ((tokens | guards) - ones) & guards;
            while marked != 0 {
                visit(word * 64 + marked.trailing_zeros() as usize);
                marked &= marked - 1;
            }
        }
    }

    #[inline]
    fn holds(&self, word: usize, tokens: u64, needed: u64) -> bool {
        let guards = self.guards[word];
        ((tokens | guards) - needed) & guards == guards
    }

    /// Whether no place has fewer tokens in `larger` than in `smaller`.
    pub fn covers(&self, larger: &[u64], smaller: &[u64]) -> bool {
        (0..self.width()).all(|word| self.holds(word, larger[word], smaller[word]))
    }

    #[inline]
    pub fn is_enabled(&self, row: &[u64], transition: u32) -> bool {
        let changes = self.changes.get(transition as usize);
        changes.iter().all(|change| self.holds(change.word, row[change.word], change.take))
    }

    /// Replaces `enabled` by the transitions that can fire, in the net's order.
    #[inline]
    pub fn enabled(&self, row: &[u64], enabled: &mut Vec<u32>) {
        enabled.clear();
        enabled.extend(self.watchers.get(self.place_at.len()));
        self.for_each_marked(row, |position| {
            let watchers = self.watchers.get(position).iter();
            enabled.extend(watchers.filter(|&&transition| self.is_enabled(row, transition)));
        });
        enabled.sort_unstable();
    }

    /// Takes the inputs of an enabled transition.
    pub fn take(&self, row: &mut [u64], transition: u32) {
        for change in self.changes.get(transition as usize) {
            row[change.word] -= change.take;
        }
    }

    /// Fires an enabled transition. The error is a place whose field is too narrow.
    #[inline]
    pub fn fire(&self, row: &mut [u64], transition: u32) -> Result<(), usize> {
        for change in self.changes.get(transition as usize) {
            let tokens = row[change.word] - change.take + change.give;
            let overflow = tokens & self.guards[change.word];
            if overflow != 0 {
                let position = change.word * 64 + overflow.trailing_zeros() as usize;
                return Err(self.place_at[position] as usize);
            }
            row[change.word] = tokens;
        }
        Ok(())
    }
}

fn changes(transition: &Transition, fields: &[Field]) -> impl Iterator<Item = Change> + use<> {
    let mut by_word = std::collections::BTreeMap::new();
    for (bag, is_input) in [(&transition.inputs, true), (&transition.outputs, false)] {
        for &(place, count) in bag.entries() {
            let Field { word, shift, .. } = fields[place];
            let change = by_word.entry(word).or_insert(Change { word, take: 0, give: 0 });
            *(if is_input { &mut change.take } else { &mut change.give }) |= count << shift;
        }
    }
    by_word.into_values()
}
