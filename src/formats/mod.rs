//! The files of other tools.

pub mod aut;
mod disk;
pub mod notebook;
pub mod pnml;
pub mod text;

pub use disk::{extension, reason, write_atomically, write_text};

/// What is wrong with a file that we read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FormatError {
    /// Counted from 1.
    pub line: usize,
    pub message: String,
}
