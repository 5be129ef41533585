//! What a user writes: its syntax, its values, and the store of definitions.

pub mod advice;
pub mod data;
pub mod event;
pub mod host;
pub mod library;
pub mod store;
pub mod syntax;
