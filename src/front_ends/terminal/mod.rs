//! What the command line and the prompt share.

mod console;
mod pictures;

pub use console::{Console, Form, painted};

use std::path::Path;
use std::rc::Rc;

use crate::front_ends::machine::{self, Machine};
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

    /// What would be lost is kept as a backup, and the user is told.
    pub fn write_text(&self, path: &Path, text: &str) -> Outcome<()> {
        let backup = machine::files().replace_text(path, text)?;
        backup.iter().for_each(|backup| self.console.warn(backup.warning()));
        Ok(())
    }

    /// With the same care.
    pub fn copy(&self, from: &Path, to: &Path) -> Outcome<()> {
        let files = machine::files();
        let mut original = files.open(from)?;
        let backup = files.replace(to, &mut |file| std::io::copy(&mut original, file).map(drop))?;
        backup.iter().for_each(|backup| self.console.warn(backup.warning()));
        Ok(())
    }
}
