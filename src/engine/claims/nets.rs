//! The verdicts on properties of nets.
