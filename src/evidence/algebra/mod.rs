//! Calculations with the axioms, under the names that the user knows.

pub mod loops;
pub mod world;
