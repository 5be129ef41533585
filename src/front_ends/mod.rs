//! The ways to reach a session: the command line, the prompt, Jupyter and the web page.
//!
//! Only this part touches the operating system. Without one, the workbench is all that is built.

#[cfg(not(target_family = "wasm"))]
mod cli;
#[cfg(all(feature = "jupyter", not(target_family = "wasm")))]
mod kernel;
#[cfg(not(target_family = "wasm"))]
mod machine;
#[cfg(not(target_family = "wasm"))]
mod repl;
#[cfg(not(target_family = "wasm"))]
mod terminal;
pub mod workbench;

#[cfg(not(target_family = "wasm"))]
pub use cli::main;
