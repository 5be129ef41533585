//! Asks the engine and the analyses why, and gives the reasons as data with the user's names.

mod claims;
mod names;
mod paths;
mod slips;

pub use claims::Finding;
pub use names::{SpaceNames, name_at, named};
pub use paths::path;
