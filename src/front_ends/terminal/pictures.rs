//! Puts a picture where the user can look at it.

use std::hash::BuildHasher;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::base::markup::{Line, Style};
use crate::front_ends::machine::Machine;
use crate::language::host::{Host, reason};
use crate::session::picture::{FORMATS, Picture};

const SNAP_BROWSERS: [&str; 5] = ["firefox", "chromium", "brave", "opera", "vivaldi"];

/// Writes it to a file, and says where.
pub fn file(picture: &Picture) -> Line {
    keep(picture, "svg", cache()).map_or_else(failure, |path| located(&path))
}

/// The same, and opens it if someone can see it.
pub fn open(picture: &Picture) -> Line {
    if !has_display() {
        return file(picture);
    }
    match keep(picture, "html", visible_to_snaps().or_else(cache)) {
        Ok(path) if open::that_detached(&path).is_ok() => {
            text!["Opened ", path.display().to_string()]
        }
        Ok(path) => located(&path),
        Err(error) => failure(error),
    }
}

fn located(path: &Path) -> Line {
    text!["It is in ", path.display().to_string()]
}

fn failure(error: io::Error) -> Line {
    text![Style::Bad.of("The picture could not be written: "), reason(&error)]
}

fn has_display() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(any(windows, target_os = "macos")) {
        !is_set("SSH_CONNECTION")
    } else {
        is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
    }
}

fn cache() -> Option<PathBuf> {
    dirs::cache_dir().map(|cache| cache.join("acplab"))
}

/// A browser that is a snap has a `/tmp` of its own, and may read no hidden folder in the home.
fn visible_to_snaps() -> Option<PathBuf> {
    let home = dirs::home_dir()?;
    let places = [PathBuf::from("/snap/bin"), home.join("snap")];
    let is_snap = |browser: &&str| places.iter().any(|place| place.join(browser).exists());
    SNAP_BROWSERS.iter().any(is_snap).then(|| home.join("acplab-pictures"))
}

/// In the folder, named by its content, or else in a temporary file.
fn keep(picture: &Picture, extension: &str, folder: Option<PathBuf>) -> io::Result<PathBuf> {
    let format = FORMATS.iter().find(|(known, _)| *known == extension);
    let content = format.map_or_else(|| picture.svg(), |(_, write)| write(picture));
    let name = format!("{:08x}.{extension}", rustc_hash::FxBuildHasher.hash_one(&content) as u32);
    let kept = folder.ok_or(io::ErrorKind::NotFound.into()).and_then(|folder| {
        std::fs::create_dir_all(&folder)?;
        let path = folder.join(&name);
        Machine::default().write(&path, &mut |file| file.write_all(content.as_bytes()))?;
        Ok(path)
    });
    kept.or_else(|_: io::Error| {
        let suffix = format!(".{extension}");
        let mut file = tempfile::Builder::new().prefix("acplab-").suffix(&suffix).tempfile()?;
        file.write_all(content.as_bytes())?;
        Ok(file.keep()?.1)
    })
}
