//! Replies and notebooks as coloured text and as HTML.

mod highlight;
pub mod jupyter;
pub mod notes;
pub mod page;

pub use highlight::{highlighted, prose};
