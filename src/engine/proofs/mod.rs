//! The user's proofs: reading them, checking them with `algebra`, and keeping those that stand.

mod checking;
mod context;
mod goal;
mod samples;
mod standing;
mod written;

pub use checking::{Attempt, Refusal, Rejected, Unproved};
pub use context::{ProofContext, is_unlike_operand};
pub use goal::{Applied, Offer, Prover, Proving};
pub use standing::{Credit, Proofs, Shortcut};
pub use written::{Citations, WrittenProof};
