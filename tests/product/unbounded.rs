//! Infinite systems.
