//! Replies and notebooks as coloured text and as HTML.

mod console;
mod highlight;
pub mod page;

pub use console::{Console, painted};
pub use highlight::{highlighted, prose};
