//! Shapes on which simple algorithms take quadratic time.

use crate::Outcome;
use crate::run::Lab;
use crate::table::{self, times};

/// From one size to the other, linear time grows 4 times and quadratic time 16 times.
const SIZES: [u32; 2] = [250_000, 1_000_000];

/// Each with what is true of it in `worst.acp`.
const CASES: [(&str, &str); 8] = [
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
];

/// They are related, but only exploring them would show it.
const UNDECIDED: [(&str, &str); 4] = [
    ("two counters, one of which takes silent steps", "Counter(0) ~_b Slow(0)"),
    ("two counters, one of which counts in squares", "Counter(0) ~ Square(0, 0)"),
    ("two bags of two kinds", "Bag(0, 0) ~ Sack(0, 0)"),
    ("a queue and its mirror image, each with a checksum", "Queue([], 0) ~ Mirror([], 0)"),
];

pub fn section(lab: &Lab) -> Outcome {
    table::begin("Worst cases", &["Shape", "N = 250,000", "N = 1,000,000", "Time grows"]);
    for (shape, claim) in CASES {
        let at = |size| lab.acplab(&format!("load \"worst.acp\"; let N = {size}; assert {claim}"));
        let (small, large) = (at(SIZES[0])?, at(SIZES[1])?);
        let ratio = large.seconds / small.seconds;
        table::row(&[&shape, &small, &large, &times(ratio)]);
    }
    table::begin("Two infinite systems, up to the default limit", &["Systems", "acplab"]);
    for (systems, claim) in UNDECIDED {
        let run = lab.acplab(&format!("load \"worst.acp\"; check {claim}"))?;
        if !run.text.starts_with("unknown") {
            return Err(format!("`{claim}` was decided:\n{}", run.text).into());
        }
        table::row(&[&systems, &run]);
    }
    Ok(())
}
