//! The Aldebaran format of CADP and mCRL2: a header `des (INITIAL, TRANSITIONS, STATES)`, then a
//! line `(SOURCE, LABEL, TARGET)` for each transition.

mod assemble;
mod dialect;
mod line;
mod read;
#[cfg(test)]
mod tests;
mod write;

use std::io;

use rustc_hash::FxHashMap;

pub use dialect::{Dialect, Foreign, suits_mcrl2};
pub use read::read;
pub use write::write;

use super::FormatError;
use crate::base::budget::Limit;
use crate::systems::lts::{Label, Lts, State};

/// The last action that stands for successful termination, which the format lacks.
pub const TERMINATE: &str = "Terminate";
/// The silent step as CADP spells it.
pub const CADP_TAU: &str = "i";

/// How CADP wrote the label of each action. `G !+1` and `G !1` are both read as `G(1)`.
pub type Spellings = FxHashMap<Label, String>;

/// How the labels of a file are to be understood.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Reading {
    pub dialect: Dialect,
    /// A state that can do this is final instead. It must lead to a state without transitions.
    pub termination: Option<Label>,
}

#[derive(Debug)]
pub struct Imported {
    /// The reachable part.
    pub lts: Lts,
    /// The first label of each kind that another tool means differently.
    pub foreign: Vec<Foreign>,
    /// Empty unless the file was read as CADP's.
    pub spellings: Spellings,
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
