//! Paths, with what each step does.

use super::named;
use super::tracking::TrackedState;
use crate::engine::Engine;
use crate::engine::print::Event;
use crate::engine::process::{Step, Term};
use crate::language::syntax::Outcome;
use crate::session::answer::paths::{Path, Telling};

/// Of a longer path, only so many steps at each end are told.
pub const PATH_ENDS: usize = 250;

pub fn path(
    engine: &mut Engine,
    start: Term,
    steps: &[Step],
    loop_start: Option<usize>,
) -> Outcome<Path> {
    let path = Path { loop_start, ..unworded_path(engine, start, steps)? };
    if path.telling == Telling::Changes {
        engine.note(Event::Abbreviated);
    } else if path.steps.iter().any(|step| step.hidden.is_some()) {
        engine.note(Event::NamedHiddenAction);
    }
    Ok(path)
}

/// For a path that is not put into words.
pub fn unworded_path(engine: &mut Engine, start: Term, steps: &[Step]) -> Outcome<Path> {
    let tracked = &mut TrackedState::at(engine, start);
    follow(engine, tracked, steps, PATH_ENDS)
}

/// Moves the state along the steps, and tells `ends` of them at each end.
pub(super) fn follow(
    engine: &mut Engine,
    tracked: &mut TrackedState,
    steps: &[Step],
    ends: usize,
) -> Outcome<Path> {
    let start = tracked.state;
    let mut told = Vec::new();
    for (index, &step) in steps.iter().enumerate() {
        if index < ends || index + ends >= steps.len() {
            told.push(tracked.tell(engine, index + 1, step)?);
        }
        tracked.take(engine, step)?;
    }
    Ok(Path {
        start: named(engine, start),
        components: tracked.names().clone(),
        length: steps.len(),
        telling: tracked.telling(told.iter().map(|step| &step.target)),
        steps: told,
        loop_start: None,
        deadlock: engine.semantics().steps(tracked.state).is_ok_and(|steps| steps.is_empty())
            && !engine.is_final(tracked.state),
        whole: steps.to_vec(),
    })
}
