//! Calculations with the axioms, under the names that the user knows.
