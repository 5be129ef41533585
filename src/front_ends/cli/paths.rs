//! Files and folders that are named on the command line.

use std::path::{Path, PathBuf};

use crate::language::host::{reason, unwritable};
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::notebook::is_notebook;
use crate::systems::formats::extension;

/// The files themselves, and those anywhere in the folders that are wanted and not hidden.
pub fn files_in(paths: &[PathBuf], is_wanted: fn(&Path) -> bool) -> Outcome<Vec<PathBuf>> {
    let mut found = Vec::new();
    let mut pending = Vec::from_iter(paths.iter().rev().cloned());
    while let Some(path) = pending.pop() {
        if !path.is_dir() {
            found.push(path);
            continue;
        }
        let entries = path.read_dir().map_err(|error| unreadable(&path, reason(&error)))?;
        // A link to a folder is not followed, since it may lead back here.
        let is_taken =
            |path: &PathBuf| if path.is_dir() { !path.is_symlink() } else { is_wanted(path) };
        let visible =
            entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        let mut inside = Vec::from_iter(visible.map(|entry| entry.path()).filter(is_taken));
        inside.sort_by(|first, second| second.cmp(first));
        pending.extend(inside);
    }
    if found.is_empty() {
        return Diagnostic::new("there is no script or notebook there").fail();
    }
    Ok(found)
}

/// Relative to the folder, and with `/` on every system.
pub fn slashed(path: &Path, folder: &Path) -> String {
    let parts = path.strip_prefix(folder).unwrap_or(path).iter().map(|part| part.to_string_lossy());
    Vec::from_iter(parts).join("/")
}

/// Folder by folder, each with its README first, and `week2` before `week10`.
pub fn in_reading_order(names: &mut [String]) {
    let padded = |text: &str| with_numbers_padded(&text.to_lowercase());
    names.sort_by_cached_key(|name| {
        let (folder, file) = name.rsplit_once('/').unwrap_or(("", name));
        (padded(folder), !file.to_lowercase().starts_with("readme."), padded(file))
    });
}

/// As text that sorts by the value of its numbers.
pub fn with_numbers_padded(text: &str) -> String {
    const WIDEST_NUMBER: usize = 20;
    let characters = Vec::from_iter(text.chars());
    let runs = characters.chunk_by(|first, next| first.is_ascii_digit() && next.is_ascii_digit());
    let spelled = |run: &[char]| match run[0].is_ascii_digit() {
        true => format!("{:0>WIDEST_NUMBER$}", String::from_iter(run)),
        false => String::from_iter(run),
    };
    runs.map(spelled).collect()
}

pub fn make_folder_for(path: &Path) -> Outcome<()> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder).map_err(|error| unwritable(path, &error).into())
}

pub fn refuse_same(input: &Path, output: &Path, message: &str) -> Outcome<()> {
    match (input.canonicalize(), output.canonicalize()) {
        (Ok(input), Ok(output)) if input == output => {
            Diagnostic::new(message).help("name another file with `--output`").fail()
        }
        _ => Ok(()),
    }
}

/// For the file that a web page is to be written to.
pub fn refuse_as_page(output: &Path) -> Outcome<()> {
    let program = std::env::current_exe().unwrap_or_default();
    refuse_same(&program, output, "the page would replace the program")?;
    if output.is_file() && (is_notebook(output) || extension(output) == "acp") {
        return Diagnostic::new(format!("the page would replace `{}`", output.display()))
            .help("name a file that ends in `.html` with `--output`")
            .fail();
    }
    Ok(())
}

pub fn unreadable(path: &Path, why: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("cannot read `{}`: {why}", path.display()))
}
