//! Relations between transition systems, and their evidence.

mod relation;

pub use relation::Relation;
