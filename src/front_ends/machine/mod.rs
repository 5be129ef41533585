//! The operating system as the core's host.

mod disk;
pub(crate) mod signals;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::LazyLock;
use std::time::{Instant, UNIX_EPOCH};

use crate::base::budget::Gauges;
use crate::language::host::{Content, Files, Host, Stamp};
use crate::session::commands::Session;

const MAX_NAMES: usize = 1_000;

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

#[derive(Clone, Copy)]
pub struct Machine {
    /// Only a program that owns the allocator can tell.
    pub memory_in_use: fn() -> usize,
}

impl Default for Machine {
    fn default() -> Machine {
        Machine { memory_in_use: || 0 }
    }
}

/// For a front end's own reading and writing.
pub fn files() -> Files {
    Files::of(Rc::new(Machine::default()))
}

impl Host for Machine {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(if path.as_os_str() == "-" {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        })
    }

    fn write(&self, path: &Path, content: &mut Content) -> io::Result<()> {
        disk::write_atomically(path, |file| content(file))
    }

    fn copy(&self, from: &Path, to: &Path) -> io::Result<()> {
        disk::copy_to_new(from, to)
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let file = fs::metadata(path).ok()?;
        let changed = file.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Some(Stamp { changed: changed.unwrap_or_default().as_nanos(), bytes: file.len() })
    }

    fn now(&self) -> Option<u128> {
        UNIX_EPOCH.elapsed().ok().map(|time| time.as_nanos())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_path_buf())
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        std::path::absolute(path).unwrap_or_default()
    }

    fn names_in(&self, folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(MAX_NAMES);
        entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect()
    }

    fn home(&self) -> Option<PathBuf> {
        dirs::home_dir()
    }

    fn gauges(&self) -> Gauges {
        Gauges { clock: || START.elapsed(), memory_in_use: self.memory_in_use, memory_installed }
    }
}

fn memory_installed() -> Option<usize> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    let granted = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    usize::try_from(system.total_memory().min(granted)).ok().filter(|&bytes| bytes > 0)
}

impl Session {
    /// With an empty store.
    pub fn new() -> Session {
        Session::on(Rc::new(Machine::default()))
    }
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}
