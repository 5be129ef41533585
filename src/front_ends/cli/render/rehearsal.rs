//! Runs the cells that students get, and writes nothing into the teacher's folder.

use std::cell::RefCell;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::page::warn;
use crate::base::budget::Gauges;
use crate::front_ends::machine::Machine;
use crate::front_ends::terminal::Context;
use crate::language::host::{Content, Files, Host, Stamp};
use crate::session::commands::{Session, Status};
use crate::session::notebook::{self, Code};

/// Shows what fails, and gives the files as the cells have left them. `originals` are the cells
/// of the teacher's file, by whose lines an error is placed.
pub fn rehearse(path: &Path, markdown: &str, originals: &[Code], context: &Context) -> Files {
    let mut session = scratch_session(context);
    let mut has_failed = false;
    let mut originals = originals.iter();
    for cell in notebook::cells(markdown) {
        let is_same = |code: &Code| code.source.text.trim() == cell.code.trim();
        let original = originals.clone().position(is_same).and_then(|at| originals.nth(at));
        let source = original.cloned().unwrap_or_else(|| cell.code_in(path)).source;
        session.run_source(source, &mut |reply| {
            if reply.status != Status::Ok && !cell.has("fails") {
                has_failed = true;
                context.console.show(&reply);
            }
        });
    }
    if has_failed {
        warn(path, "a cell that students get fails, and is not marked `fails`", context);
    }
    session.engine().files.clone()
}

pub fn scratch_session(context: &Context) -> Session {
    Session::on(Rc::new(Scratch { machine: context.machine, written: RefCell::default() }))
}

struct Scratch {
    machine: Machine,
    written: RefCell<FxHashMap<PathBuf, Rc<[u8]>>>,
}

impl Scratch {
    fn own(&self, path: &Path) -> Option<Rc<[u8]>> {
        self.written.borrow().get(&self.absolute(path)).cloned()
    }
}

impl Host for Scratch {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        match self.own(path) {
            Some(bytes) => Ok(Box::new(Cursor::new(bytes))),
            None => self.machine.open(path),
        }
    }

    fn write(&self, path: &Path, content: &mut Content) -> io::Result<()> {
        let mut bytes = Vec::new();
        content(&mut bytes)?;
        self.written.borrow_mut().insert(self.absolute(path), bytes.into());
        Ok(())
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let own = self.own(path).map(|bytes| Stamp { changed: 0, bytes: bytes.len() as u64 });
        own.or_else(|| self.machine.stamp(path))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.machine.identity(path)
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        self.machine.absolute(path)
    }

    fn names_in(&self, folder: &Path) -> Vec<String> {
        self.machine.names_in(folder)
    }

    fn home(&self) -> Option<PathBuf> {
        self.machine.home()
    }

    fn gauges(&self) -> Gauges {
        self.machine.gauges()
    }
}
