//! The user's proofs: reading them, checking them with `algebra`, and keeping those that stand.

mod checking;
mod congruence;
mod context;
mod elimination;
mod goal;
mod laws;
mod samples;
mod standing;
mod written;

pub use checking::{Attempt, Refusal, Rejected, Unproved};
pub use congruence::{Congruence, Ground};
pub use context::{ProofContext, is_unlike_operand};
pub use goal::{Applied, Offer, Prover, Proving};
pub use laws::Tried;
pub use standing::{Credit, Proofs, Shortcut};
pub use written::{Citations, WrittenProof};
