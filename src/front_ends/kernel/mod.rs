//! The Jupyter kernel.

mod cells;
mod connection;
mod install;
mod parent;
mod queue;
mod requests;
mod sockets;
#[cfg(test)]
mod tests;
mod wire;

pub use cells::start;
pub use install::specification;
