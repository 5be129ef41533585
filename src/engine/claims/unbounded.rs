//! The verdicts on infinite systems.
