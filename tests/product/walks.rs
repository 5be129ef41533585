//! Walks, paths and derivations.
