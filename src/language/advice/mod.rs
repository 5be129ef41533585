//! What to tell someone who has met a word that means nothing here, or wants to know what one means.

mod concepts;
mod foreign;
mod names;

pub use concepts::{CONCEPTS, Concept, TABLES};
pub use foreign::foreign_command;
pub use names::{Surroundings, state_of_block, unknown_name};
