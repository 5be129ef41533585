//! Puts a picture where the user can look at it.

use std::hash::BuildHasher;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::browser;
use crate::base::markup::{Line, Style};
use crate::front_ends::machine::Machine;
use crate::language::host::{Host, reason};
use crate::session::picture::{FORMATS, Picture};

/// Writes it to a file, and says where.
pub fn file(picture: &Picture) -> Line {
    keep(picture, "svg", cache()).map_or_else(failure, |path| located(&path))
}

/// The same, and opens it if someone can see it.
pub fn open(picture: &Picture) -> Line {
    if !browser::has_display() {
        return file(picture);
    }
    match keep(picture, "html", browser::folder_for_snaps("acplab-pictures").or_else(cache)) {
        Ok(path) if browser::open(&path) => {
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

fn cache() -> Option<PathBuf> {
    dirs::cache_dir().map(|cache| cache.join("acplab"))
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
