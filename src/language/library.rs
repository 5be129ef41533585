//! The files that are built into the program: the prelude, and the book's sessions.

use include_dir::{Dir, File, include_dir};

static PRELUDE: Dir = include_dir!("$CARGO_MANIFEST_DIR/prelude");
static SESSIONS: Dir = include_dir!("$CARGO_MANIFEST_DIR/sessions");

/// Each with its text.
pub fn modules() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = PRELUDE.files();
    files.filter_map(|file| Some((file.path().file_stem()?.to_str()?, file.contents_utf8()?)))
}

pub fn module(name: &str) -> Option<&'static str> {
    modules().find(|module| module.0 == name).map(|module| module.1)
}

/// Every file under `sessions`, by its path there, with its text.
pub fn sessions() -> Vec<(String, &'static str)> {
    let mut files = Vec::new();
    let mut pending = vec![&SESSIONS];
    while let Some(folder) = pending.pop() {
        files.extend(folder.files());
        pending.extend(folder.dirs());
    }
    let entry = |file: &'static File| {
        Some((file.path().to_str()?.replace('\\', "/"), file.contents_utf8()?))
    };
    let mut all: Vec<(String, &str)> = files.into_iter().filter_map(entry).collect();
    all.sort();
    all
}
