//! acplab: a REPL and notebook for learning process theory.

#[macro_use]
mod markup;

mod algebra;
mod budget;
mod data;
mod engine;
mod equivalence;
mod formats;
mod game;
#[cfg(feature = "jupyter")]
mod kernel;
mod logic;
mod lts;
mod net;
mod picture;
mod process;
mod program;
mod store;
mod syntax;
mod threads;
