//! Shapes on which simple algorithms take quadratic time.

use crate::Outcome;
use crate::run::Lab;
use crate::table::{self, times};

const SIZES: [u32; 2] = [250_000, 1_000_000];
/// From one size to the other, linear time grows 4 times and quadratic time 16 times.
const MAX_RATIO: f64 = 8.0;

/// Each with what is true of it in `worst.acp`.
const CASES: [(&str, &str); 9] = [
    ("a chain, minimised", "states(minimize(Chain(N), strong)) == N + 1"),
    ("two chains that differ at the end", "not Chain(N) ~ Chain(N - 1)"),
    ("a τ-chain, minimised", "states(minimize(Silent(N), branching)) == 2"),
    ("a τ-chain, weakly compared", "Silent(N) ~_weak Chain(1)"),
    (
        "a τ-cycle, minimised",
        "states(minimize(Cycle(0), branching)) == 1 and not divergence_free(Cycle(0))",
    ),
    (
        "a chain with τ beside each step, minimised",
        "states(minimize(Ladder(N), branching)) == N + 1",
    ),
    ("a state with N transitions, minimised", "transitions(minimize(Fan, branching)) == 2 * N - 1"),
    ("the unbounded counter's first N states", "Counter(0) ~ Bounded(0) within N"),
    ("the same for the counter without data", "Zero ~ Counter(0) within N"),
];

pub fn section(lab: &Lab) -> Outcome {
    table::begin("Worst cases", &["Shape", "N = 250,000", "N = 1,000,000", "Time grows"]);
    let mut is_met = true;
    for (shape, claim) in CASES {
        let at = |size| lab.acplab(&format!("load \"worst.acp\"; let N = {size}; assert {claim}"));
        let (small, large) = (at(SIZES[0])?, at(SIZES[1])?);
        let ratio = large.seconds / small.seconds;
        is_met &= ratio < MAX_RATIO;
        table::row(&[&shape, &small, &large, &times(ratio)]);
    }
    table::target(
        &format!("less than {MAX_RATIO}×, where linear time is 4× and quadratic time 16×"),
        Some(is_met),
    );
    Ok(())
}
