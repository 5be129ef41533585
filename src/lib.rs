//! acplab: a REPL and notebook for learning process theory.

// Much of the core is used by the native front ends alone.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

#[macro_use]
mod base;

mod engine;
mod front_ends;
mod language;
mod session;
mod systems;

#[cfg(not(target_family = "wasm"))]
pub use front_ends::main;
#[doc(hidden)]
pub use front_ends::workbench;
pub use session::commands::{Reply, Session, Status};
