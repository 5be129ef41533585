//! The files of a page, which has no disk.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Read};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use indexmap::IndexMap;

use crate::base::budget::Gauges;
use crate::language::host::{Content, Host, Stamp};
use crate::language::library;
use crate::language::syntax::{Diagnostic, Outcome};

type Bytes = Rc<[u8]>;

/// What came with the page, in the order of showing: `sessions/`, `docs/`, `course/` and its
/// `images/`.
#[derive(Clone)]
pub struct Shelf(IndexMap<String, Bytes>);

/// What a notebook finds when it starts.
pub struct Surroundings {
    pub gauges: Gauges,
    pub shelf: Rc<Shelf>,
    /// Where the notebook stands on the shelf.
    pub folder: String,
    pub own: BTreeMap<String, Bytes>,
}

#[derive(Clone)]
struct File {
    bytes: Bytes,
    /// Grows with each file that is written.
    serial: u64,
}

/// A name means a file that the notebook wrote, else one of its own, else one on the shelf
/// beside it.
#[derive(Clone)]
pub struct Memory {
    around: Rc<Surroundings>,
    written: RefCell<BTreeMap<String, File>>,
    serial: Cell<u64>,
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

impl Shelf {
    /// The built-in notebooks, and these files.
    pub fn with(files: Vec<(String, String)>) -> Shelf {
        let sessions = library::sessions().into_iter();
        let sessions =
            sessions.map(|(path, text)| (format!("sessions/{path}"), text.as_bytes().into()));
        let files = files.into_iter().map(|(path, text)| (path, text.as_bytes().into()));
        Shelf(sessions.chain(files).collect())
    }

    pub fn paths(&self) -> impl Iterator<Item = &String> {
        self.0.keys()
    }

    pub fn text(&self, path: &str) -> Outcome<String> {
        match self.0.get(path) {
            Some(bytes) => Ok(String::from_utf8_lossy(bytes).into_owned()),
            None => Diagnostic::new(format!("this page has no notebook `{path}`")).fail(),
        }
    }
}

impl Memory {
    pub fn new(around: Rc<Surroundings>) -> Memory {
        let (written, serial, needed) = Default::default();
        Memory { around, written, serial, needed }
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
        normal(&Path::new(&self.around.folder).join(path))
    }

    fn find(&self, path: &Path) -> Option<File> {
        // A file that is dropped on the page loses its folder.
        let name = path.file_name()?.to_string_lossy();
        let written = self.written.borrow().get(&normal(path)).cloned();
        let Surroundings { own, shelf, .. } = &*self.around;
        let given = || own.get(&*name).or_else(|| shelf.0.get(&self.on_shelf(path))).cloned();
        written.or_else(|| Some(File { bytes: given()?, serial: 0 }))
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
        self.serial.set(self.serial.get() + 1);
        let file = File { bytes: bytes.into(), serial: self.serial.get() };
        self.written.borrow_mut().insert(normal(path), file);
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
        self.around.own.keys().chain(self.written.borrow().keys()).cloned().collect()
    }

    fn home(&self) -> Option<PathBuf> {
        None
    }

    fn gauges(&self) -> Gauges {
        self.around.gauges
    }
}
