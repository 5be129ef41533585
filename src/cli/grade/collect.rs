//! Finds what was handed in, in folders and zip archives. An archive is read into memory and never
//! unpacked, so no name in it can lead anywhere.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::tables;
use crate::budget::MEGABYTE;
use crate::host::{malformed, reason};
use crate::markup::grouped;
use crate::syntax::{Diagnostic, Outcome};
use crate::{encoding, formats, machine};

/// In all archives together.
const MAX_ENTRIES: usize = 10_000;
const MAX_UNPACKED_BYTES: usize = 256 * MEGABYTE;
const MAX_ENTRY_BYTES: usize = 16 * MEGABYTE;
/// A platform's archive may hold a student's.
const MAX_ARCHIVE_DEPTH: usize = 2;
/// What operating systems leave in a folder, in lower case.
const LITTER: [&str; 4] = ["thumbs.db", "ehthumbs.db", "desktop.ini", "__macosx"];
/// Not worth unpacking.
const NO_TEXT: [&str; 9] = ["pdf", "doc", "docx", "odt", "pptx", "png", "jpg", "jpeg", "heic"];

pub struct Item {
    /// As the teacher knows it. An archive counts as a folder.
    pub path: PathBuf,
    /// The end of that path, below the folder or archive that the teacher named.
    pub steps: Vec<String>,
    pub content: Content,
}

pub enum Content {
    OnDisk,
    /// The text, or why there is none.
    Unpacked(Result<String, String>),
    Folder,
}

struct Collector<'a> {
    /// What this run writes.
    outputs: &'a [PathBuf],
    items: Vec<Item>,
    entries: usize,
    unpacked_bytes: usize,
}

impl Item {
    /// Its text, or why there is none.
    pub fn text(&self) -> Result<String, String> {
        match &self.content {
            Content::Unpacked(text) => text.clone(),
            _ => machine::files().read_text(&self.path).map_err(|it| it.into_diagnostic().message),
        }
    }

    fn child(&self, name: &str, content: Content) -> Item {
        let steps = self.steps.iter().cloned().chain([name.to_string()]).collect();
        Item { path: self.path.join(name), steps, content }
    }
}

/// For each root, its files and folders in the order of their names, but for litter and `outputs`.
pub fn collect(roots: &[PathBuf], outputs: &[PathBuf]) -> Outcome<Vec<Vec<Item>>> {
    let outputs = Vec::from_iter(outputs.iter().map(|path| machine::files().identity(path)));
    let mut collector =
        Collector { outputs: &outputs, items: Vec::new(), entries: 0, unpacked_bytes: 0 };
    let collect_root = |root: &PathBuf| {
        let is_container = root.is_dir() || is_archive(root);
        let name = root.file_name().filter(|_| !is_container);
        let steps = Vec::from_iter(name.map(|name| name.to_string_lossy().into_owned()));
        collector.on_disk(Item { path: root.clone(), steps, content: Content::OnDisk })?;
        Ok(std::mem::take(&mut collector.items))
    };
    roots.iter().map(collect_root).collect()
}

fn is_archive(path: &Path) -> bool {
    formats::extension(path) == "zip"
}

fn is_litter(name: &str) -> bool {
    name.starts_with('.')
        || name.starts_with("~$")
        || LITTER.contains(&name.to_lowercase().as_str())
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("cannot read `{}`: {why}", path.display()))
}

