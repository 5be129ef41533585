//! What the prompt keeps in the user's folders. Without them it works all the same, and keeps nothing.

use std::fs;
use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::formats;
use crate::machine;
use crate::session::Session;

const STORES_KEPT: usize = 20;

pub struct Home {
    folder: Option<PathBuf>,
    /// Of this prompt's store. Each prompt has its own, so that two do not write over each other.
    name: String,
    /// The store's version when it was last written.
    version: usize,
}

pub fn start_up_file() -> Option<PathBuf> {
    dirs::config_dir()
        .map(|folder| folder.join("acplab").join("init.acp"))
        .filter(|path| path.is_file())
}

impl Home {
    pub fn find() -> Home {
        let folder = dirs::data_dir()
            .map(|folder| folder.join("acplab"))
            .filter(|folder| fs::create_dir_all(folder.join("stores")).is_ok());
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        let home =
            Home { folder, name: format!("{seconds}-{}.acp", std::process::id()), version: 0 };
        home.stores().iter().rev().skip(STORES_KEPT).for_each(|old| _ = fs::remove_file(old));
        home
    }

    pub fn history(&self) -> Option<PathBuf> {
        let path = self.folder.as_ref()?.join("history");
        // Two prompts that both found none would each write a whole file, one over the other.
        let _ = fs::File::create_new(&path)
            .and_then(|mut file| std::io::Write::write_all(&mut file, b"#V2\n"));
        Some(path)
    }

    /// How many steps of the tutorial are done.
    pub fn progress(&self) -> usize {
        let text = self.folder.as_ref().and_then(|it| fs::read_to_string(it.join("tutorial")).ok());
        text.and_then(|text| text.trim().parse().ok()).unwrap_or(0)
    }

    pub fn keep_progress(&self, done: usize) {
        if let Some(folder) = self.folder.as_ref().filter(|_| done != self.progress()) {
            // The tutorial can be followed without it.
            let _ = machine::files().write_text(&folder.join("tutorial"), &format!("{done}\n"));
        }
    }

    /// Oldest first.
    fn stores(&self) -> Vec<PathBuf> {
        let entries = self
            .folder
            .iter()
            .flat_map(|folder| fs::read_dir(folder.join("stores")))
            .flatten()
            .flatten();
        let mut paths = Vec::from_iter(
            entries.map(|entry| entry.path()).filter(|path| formats::extension(path) == "acp"),
        );
        paths.sort_by_cached_key(|path| {
            (path.metadata().and_then(|file| file.modified()).ok(), path.clone())
        });
        paths
    }

    pub fn latest_store(&self) -> Option<PathBuf> {
        self.stores().pop()
    }

    /// What the start-up file defines is not worth keeping by itself.
    pub fn start_from(&mut self, version: usize) {
        self.version = version;
        self.folder
            .iter()
            .for_each(|folder| _ = fs::remove_file(folder.join("stores").join(&self.name)));
    }

    /// An empty store replaces nothing, so that a `reset` can be recovered from too.
    pub fn keep_store(&mut self, session: &Session) {
        let version = session.engine.store().version();
        let Some(folder) = self
            .folder
            .as_ref()
            .map(|folder| folder.join("stores"))
            .filter(|_| version != self.version)
        else {
            return;
        };
        let text = session.store_text(&folder);
        if !text.is_empty() && machine::files().write_text(&folder.join(&self.name), &text).is_ok()
        {
            self.version = version;
        }
    }
}
