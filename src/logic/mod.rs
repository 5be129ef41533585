//! Formulas and their checker.

mod formula;

pub use formula::{Formula, Regular};
