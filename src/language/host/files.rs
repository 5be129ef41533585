//! Reading and writing through the host, with errors that name the file.

use std::cell::RefCell;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::{Content, Host, Stamp};
use crate::base::budget::MEGABYTE;
use crate::base::encoding::{self, FormatError};
use crate::language::syntax::{Diagnostic, Fault, Outcome, Span, closest};

/// For scripts, notebooks, nets and programs; an `.aut` file may be any size.
const MAX_TEXT_BYTES: usize = 256 * MEGABYTE;

/// Without a host, no file can be read or written.
#[derive(Clone, Default)]
pub struct Files {
    host: Option<Rc<dyn Host>>,
    /// By identity, the files whose content needs no backup while they have this stamp.
    pub(super) written: Rc<RefCell<FxHashMap<PathBuf, Stamp>>>,
    is_sealed: bool,
}

/// Why a file could not be read or written, without the system's error number.
pub fn reason(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file or folder".to_string(),
        io::ErrorKind::IsADirectory => "it is a folder".to_string(),
        io::ErrorKind::StorageFull => "the disk is full".to_string(),
        io::ErrorKind::Other => error.to_string(),
        kind => kind.to_string(),
    }
}

pub fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot write `{}`: {}", path.display(), reason(error)))
}

pub fn malformed(path: &Path, error: FormatError) -> Fault {
    Diagnostic::new(format!("{}, line {}: {}", path.display(), error.line, error.message)).into()
}

fn unreachable_files() -> Fault {
    Diagnostic::new("files cannot be read or written here").into()
}

impl Files {
    pub fn of(host: Rc<dyn Host>) -> Files {
        Files { host: Some(host), ..Files::default() }
    }

    /// For a copy of a session, with a host that is a copy too.
    pub fn copied_to(&self, host: Rc<dyn Host>) -> Files {
        Files { host: Some(host), written: Rc::new(RefCell::clone(&self.written)), ..*self }
    }

    /// For marking: only a file that the exercise itself names is read, and none is written.
    pub fn seal(&mut self) {
        self.is_sealed = true;
    }

    fn host(&self) -> Outcome<&dyn Host> {
        self.host.as_deref().ok_or_else(unreachable_files)
    }

    pub(super) fn writable_host(&self) -> Outcome<&dyn Host> {
        if self.is_sealed { Err(unreachable_files()) } else { self.host() }
    }

    /// The file that a name in a script stands for.
    pub fn locate(&self, name: &str, span: &Span) -> Outcome<PathBuf> {
        // A name that is computed may come from the student.
        let is_teachers = span.source.module.is_some() && span.text() == format!("\"{name}\"");
        if self.is_sealed && !is_teachers {
            return Err(unreachable_files().or_at(span));
        }
        let home = self.host().map_err(|fault| fault.or_at(span))?.home();
        Ok(match (name.strip_prefix("~/"), home) {
            (Some(rest), Some(home)) => home.join(rest),
            _ if name == "-" => span.source.folder.join("./-"),
            _ => span.source.folder.join(name),
        })
    }

    pub fn stamp(&self, path: &Path) -> Option<Stamp> {
        self.host.as_ref()?.stamp(path)
    }

    /// Since it last changed.
    pub fn age(&self, path: &Path) -> Option<Duration> {
        let nanoseconds = self.host.as_ref()?.now()?.saturating_sub(self.stamp(path)?.changed);
        nanoseconds.try_into().ok().map(Duration::from_nanos)
    }

    pub fn identity(&self, path: &Path) -> PathBuf {
        self.host.as_ref().map_or_else(|| path.to_path_buf(), |host| host.identity(path))
    }

    pub fn absolute(&self, path: &Path) -> PathBuf {
        self.host.as_ref().map_or_else(|| path.to_path_buf(), |host| host.absolute(path))
    }

    /// Some of them, sorted.
    pub fn names_in(&self, folder: &Path) -> Vec<String> {
        let mut names = self.host.as_ref().map_or_else(Vec::new, |host| host.names_in(folder));
        names.sort();
        names
    }

    pub fn open(&self, path: &Path) -> Outcome<Box<dyn Read>> {
        self.host()?.open(path).map_err(|error| self.unreadable(path, &error))
    }

    pub fn read_bytes(&self, path: &Path) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        let read = self.open(path)?.take(MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes);
        if read.map_err(|error| self.unreadable(path, &error))? > MAX_TEXT_BYTES {
            let limit = MAX_TEXT_BYTES / MEGABYTE;
            let message = format!("`{}` is larger than the limit of {limit} MB", path.display());
            return Diagnostic::new(message).fail();
        }
        Ok(bytes)
    }

    /// In any common encoding.
    pub fn read_text(&self, path: &Path) -> Outcome<String> {
        encoding::decode_file(&self.read_bytes(path)?, path).map_err(|error| malformed(path, error))
    }

    /// A fault in making the content leaves the old file whole. For a file that a user names, see
    /// [`Files::replace`].
    pub fn write(&self, path: &Path, content: &mut Content) -> Outcome<()> {
        self.writable_host()?.write(path, content).map_err(|error| unwritable(path, &error).into())
    }

    pub fn write_text(&self, path: &Path, text: &str) -> Outcome<()> {
        self.write(path, &mut |file| file.write_all(text.as_bytes()))
    }

    pub fn unreadable(&self, path: &Path, error: &io::Error) -> Fault {
        let mut diagnostic =
            Diagnostic::new(format!("cannot read `{}`: {}", path.display(), reason(error)));
        if error.kind() == io::ErrorKind::NotFound
            && let Some(meant) = self.namesake(path)
        {
            diagnostic = diagnostic.help(format!("did you mean `{}`?", meant.display()));
        }
        diagnostic.into()
    }

    /// The file beside a missing one that was most likely meant.
    fn namesake(&self, path: &Path) -> Option<PathBuf> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let neighbours = self.names_in(folder.unwrap_or(Path::new(".")));
        let wanted = path.file_name()?.to_string_lossy();
        let names = || neighbours.iter().map(String::as_str);
        let extended =
            names().find(|name| name.rsplit_once('.').is_some_and(|(stem, _)| stem == wanted));
        extended.or(closest(&wanted, names())).map(|other| path.with_file_name(other))
    }
}
