//! acplab: a REPL and notebook for learning process theory.

// Much of the core is used by the native front ends alone.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

#[macro_use]
mod markup;

mod advice;
mod algebra;
mod answer;
mod budget;
#[cfg(not(target_family = "wasm"))]
mod cli;
mod course;
mod data;
mod encoding;
mod engine;
mod equivalence;
mod evidence;
mod explain;
mod formats;
mod game;
mod host;
#[cfg(all(feature = "jupyter", not(target_family = "wasm")))]
mod kernel;
mod library;
mod logic;
mod lts;
#[cfg(not(target_family = "wasm"))]
mod machine;
mod net;
mod picture;
mod print;
mod process;
mod program;
mod render;
#[cfg(not(target_family = "wasm"))]
mod repl;
mod session;
mod store;
mod syntax;
#[cfg(not(target_family = "wasm"))]
mod terminal;
mod threads;
#[doc(hidden)]
pub mod workbench;

#[cfg(not(target_family = "wasm"))]
pub use cli::main;
pub use session::{Reply, Session, Status};
