//! Properties of nets.
