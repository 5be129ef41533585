//! Place/transition nets (1.5), their operators, their token game and their properties.
//!
//! A net has places, transitions with a label each, and an initial marking. A marking gives each
//! place a number of tokens. A transition is enabled if the marking holds its inputs; firing it
//! takes those and gives its outputs.

mod compose;
mod liveness;
mod markings;
mod packing;
mod properties;
mod pump;
#[cfg(test)]
pub mod tests;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use liveness::Liveness;
pub use markings::Markings;
pub use properties::{NetFinding, NetProperty};
pub use pump::Pump;

use crate::systems::lts::Label;

type OrderedSet<T> = IndexSet<T, FxBuildHasher>;

/// A multiset of places, which are given by their positions in the net's list.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Bag(Vec<(usize, u64)>);

impl FromIterator<(usize, u64)> for Bag {
    /// The counts of a place that comes more than once add up.
    fn from_iter<I: IntoIterator<Item = (usize, u64)>>(entries: I) -> Bag {
        let mut entries: Vec<_> = entries.into_iter().filter(|&(_, count)| count > 0).collect();
        entries.sort_unstable();
        entries.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            kept.1 = kept.1.saturating_add(if is_same { later.1 } else { 0 });
            is_same
        });
        Bag(entries)
    }
}

impl Bag {
    /// Each place that occurs, in increasing order, with its count.
    pub fn entries(&self) -> &[(usize, u64)] {
        &self.0
    }

    pub fn count(&self, place: usize) -> u64 {
        self.0.binary_search_by_key(&place, |entry| entry.0).map_or(0, |index| self.0[index].1)
    }

    fn capped(&self, cap: u64) -> Bag {
        Bag(self.0.iter().map(|&(place, count)| (place, count.min(cap))).collect())
    }

    fn places(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|entry| entry.0)
    }

    fn size(&self) -> u128 {
        self.0.iter().map(|entry| u128::from(entry.1)).sum()
    }

    fn moved(&self, position: impl Fn(usize) -> usize) -> Bag {
        self.0.iter().map(|&(place, count)| (position(place), count)).collect()
    }

    fn plus(&self, other: &Bag) -> Bag {
        self.0.iter().chain(&other.0).copied().collect()
    }

    /// Counts stop at zero.
    fn minus(&self, other: &Bag) -> Bag {
        let less =
            |&(place, count): &(usize, u64)| (place, count.saturating_sub(other.count(place)));
        self.0.iter().map(less).collect()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Transition {
    pub inputs: Bag,
    pub label: Label,
    pub outputs: Bag,
}

impl Transition {
    /// The marking after it, if it is enabled.
    pub fn fired(&self, marking: &Bag) -> Option<Bag> {
        let is_enabled = self.inputs.0.iter().all(|&(place, count)| marking.count(place) >= count);
        is_enabled.then(|| marking.minus(&self.inputs).plus(&self.outputs))
    }

    fn places(&self) -> impl Iterator<Item = usize> {
        self.inputs.places().chain(self.outputs.places())
    }

    fn moved(&self, position: impl Fn(usize) -> usize) -> Transition {
        let (inputs, outputs) = (self.inputs.moved(&position), self.outputs.moved(&position));
        Transition { inputs, label: self.label, outputs }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Net {
    places: Vec<String>,
    initial: Bag,
    transitions: Vec<Transition>,
}

impl Net {
    /// The places have distinct names. A transition that comes twice counts once.
    pub fn new(
        places: Vec<String>,
        initial: Bag,
        transitions: impl IntoIterator<Item = Transition>,
    ) -> Net {
        let transitions = transitions.into_iter().collect::<OrderedSet<_>>().into_iter().collect();
        Net { places, initial, transitions }
    }

    pub fn places(&self) -> &[String] {
        &self.places
    }

    pub fn initial(&self) -> &Bag {
        &self.initial
    }

    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    fn never_grows(&self) -> bool {
        self.transitions.iter().all(|it| it.outputs.size() <= it.inputs.size())
    }

    /// `{idle, 3 × coin}`.
    pub fn describe(&self, bag: &Bag) -> String {
        let entry = |&(place, count): &(usize, u64)| match count {
            1 => self.places[place].clone(),
            _ => format!("{count} × {}", self.places[place]),
        };
        format!("{{{}}}", bag.0.iter().map(entry).collect::<Vec<_>>().join(", "))
    }
}
