//! What the command line and the prompt share.

mod console;

pub use console::{Console, painted};

use crate::session::Session;

/// What every front end needs.
pub struct Context {
    pub console: Console,
    pub memory_in_use: fn() -> usize,
}

impl Context {
    pub fn session(&self) -> Session {
        let mut session = Session::new();
        session.engine.budget.memory_in_use = self.memory_in_use;
        session
    }
}
