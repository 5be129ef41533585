//! The files of a page, which has no disk.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Read};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use indexmap::IndexMap;

use crate::budget::Gauges;
use crate::host::{Content, Host, Stamp};
use crate::library;
use crate::syntax::{Diagnostic, Outcome};

#[derive(Clone)]
struct File {
    bytes: Rc<[u8]>,
    /// Grows with each file that is stored.
    serial: u64,
}

/// A name means a file that the notebook wrote, else one of the user's, else one on the shelf
/// beside the notebook.
pub struct Memory {
    gauges: Gauges,
    /// What came with the page, in the order of showing: `sessions/`, `docs/`, `course/`
    /// and its `images/`.
    shelf: RefCell<IndexMap<String, File>>,
    own: RefCell<BTreeMap<String, File>>,
    written: RefCell<BTreeMap<String, File>>,
    serial: Cell<u64>,
    /// Where the notebook stands on the shelf.
    folder: RefCell<String>,
    /// The files that the notebook has read and has not written.
    needed: RefCell<BTreeSet<String>>,
}

/// Without `.` and `..`, and with `/` on every system.
pub fn normal(path: &Path) -> String {
    let mut parts = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(part) => parts.push(part.to_string_lossy()),
            Component::ParentDir => _ = parts.pop(),
            _ => {}
        }
    }
    parts.join("/")
}

impl Memory {
    pub fn new(gauges: Gauges) -> Memory {
        let memory = Memory {
            gauges,
            shelf: RefCell::default(),
            own: RefCell::default(),
            written: RefCell::default(),
            serial: Cell::default(),
            folder: RefCell::default(),
            needed: RefCell::default(),
        };
        let sessions = library::sessions().into_iter();
        memory.shelve(sessions.map(|(path, text)| (format!("sessions/{path}"), text.to_string())));
        memory
    }

    fn file(&self, bytes: Vec<u8>) -> File {
        self.serial.set(self.serial.get() + 1);
        File { bytes: bytes.into(), serial: self.serial.get() }
    }

    pub fn shelve(&self, files: impl IntoIterator<Item = (String, String)>) {
        let files = files.into_iter().map(|(path, text)| (path, self.file(text.into_bytes())));
        self.shelf.borrow_mut().extend(files);
    }

    pub fn shelved_paths(&self) -> Vec<String> {
        self.shelf.borrow().keys().cloned().collect()
    }

    pub fn shelved(&self, path: &str) -> Outcome<String> {
        match self.shelf.borrow().get(path) {
            Some(file) => Ok(String::from_utf8_lossy(&file.bytes).into_owned()),
            None => Diagnostic::new(format!("this page has no notebook `{path}`")).fail(),
        }
    }

    pub fn put(&self, name: String, bytes: Vec<u8>) {
        self.own.borrow_mut().insert(name, self.file(bytes));
    }

    pub fn remove(&self, name: &str) {
        self.own.borrow_mut().remove(name);
    }

    /// For a notebook that is run from its start.
    pub fn enter(&self, folder: String) {
        self.folder.replace(folder);
        self.written.take();
        self.needed.take();
    }

    pub fn needed(&self) -> Vec<String> {
        self.needed.borrow().iter().cloned().collect()
    }

    /// For [`Memory::written_since`].
    pub fn moment(&self) -> u64 {
        self.serial.get()
    }

    pub fn written_since(&self, moment: u64) -> Vec<String> {
        let written = self.written.borrow();
        let recent = written.iter().filter(|(_, file)| file.serial > moment);
        recent.map(|(name, _)| name.clone()).collect()
    }

    fn on_shelf(&self, path: &Path) -> String {
        normal(&Path::new(&*self.folder.borrow()).join(path))
    }

    fn find(&self, path: &Path) -> Option<File> {
        // A file that is dropped on the page loses its folder.
        let name = path.file_name()?.to_string_lossy();
        let written = self.written.borrow().get(&normal(path)).cloned();
        written
            .or_else(|| self.own.borrow().get(&*name).cloned())
            .or_else(|| self.shelf.borrow().get(&self.on_shelf(path)).cloned())
    }
}

impl Host for Memory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        let file = self.find(path).ok_or(io::ErrorKind::NotFound)?;
        if !self.written.borrow().contains_key(&normal(path)) {
            self.needed.borrow_mut().insert(path.to_string_lossy().into_owned());
        }
        Ok(Box::new(Cursor::new(file.bytes)))
    }

    fn write(&self, path: &Path, content: &mut Content) -> io::Result<()> {
        let mut bytes = Vec::new();
        content(&mut bytes)?;
        self.written.borrow_mut().insert(normal(path), self.file(bytes));
        Ok(())
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let file = self.find(path)?;
        Some(Stamp { changed: file.serial.into(), bytes: file.bytes.len() as u64 })
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.absolute(path)
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        Path::new("/").join(self.on_shelf(path))
    }

    fn names_in(&self, _: &Path) -> Vec<String> {
        self.own.borrow().keys().chain(self.written.borrow().keys()).cloned().collect()
    }

    fn home(&self) -> Option<PathBuf> {
        None
    }

    fn gauges(&self) -> Gauges {
        self.gauges
    }
}
