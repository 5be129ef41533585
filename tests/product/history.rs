//! The store is a function of its definitions.
