//! The positions of games, with the user's names.

mod bisimulation;
mod formulas;

pub use bisimulation::bisimulation_game;
pub use formulas::Match;

/// Of more options, only the first are described.
const MAX_OPTIONS: usize = 200;
