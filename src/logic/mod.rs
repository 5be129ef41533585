//! Formulas and their checker.

mod formula;
mod global;
mod graph;
mod lazy;
mod path;
#[cfg(test)]
mod tests;

pub use formula::{Formula, Regular};
pub use global::{evidence, holds};
pub use lazy::holds_lazily;
pub use path::Path;
