//! The modal μ-calculus with regular paths: formulas, their checkers, and the reasons for a verdict.
//!
//! The book has no logic; its formulas speak of the transition systems of section 1.2, with the
//! successful termination of 4.2. Two finitely branching systems are bisimilar (1.6) exactly if
//! they satisfy the same formulas without fixpoints (Hennessy and Milner).

mod arena;
mod formula;
mod global;
mod graph;
mod inert;
mod lazy;
mod play;
mod reason;
pub mod samples;
#[cfg(test)]
pub mod tests;

pub use arena::{Arena, Pause};
pub use formula::{Condition, Formula, Instance, Regular, is_loose};
pub use global::{Solution, holds};
pub use graph::{Evaluation, Gate, Graph, Hop, Place};
pub use inert::Reach;
pub use lazy::{holds_lazily, reason_lazily};
pub use play::Play;
pub use reason::{Cases, Ground, Reason, reason};
