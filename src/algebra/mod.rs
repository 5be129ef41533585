//! Axioms, rewriting and proofs.
