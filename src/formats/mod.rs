//! The files of other tools.

pub mod aut;
mod disk;
pub mod notebook;
pub mod pnml;

pub use disk::{extension, reason, write_atomically, write_text};

pub use crate::encoding::FormatError;
