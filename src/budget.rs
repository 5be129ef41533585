//! What a computation may spend, and why it stopped.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::Instant;

use crate::markup::grouped;

pub const DEFAULT_MAX_STATES: usize = 2_000_000;
pub const MEGABYTE: usize = 1 << 20;
const TICKS_BETWEEN_CHECKS: u32 = 256;

/// Why a computation ended without an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    States(usize),
    /// In bytes.
    Memory(usize),
    Time,
    Interrupted,
    /// A limit that cannot be raised; reads as "the limit of {max} {unit}".
    Fixed {
        max: usize,
        unit: &'static str,
    },
}

impl Limit {
    /// The statement that raises this limit, if there is one.
    pub fn remedy(self) -> Option<String> {
        match self {
            Limit::States(max) => Some(format!("set max_states {}", max.saturating_mul(5))),
            Limit::Memory(max) => Some(format!("set max_memory {}", max / MEGABYTE * 2)),
            _ => None,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (max, unit) = match *self {
            Limit::States(max) => (max, "states"),
            Limit::Memory(max) => (max / MEGABYTE, "MB of memory"),
            Limit::Fixed { max, unit } => (max, unit),
            Limit::Time => return f.write_str("the time limit was reached"),
            Limit::Interrupted => return f.write_str("interrupted"),
        };
        write!(f, "the limit of {} {unit} was reached", grouped(max))
    }
}

/// Told what is being counted, such as "states explored", and how many so far.
pub type Progress = Arc<dyn Fn(&str, usize) + Send + Sync>;

pub struct Budget {
    /// Also bounds whatever else grows like a state space: pairs, subsets, markings.
    pub max_states: usize,
    /// In bytes.
    pub max_memory: usize,
    pub deadline: Option<Instant>,
    pub interrupt: Arc<AtomicBool>,
    /// Bytes allocated now. Only a program that owns the allocator can tell.
    pub memory_in_use: fn() -> usize,
    pub progress: Option<Progress>,
    ticks: AtomicU32,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget {
            max_states: DEFAULT_MAX_STATES,
            max_memory: 2048 * MEGABYTE,
            deadline: None,
            interrupt: Arc::default(),
            memory_in_use: || 0,
            progress: None,
            ticks: AtomicU32::new(0),
        }
    }
}

impl Budget {
    /// For inner loops: now and then it does a [`Budget::check`].
    #[inline]
    pub fn tick(&self) -> Result<(), Limit> {
        // A tick lost between two threads is harmless, so this is no locked increment.
        let ticks = self.ticks.load(Relaxed).wrapping_add(1);
        self.ticks.store(ticks, Relaxed);
        if ticks.is_multiple_of(TICKS_BETWEEN_CHECKS) { self.check() } else { Ok(()) }
    }

    /// Looks at Ctrl-C, memory and the clock.
    pub fn check(&self) -> Result<(), Limit> {
        if self.interrupt.load(Relaxed) {
            Err(Limit::Interrupted)
        } else if (self.memory_in_use)() > self.max_memory {
            Err(Limit::Memory(self.max_memory))
        } else if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }

    /// A tick that also refuses more than `max_states` of whatever is being collected.
    #[inline]
    pub fn admit(&self, count: usize) -> Result<(), Limit> {
        if count > self.max_states { Err(Limit::States(self.max_states)) } else { self.tick() }
    }

    pub fn report(&self, what: &str, count: usize) {
        if let Some(progress) = &self.progress {
            progress(what, count);
        }
    }
}

/// Runs one level of a recursion over user input, growing the stack when it is nearly full.
#[inline]
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(MEGABYTE / 4, 16 * MEGABYTE, level)
}

impl Clone for Budget {
    fn clone(&self) -> Budget {
        Budget {
            interrupt: self.interrupt.clone(),
            progress: self.progress.clone(),
            ticks: AtomicU32::new(0),
            ..*self
        }
    }
}
