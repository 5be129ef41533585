//! Formulas and their reasons.
