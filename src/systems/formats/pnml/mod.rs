//! PNML, for place/transition nets.

mod extensions;
mod labels;
mod read;
#[cfg(test)]
mod tests;
mod write;
mod xml;

pub use read::read;
pub use write::{state_machine, write};

use super::FormatError;
use crate::systems::net::{Bag, Net};

const ONLY_PLAIN: &str = "only place/transition nets are read";

type Read<T> = Result<T, FormatError>;

#[derive(Debug)]
pub struct Imported {
    pub net: Net,
    /// The markings in which the file says that the net has completed.
    pub finals: Vec<Bag>,
    /// What was passed over, though it may have a meaning.
    pub doubts: Vec<FormatError>,
    /// The first `label` that is not taken as a name.
    pub unread_label: Option<FormatError>,
}
