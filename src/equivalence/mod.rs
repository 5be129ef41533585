//! Relations between transition systems, and their evidence.

mod apart;
mod arena;
mod decide;
mod evidence;
mod horizon;
mod inclusion;
mod iso;
mod levels;
mod minimize;
mod moves;
mod pairs;
mod property;
mod ranking;
pub mod refine;
mod relation;
mod splits;
#[cfg(test)]
pub mod tests;
mod verify;

pub use arena::{Arena, Pair, facing};
pub use decide::{agreement_depth, decide, related_states};
pub use evidence::{Explanation, Words, explain, list};
pub use horizon::cut;
pub use minimize::{can_minimize, determinize, minimize};
pub use moves::{Move, Steps};
pub use property::Property;
pub use ranking::Ranking;
pub use relation::Relation;
pub use verify::{can_verify, verify};
