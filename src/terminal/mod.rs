//! What the command line and the prompt share.

mod console;

pub use console::{Console, painted};

use std::rc::Rc;

use crate::machine::Machine;
use crate::session::Session;

/// What every front end needs.
pub struct Context {
    pub console: Console,
    pub machine: Machine,
}

impl Context {
    pub fn session(&self) -> Session {
        Session::on(Rc::new(self.machine))
    }
}
