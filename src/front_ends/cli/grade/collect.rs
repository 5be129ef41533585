//! Finds what was handed in, in folders and zip archives. An archive is read into memory and never
//! unpacked, so no name in it can lead anywhere.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;
use zip::ZipArchive;

use super::{names, tables};
use crate::base::budget::MEGABYTE;
use crate::base::encoding;
use crate::base::markup::grouped;
use crate::front_ends::cli::paths::unreadable;
use crate::front_ends::machine;
use crate::language::host::{malformed, reason};
use crate::language::syntax::{Diagnostic, Outcome};
use crate::systems::formats;

/// In all archives together.
const MAX_ENTRIES: usize = 10_000;
const MAX_UNPACKED_BYTES: usize = 256 * MEGABYTE;
const MAX_ENTRY_BYTES: usize = 16 * MEGABYTE;
/// A teacher's folder or archive may hold a platform's archive, and that a student's.
const MAX_ARCHIVE_DEPTH: usize = 2;
/// In an archive. The folders below count as a part of a file's name.
const MAX_FOLDER_DEPTH: usize = 32;
/// What operating systems leave in a folder, in lower case.
const LITTER: [&str; 4] = ["thumbs.db", "ehthumbs.db", "desktop.ini", "__macosx"];
/// Not worth unpacking, unless their first bytes are those of a web page or a Jupyter notebook.
const NO_TEXT: [&str; 9] = ["pdf", "doc", "docx", "odt", "pptx", "png", "jpg", "jpeg", "heic"];
const SNIFFED_BYTES: u64 = 16;

/// A file or folder. An archive counts as a folder.
pub struct Entry {
    /// As the teacher knows it.
    pub path: PathBuf,
    /// The end of that path, in NFC: macOS writes a letter and its accent apart.
    pub name: String,
    content: Content,
}

enum Content {
    OnDisk,
    /// The text, or why there is none.
    Unpacked(Result<String, String>),
    /// In the order of their names.
    Folder(Vec<Entry>),
}

struct Collector<'a> {
    /// What this run writes.
    outputs: &'a [PathBuf],
    entries: usize,
    unpacked_bytes: usize,
}

impl Entry {
    fn new(path: PathBuf, name: &str, content: Content) -> Entry {
        Entry { path, name: name.nfc().collect(), content }
    }

    /// Its text, or why there is none.
    pub fn text(&self) -> Result<String, String> {
        match &self.content {
            Content::Unpacked(text) => text.clone(),
            _ => machine::files().read_text(&self.path).map_err(|it| it.into_diagnostic().message),
        }
    }

    /// `None` for a file.
    pub fn entries(&self) -> Option<&[Entry]> {
        if let Content::Folder(entries) = &self.content { Some(entries) } else { None }
    }

    /// The file itself, or all that lie anywhere in the folder.
    pub fn files(&self) -> Vec<&Entry> {
        self.entries().map_or(vec![self], |entries| entries.iter().flat_map(Entry::files).collect())
    }

    pub fn is_archive(&self) -> bool {
        is_archive(&self.path)
    }

    /// A folder that is no archive.
    pub fn is_folder(&self) -> bool {
        self.entries().is_some() && !self.is_archive()
    }

    pub fn is_editors_copy(&self) -> bool {
        self.entries().is_none() && (self.name.ends_with('~') || self.name.ends_with(".bak"))
    }
}

/// The roots with all that they hold, but for litter and `outputs`.
pub fn collect(roots: &[PathBuf], outputs: &[PathBuf]) -> Outcome<Vec<Entry>> {
    let outputs = Vec::from_iter(outputs.iter().map(|path| machine::files().identity(path)));
    Collector { outputs: &outputs, entries: 0, unpacked_bytes: 0 }.all_on_disk(roots, true)
}

fn is_archive(path: &Path) -> bool {
    formats::extension(path) == "zip"
}

fn is_litter(name: &str) -> bool {
    name.starts_with('.') || name.starts_with("~$") || is_system_litter(name)
}

fn is_system_litter(name: &str) -> bool {
    LITTER.contains(&name.to_lowercase().as_str())
}

/// A file or an archive in memory, so that the reader of archives is compiled once.
trait Bytes: Read + Seek {}
impl<T: Read + Seek> Bytes for T {}

