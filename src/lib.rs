//! acplab: a REPL and notebook for learning process theory.

#[macro_use]
mod markup;

mod algebra;
mod budget;
mod cli;
mod course;
mod data;
mod encoding;
mod engine;
mod equivalence;
mod formats;
mod game;
#[cfg(feature = "jupyter")]
mod kernel;
mod library;
mod logic;
mod lts;
mod net;
mod picture;
mod process;
mod program;
mod render;
mod repl;
mod session;
mod store;
mod syntax;
mod terminal;
mod threads;

pub use cli::main;
pub use session::{Reply, Session, Status};
