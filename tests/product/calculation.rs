//! Proofs and recursion.
