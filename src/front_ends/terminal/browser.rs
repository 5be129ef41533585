//! The user's web browser.

use std::path::{Path, PathBuf};

const SNAP_BROWSERS: [&str; 5] = ["firefox", "chromium", "brave", "opera", "vivaldi"];

/// Whether a browser was started for the file.
pub fn open(path: &Path) -> bool {
    has_display() && open::that_detached(path).is_ok()
}

pub fn has_display() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(any(windows, target_os = "macos")) {
        !is_set("SSH_CONNECTION")
    } else {
        is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
    }
}

/// A browser that is a snap has a `/tmp` of its own, and may read no hidden folder in the home.
pub fn folder_for_snaps(name: &str) -> Option<PathBuf> {
    let home = dirs::home_dir()?;
    let places = [PathBuf::from("/snap/bin"), home.join("snap")];
    let is_snap = |browser: &&str| places.iter().any(|place| place.join(browser).exists());
    SNAP_BROWSERS.iter().any(is_snap).then(|| home.join(name))
}
