//! What the command line and the prompt share.

pub mod browser;
mod console;
mod pictures;

pub use console::{Console, painted};

use std::path::Path;
use std::rc::Rc;

use crate::front_ends::machine::{self, Machine};
use crate::language::host::Content;
use crate::language::syntax::Outcome;
use crate::session::commands::Session;

/// What every front end needs.
pub struct Context {
    pub console: Console,
    pub machine: Machine,
}

impl Context {
    pub fn session(&self) -> Session {
        Session::on(Rc::new(self.machine))
    }

    /// For a program that is about to end: freeing a large cache takes time.
    pub fn last_session(&self) -> &'static mut Session {
        Box::leak(Box::new(self.session()))
    }

    /// What would be lost is kept as a backup, and the user is told.
    pub fn write_text(&self, path: &Path, text: &str) -> Outcome<()> {
        let backup = machine::files().replace_text(path, text)?;
        backup.iter().for_each(|backup| self.console.warn(backup.warning()));
        Ok(())
    }

    /// With the same care.
    pub fn write(&self, path: &Path, content: &mut Content) -> Outcome<()> {
        let backup = machine::files().replace(path, content)?;
        backup.iter().for_each(|backup| self.console.warn(backup.warning()));
        Ok(())
    }
}
