//! Paths, with what each step does.

use super::named;
use crate::answer::paths::{Path, PathStep};
use crate::engine::Engine;
use crate::print;
use crate::process::{Step, Term};
use crate::syntax::Outcome;

pub fn path(
    engine: &mut Engine,
    start: Term,
    steps: &[Step],
    loop_start: Option<usize>,
) -> Outcome<Path> {
    let told = steps
        .iter()
        .map(|step| PathStep {
            action: print::action(engine, step.label),
            target: named(engine, step.target),
        })
        .collect();
    Ok(Path { start: named(engine, start), steps: told, loop_start, whole: steps.to_vec() })
}
