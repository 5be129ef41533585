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
pub enum Error<Why> {
    Invalid(Why),
    Io(io::Error),
    Limit(Limit),
}

pub type ReadError = Error<FormatError>;
/// `Invalid` says why the file would not mean this system. Then nothing has been written.
pub type WriteError = Error<String>;

impl ReadError {
    fn at(line: usize, message: impl Into<String>) -> ReadError {
        ReadError::Invalid(FormatError { line, message: message.into() })
    }
}

impl<Why> From<io::Error> for Error<Why> {
    fn from(error: io::Error) -> Self {
        Error::Io(error)
    }
}

impl<Why> From<Limit> for Error<Why> {
    fn from(limit: Limit) -> Self {
        Error::Limit(limit)
    }
}
