//! A look at the first states only.

use std::ops::DerefMut;

use crate::base::budget::{Budget, Limit, MEGABYTE};
use crate::engine::Workspace;

/// Differences that show within this many states are looked for before a network is reduced.
pub const SHALLOW: usize = 16_000;
const SHALLOW_MEMORY: usize = 32 * MEGABYTE;

/// A part of the engine under other limits. It gets its own back when this is dropped, even by a panic.
struct Limited<'a, P: DerefMut<Target = Workspace>> {
    part: &'a mut P,
    max_states: usize,
    max_memory: usize,
}

impl<P: DerefMut<Target = Workspace>> Drop for Limited<'_, P> {
    fn drop(&mut self) {
        self.part.budget.max_states = self.max_states;
        self.part.budget.max_memory = self.max_memory;
    }
}

/// A limit that was reached in [`shallowly`], for the user: `set` does not raise that on states.
pub fn shallow_limit(limit: Limit) -> Limit {
    match limit {
        Limit::States(SHALLOW) => Limit::Fixed { max: SHALLOW, unit: "states of a small instance" },
        other => other,
    }
}

/// The first states are mostly cached, so this works even at the memory limit.
pub fn shallowly<P: DerefMut<Target = Workspace>, T>(
    part: &mut P,
    work: impl FnOnce(&mut P) -> T,
) -> T {
    with_room(part, SHALLOW_MEMORY, |part| {
        part.budget.max_states = part.budget.max_states.min(SHALLOW);
        work(part)
    })
}

/// With at least this much memory beyond what is in use. The limits are put back afterwards.
pub fn with_room<P: DerefMut<Target = Workspace>, T>(
    part: &mut P,
    room: usize,
    work: impl FnOnce(&mut P) -> T,
) -> T {
    let Budget { max_states, max_memory, .. } = part.budget;
    part.budget.max_memory = max_memory.max(part.budget.memory_in_use().saturating_add(room));
    let limited = Limited { part, max_states, max_memory };
    work(limited.part)
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use super::*;
    use crate::engine::Engine;

    #[test]
    fn the_limits_come_back_after_a_panic() {
        let mut engine = Engine::default();
        engine.budget.max_memory = MEGABYTE;
        let limits = |engine: &Engine| [engine.budget.max_states, engine.budget.max_memory];
        let before = limits(&engine);
        let mut inside = before;
        let _ = catch_unwind(AssertUnwindSafe(|| {
            shallowly(&mut engine, |engine| {
                inside = limits(engine);
                resume_unwind(Box::new(()))
            })
        }));
        assert!(inside[0] < before[0] && inside[1] > before[1]);
        assert_eq!(limits(&engine), before);
    }
}
