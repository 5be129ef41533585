//! Modal formulas and their checker.
