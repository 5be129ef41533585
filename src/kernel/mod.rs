//! The Jupyter kernel.

mod connection;
mod install;
mod requests;
mod sockets;
#[cfg(test)]
mod tests;
mod wire;

pub use install::install;
