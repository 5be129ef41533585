//! The files of other tools.

pub mod aut;
pub mod pnml;
pub mod text;

/// What is wrong with a file that we read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FormatError {
    /// Counted from 1.
    pub line: usize,
    pub message: String,
}
