//! Asks the engine and the analyses why, and gives the reasons as data with the user's names.

pub mod claims;
pub mod formulas;
mod names;
pub mod nets;
mod paths;
mod slips;
pub mod unbounded;

pub use names::{SpaceNames, name_at, named};
pub use paths::path;