impl Collector<'_> {
    fn all_on_disk(&mut self, paths: &[PathBuf], are_named: bool) -> Outcome<Vec<Entry>> {
        let raw =
            paths.iter().map(|it| it.file_name().unwrap_or(it.as_os_str()).as_encoded_bytes());
        let mut entries = Vec::new();
        for (path, name) in paths.iter().zip(names::decoded(&Vec::from_iter(raw))) {
            // The shell names litter too, for `submissions/*`.
            let is_litter = if are_named { is_system_litter(&name) } else { is_litter(&name) };
            if !is_litter && !self.is_output(path) {
                entries.push(Entry::new(path.clone(), &name, self.on_disk(path, are_named)?));
            }
        }
        Ok(entries)
    }

    fn on_disk(&mut self, path: &Path, is_named: bool) -> Outcome<Content> {
        if path.is_file() && is_archive(path) {
            let mut file = File::open(path).map_err(|error| unreadable(path, reason(&error)))?;
            return self.archive(path, &mut file, if is_named { 0 } else { 1 });
        } else if !path.is_dir() {
            return Ok(Content::OnDisk);
        }
        let entries = path.read_dir().map_err(|error| unreadable(path, reason(&error)))?;
        // A link to a folder is not followed, since it may lead back here.
        let paths = entries.flatten().map(|entry| entry.path());
        let mut paths = Vec::from_iter(paths.filter(|path| !(path.is_dir() && path.is_symlink())));
        paths.sort();
        self.all_on_disk(&paths, false).map(Content::Folder)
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

    /// One that the teacher named has depth 0. If that is damaged, it is the teacher's problem, and
    /// any other is one student's.
    fn archive(&mut self, path: &Path, bytes: &mut dyn Bytes, depth: usize) -> Outcome<Content> {
        let mut archive = match ZipArchive::new(bytes) {
            Ok(archive) => archive,
            Err(error) if depth == 0 => return unreadable(path, error).fail(),
            Err(error) => return Ok(Content::Unpacked(Err(unreadable(path, error).message))),
        };
        self.entries += archive.len();
        if self.entries > MAX_ENTRIES {
            return too_much(path, &format!("{} files", grouped(MAX_ENTRIES))).fail();
        }
        let names = names::decoded(&Vec::from_iter(archive.file_names_raw()));
        let mut names = Vec::from_iter(names.iter().map(|name| name.replace('\\', "/")).zip(0..));
        names.sort();
        let mut entries = Vec::new();
        for (name, index) in names {
            let steps =
                Vec::from_iter(name.split('/').filter(|step| !["", ".", ".."].contains(step)));
            if steps.is_empty() || steps.iter().any(|step| is_litter(step)) {
                continue;
            } else if name.ends_with('/') {
                folder_at(&mut entries, path, &steps[..steps.len().min(MAX_FOLDER_DEPTH)]);
                continue;
            }
            let (folders, rest) = steps.split_at((steps.len() - 1).min(MAX_FOLDER_DEPTH));
            let own_path = path.join(PathBuf::from_iter(&steps));
            let bytes = self.unpack(&mut archive, index, &own_path);
            if self.unpacked_bytes > MAX_UNPACKED_BYTES {
                return too_much(path, &format!("{} MB", MAX_UNPACKED_BYTES / MEGABYTE)).fail();
            }
            let content = match bytes {
                Ok(bytes) if is_archive(&own_path) && depth < MAX_ARCHIVE_DEPTH => {
                    self.archive(&own_path, &mut Cursor::new(bytes), depth + 1)?
                }
                bytes => Content::Unpacked(bytes.and_then(|bytes| decoded(&bytes, &own_path))),
            };
            let file = Entry::new(own_path, &rest.join("/"), content);
            folder_at(&mut entries, path, folders).push(file);
        }
        if entries.is_empty() && depth > 0 {
            return Ok(Content::Unpacked(Err(format!("`{}` is empty", path.display()))));
        }
        Ok(Content::Folder(entries))
    }

    /// Counts the bytes that come out, since an archive may lie about its sizes.
    fn unpack(
        &mut self,
        archive: &mut ZipArchive<&mut dyn Bytes>,
        index: usize,
        path: &Path,
    ) -> Result<Vec<u8>, String> {
        let mut entry = archive.by_index(index).map_err(|error| unreadable(path, error).message)?;
        let mut bytes = Vec::new();
        let start = entry.by_ref().take(SNIFFED_BYTES).read_to_end(&mut bytes);
        let is_text =
            || encoding::decode(&bytes).is_ok_and(|it| it.trim_start().starts_with(['<', '{']));
        if NO_TEXT.contains(&formats::extension(path).as_str()) && !is_text() {
            return Err(unreadable(path, "it is not plain text").message);
        }
        let read = start.and_then(|_| entry.take(MAX_ENTRY_BYTES as u64).read_to_end(&mut bytes));
        self.unpacked_bytes += bytes.len();
        read.map_err(|error| unreadable(path, error).message)?;
        if bytes.len() > MAX_ENTRY_BYTES {
            let limit = MAX_ENTRY_BYTES / MEGABYTE;
            return Err(format!("`{}` is larger than the limit of {limit} MB", path.display()));
        }
        Ok(bytes)
    }
}

/// The entries of the folder at the end of these steps, which is made if need be. The names of an
/// archive come sorted, so a folder that is there already is the last entry.
fn folder_at<'a>(entries: &'a mut Vec<Entry>, path: &Path, steps: &[&str]) -> &'a mut Vec<Entry> {
    let Some((step, rest)) = steps.split_first() else { return entries };
    let path = path.join(step);
    if !entries.last().is_some_and(|last| last.path == path && last.entries().is_some()) {
        entries.push(Entry::new(path.clone(), step, Content::Folder(Vec::new())));
    }
    match entries.last_mut().map(|last| &mut last.content) {
        Some(Content::Folder(inner)) => folder_at(inner, &path, rest),
        _ => unreachable!("the last entry is a folder"),
    }
}

fn decoded(bytes: &[u8], path: &Path) -> Result<String, String> {
    encoding::decode_file(bytes, path)
        .map_err(|error| malformed(path, error).into_diagnostic().message)
}

fn too_much(archive: &Path, limit: &str) -> Diagnostic {
    Diagnostic::new(format!("with `{}`, the archives hold more than {limit}", archive.display()))
        .help("grade them in parts, or unpack what you trust and grade the folder")
}
