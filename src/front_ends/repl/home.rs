//! What the prompt keeps in the user's folders. Without them it works all the same.

use std::fs;
use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

use rustc_hash::FxHashSet;

use crate::front_ends::machine;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::{Session, store_text};

const STORES_KEPT: usize = 20;

pub struct Home {
    folder: Option<PathBuf>,
    /// In the names of this prompt's stores, so that two prompts do not write over each other.
    name: String,
    resets: usize,
    /// The store as it was last written.
    kept: String,
    /// The user knows that the store is not being kept.
    has_warned: bool,
}

pub fn start_up_file() -> Option<PathBuf> {
    dirs::config_dir()
        .map(|folder| folder.join("acplab").join("init.acp"))
        .filter(|path| path.is_file())
}

impl Home {
    pub fn find() -> Home {
        let folder = dirs::data_dir().map(|folder| folder.join("acplab"));
        // If this fails, so does the first attempt to keep a store, which says so.
        folder.iter().for_each(|folder| _ = fs::create_dir_all(folder.join("stores")));
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        let name = format!("{seconds}-{}", std::process::id());
        Home { folder, name, resets: 0, kept: String::new(), has_warned: false }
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

    fn store(&self) -> Option<PathBuf> {
        let name = format!("{}.{:04}.acp", self.name, self.resets);
        Some(self.folder.as_ref()?.join("stores").join(name))
    }

    /// Lets `recover` find the stores. Of too many, copies go first, and then the oldest.
    pub fn open_stores(&self, session: &mut Session) {
        session.serve_prompt(self.store());
        let mut stores = session.kept_stores();
        if stores.len() > STORES_KEPT {
            let mut seen = FxHashSet::default();
            stores.sort_by_cached_key(|store| !seen.insert(fs::read(&store.path).ok()));
            stores[STORES_KEPT..].iter().for_each(|old| _ = fs::remove_file(&old.path));
        }
    }

    /// What the start-up file or a guide defines is not worth keeping by itself.
    pub fn start_from(&mut self, session: &Session) {
        self.kept = self.text_of(session);
    }

    fn text_of(&self, session: &Session) -> String {
        store_text(session.engine(), &self.folder.clone().unwrap_or_default().join("stores"))
    }

    /// What was kept so far stays, as a store of its own.
    pub fn note_reset(&mut self, session: &mut Session) {
        self.resets += 1;
        session.serve_prompt(self.store());
    }

    /// Gives a warning the first time that it fails. An empty store replaces nothing.
    pub fn keep_store(&mut self, session: &Session) -> Option<Diagnostic> {
        let text = self.text_of(session);
        if text.is_empty() || text == self.kept {
            return None;
        }
        let written = self.write(&text);
        let had_warned = std::mem::replace(&mut self.has_warned, written.is_err());
        let Err(fault) = written else {
            self.kept = text;
            return None;
        };
        let warning = Diagnostic::new("your definitions are not being kept for `recover`")
            .note(fault.into_diagnostic().message)
            .help("keep them with `save \"work.acp\"`");
        (!had_warned).then_some(warning)
    }

    fn write(&self, text: &str) -> Outcome<()> {
        let path = self.store().ok_or(Diagnostic::new("there is no home folder"))?;
        machine::files().write_text(&path, text)
    }
}
