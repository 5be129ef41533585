//! Relations between transition systems, and their evidence.

mod apart;
mod arena;
mod decide;
pub mod evidence;
mod horizon;
mod inclusion;
mod iso;
mod levels;
mod lockstep;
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
pub mod verify;
mod weak;

pub use apart::{Apart, Attack};
pub use arena::{Arena, Pair, facing, on_silent_cycles};
pub use decide::{agreement_depth, decide, has_outgrown, related_states};
pub use horizon::{Explored, cut};
pub use inclusion::{Excess, Observed};
pub use minimize::{can_minimize, determinize, minimize, shrink_by_traces};
pub use moves::{DIVERGE, Extent, Move, Rules, Steps};
pub use property::{Flaw, Property};
pub use ranking::Ranking;
pub use relation::{Method, Relation};
pub use verify::can_verify;
