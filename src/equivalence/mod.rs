//! Relations between transition systems, and their evidence.

pub mod refine;
mod relation;

pub use relation::Relation;