impl Collector<'_> {
    fn on_disk(&mut self, item: Item) -> Outcome<()> {
        if self.is_output(&item.path) || is_litter_file(&item) {
            return Ok(());
        } else if item.path.is_file() && is_archive(&item.path) {
            let file =
                File::open(&item.path).map_err(|error| unreadable(&item.path, reason(&error)))?;
            return self.archive(item, file, 1);
        } else if !item.path.is_dir() {
            self.items.push(item);
            return Ok(());
        }
        let entries =
            item.path.read_dir().map_err(|error| unreadable(&item.path, reason(&error)))?;
        // A link to a folder is not followed, since it may lead back here.
        let paths = entries.flatten().map(|entry| entry.path());
        let mut paths = Vec::from_iter(paths.filter(|path| !(path.is_dir() && path.is_symlink())));
        paths.sort();
        for path in paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if !is_litter(&name) {
                self.on_disk(Item { path, ..item.child(&name, Content::OnDisk) })?;
            }
        }
        self.items
            .extend((!item.steps.is_empty()).then_some(Item { content: Content::Folder, ..item }));
        Ok(())
    }

    /// One of this run's files, a backup of one, or a table from an earlier run.
    fn is_output(&self, path: &Path) -> bool {
        let identity = machine::files().identity(path);
        let original = identity.with_extension("").with_extension("");
        let is_backup = formats::extension(path) == "bak";
        // The shell makes an empty file for `> marks.csv` before we start.
        let is_table = |text: String| text.is_empty() || tables::is_table(&text);
        self.outputs.iter().any(|output| *output == identity || is_backup && *output == original)
            || formats::extension(path) == "csv"
                && machine::files().read_text(path).is_ok_and(is_table)
    }

    /// A damaged archive is the teacher's problem if they named it, and else one student's.
    fn archive(&mut self, item: Item, bytes: impl Read + Seek, depth: usize) -> Outcome<()> {
        let mut archive = match ZipArchive::new(bytes) {
            Ok(archive) => archive,
            Err(error) if item.steps.is_empty() => return unreadable(&item.path, error).fail(),
            Err(error) => {
                let why = unreadable(&item.path, error).message;
                self.items.push(Item { content: Content::Unpacked(Err(why)), ..item });
                return Ok(());
            }
        };
        self.entries += archive.len();
        if self.entries > MAX_ENTRIES {
            return too_much(&item.path, &format!("{} files", grouped(MAX_ENTRIES))).fail();
        }
        let name = |index| Some((archive.name_for_index(index)?.ok()?.replace('\\', "/"), index));
        let mut names = Vec::from_iter((0..archive.len()).filter_map(name));
        names.sort();
        let before = self.items.len();
        for (name, index) in names {
            let steps =
                Vec::from_iter(name.split('/').filter(|step| !["", ".", ".."].contains(step)));
            if steps.is_empty() || steps.iter().any(|step| is_litter(step)) {
                continue;
            }
            let mut entry = item.child(steps[0], Content::Folder);
            for step in &steps[1..] {
                let inner = entry.child(step, Content::Folder);
                self.items.push(std::mem::replace(&mut entry, inner));
            }
            if name.ends_with('/') {
                self.items.push(entry);
                continue;
            }
            let bytes = self.unpack(&mut archive, index, &entry.path);
            if self.unpacked_bytes > MAX_UNPACKED_BYTES {
                return too_much(&item.path, &format!("{} MB", MAX_UNPACKED_BYTES / MEGABYTE))
                    .fail();
            }
            match bytes {
                Ok(bytes) if is_archive(&entry.path) && depth < MAX_ARCHIVE_DEPTH => {
                    self.archive(entry, Cursor::new(bytes), depth + 1)?
                }
                bytes => {
                    let text = bytes.and_then(|bytes| decoded(&bytes, &entry.path));
                    self.items.push(Item { content: Content::Unpacked(text), ..entry });
                }
            }
        }
        if self.items.len() == before && !item.steps.is_empty() {
            let why = format!("`{}` is empty", item.path.display());
            self.items.push(Item { content: Content::Unpacked(Err(why)), ..item });
        }
        Ok(())
    }

    /// Counts the bytes that come out, since an archive may lie about its sizes.
    fn unpack(
        &mut self,
        archive: &mut ZipArchive<impl Read + Seek>,
        index: usize,
        path: &Path,
    ) -> Result<Vec<u8>, String> {
        if NO_TEXT.contains(&formats::extension(path).as_str()) {
            return Err(unreadable(path, "it is not plain text").message);
        }
        let entry = archive.by_index(index).map_err(|error| unreadable(path, error).message)?;
        let mut bytes = Vec::new();
        let read = entry.take(MAX_ENTRY_BYTES as u64 + 1).read_to_end(&mut bytes);
        self.unpacked_bytes += bytes.len();
        if read.map_err(|error| unreadable(path, error).message)? > MAX_ENTRY_BYTES {
            let limit = MAX_ENTRY_BYTES / MEGABYTE;
            return Err(format!("`{}` is larger than the limit of {limit} MB", path.display()));
        }
        Ok(bytes)
    }
}

/// Also when the shell has named it, for `submissions/*`.
fn is_litter_file(item: &Item) -> bool {
    item.steps.last().is_some_and(|name| LITTER.contains(&name.to_lowercase().as_str()))
}

fn decoded(bytes: &[u8], path: &Path) -> Result<String, String> {
    encoding::decode_file(bytes, path)
        .map_err(|error| malformed(path, error).into_diagnostic().message)
}

fn too_much(archive: &Path, limit: &str) -> Diagnostic {
    Diagnostic::new(format!("with `{}`, the archives hold more than {limit}", archive.display()))
        .help("grade them in parts, or unpack what you trust and grade the folder")
}
