//! Verdicts on systems with infinitely many states.

/// What symbolic reasoning has found so far.
#[derive(Default)]
pub struct Findings {}
