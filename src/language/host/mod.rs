//! All that the core needs from a machine. A front end supplies it.

mod backup;
mod files;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

pub(crate) use backup::is_signed;
pub use files::{Files, malformed, reason, unwritable};

/// Differs when a file has changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    pub changed: u128,
    pub bytes: u64,
}

pub type Content<'a> = dyn FnMut(&mut dyn Write) -> io::Result<()> + 'a;

pub trait Host {
    /// `-` is standard input.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;

    /// A failure leaves the old file whole.
    fn write(&self, path: &Path, content: &mut Content) -> io::Result<()>;

    /// There is no file at `to`.
    fn copy(&self, from: &Path, to: &Path) -> io::Result<()> {
        let mut old = self.open(from)?;
        self.write(to, &mut |file| io::copy(&mut old, file).map(drop))
    }

    /// `None` if there is no such file.
    fn stamp(&self, path: &Path) -> Option<Stamp>;

    /// The time of day, as in [`Stamp::changed`].
    fn now(&self) -> Option<u128> {
        None
    }

    /// Equal for two paths to one file.
    fn identity(&self, path: &Path) -> PathBuf;

    /// The path from the root, whether or not it exists.
    fn absolute(&self, path: &Path) -> PathBuf;

    /// Some of the names in a folder.
    fn names_in(&self, folder: &Path) -> Vec<String>;

    fn home(&self) -> Option<PathBuf>;

    /// The clock and the memory, which every thread of a computation may ask for.
    fn gauges(&self) -> crate::base::budget::Gauges;
}
