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
pub mod refine;
mod relation;
mod splits;
mod subsets;
#[cfg(test)]
pub mod tests;

pub use decide::{agreement_depth, decide};
pub use evidence::{Explanation, explain};
pub use minimize::{Reduced, can_minimize, determinize, minimize};
pub use property::Property;
pub use relation::Relation;
