//! The Aldebaran format of CADP and mCRL2: a header `des (INITIAL, TRANSITIONS, STATES)`, then a
//! line `(SOURCE, LABEL, TARGET)` for each transition.

mod assemble;
mod line;
mod read;
#[cfg(test)]
mod tests;
mod write;

use std::io;

pub use read::read;
pub use write::write;

use super::FormatError;
use crate::budget::Limit;
use crate::lts::{Lts, State};

/// The last action that stands for successful termination, which the format lacks.
pub const TERMINATE: &str = "Terminate";
/// The silent step as CADP spells it. We read it as a visible action.
pub const CADP_TAU: &str = "i";

#[derive(Debug)]
pub struct Imported {
    /// The reachable part.
    pub lts: Lts,
    /// Whether the file has the label [`CADP_TAU`].
    pub has_label_i: bool,
    /// `None` if the states have kept their numbers.
    numbers: Option<Vec<State>>,
}

impl Imported {
    pub fn number_in_file(&self, state: State) -> u32 {
        self.numbers.as_ref().map_or(state, |numbers| numbers[state.index()]).0
    }
}

#[derive(Debug)]
pub enum ReadError {
    Format(FormatError),
    Io(io::Error),
    Limit(Limit),
}

#[derive(Debug)]
pub enum WriteError {
    /// Why the file would not mean this system. Nothing has been written.
    Refused(String),
    Io(io::Error),
    Limit(Limit),
}

impl ReadError {
    fn at(line: usize, message: impl Into<String>) -> ReadError {
        ReadError::Format(FormatError { line, message: message.into() })
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> ReadError {
        ReadError::Io(error)
    }
}

impl From<Limit> for ReadError {
    fn from(limit: Limit) -> ReadError {
        ReadError::Limit(limit)
    }
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> WriteError {
        WriteError::Io(error)
    }
}

impl From<Limit> for WriteError {
    fn from(limit: Limit) -> WriteError {
        WriteError::Limit(limit)
    }
}
