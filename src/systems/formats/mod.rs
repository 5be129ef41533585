//! The files of other tools.

pub mod aut;
pub mod pnml;

use std::path::Path;

pub use crate::base::encoding::FormatError;

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
