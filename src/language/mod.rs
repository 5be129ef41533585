//! What a user writes: its operators, syntax and values, and the store of definitions.

pub mod advice;
pub mod data;
pub mod event;
pub mod host;
pub mod library;
pub mod operators;
pub mod store;
pub mod syntax;
