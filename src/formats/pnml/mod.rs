//! PNML, for place/transition nets.

mod read;
#[cfg(test)]
mod tests;
mod write;
mod xml;

pub use read::read;
pub use write::write;
