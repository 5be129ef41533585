//! Asks the engine and the analyses why, and gives the reasons as data with the user's names.

pub mod algebra;
mod alphabet;
pub mod claims;
mod derivations;
pub mod formulas;
pub mod games;
pub mod growth;
mod names;
pub mod nets;
mod obstacles;
mod paths;
pub mod pictures;
mod premises;
pub mod requirements;
pub mod search;
mod slips;
pub mod systems;
pub mod traces;
mod tracking;
pub mod unbounded;
mod walks;

pub use derivations::derivations;
pub use names::{actions, named};
pub use obstacles::{obstacle, stuck};
pub use paths::{path, unworded_path};
pub use slips::slips;
pub use tracking::TrackedState;
pub use walks::Route;
