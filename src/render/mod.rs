//! Replies and notebooks as coloured text and as HTML.

mod highlight;
pub mod page;

pub use highlight::{highlighted, prose};
