//! What a computation may spend, and why it stopped.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use crate::base::markup::grouped;

pub const DEFAULT_MAX_STATES: usize = 2_000_000;
pub const MEGABYTE: usize = 1 << 20;
const STACK_SEGMENT: usize = 4 * MEGABYTE;
/// No level of a recursion needs more stack than this.
const STACK_RESERVE: usize = MEGABYTE / 4;
const TICKS_BETWEEN_CHECKS: u32 = 256;

/// Why a computation ended without an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    States(usize),
    /// In bytes.
    Memory(usize),
    Time,
    Interrupted,
    /// The system was shown to have infinitely many states, so no setting helps.
    Infinite,
    /// A limit that cannot be raised; reads as "the limit of {max} {unit}".
    Fixed {
        max: usize,
        unit: &'static str,
    },
}

impl Limit {
    /// Ctrl-C and the clock end the statement, so that nothing else is to be tried.
    pub fn ends_statement(self) -> bool {
        matches!(self, Limit::Interrupted | Limit::Time)
    }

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
            Limit::Infinite => return f.write_str("there are infinitely many states"),
            Limit::Time => return f.write_str("the time limit was reached"),
            Limit::Interrupted => return f.write_str("interrupted"),
        };
        write!(f, "the limit of {} {unit} was reached", grouped(max))
    }
}

impl serde::Serialize for Limit {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Told what is being counted, such as "states explored", and how many so far.
pub type Progress = Arc<dyn Fn(&str, usize) + Send + Sync>;

/// What the host measures.
#[derive(Clone, Copy)]
pub struct Gauges {
    /// The time since some moment in the past.
    pub clock: fn() -> Duration,
    /// Bytes allocated now.
    pub memory_in_use: fn() -> usize,
    pub memory_installed: fn() -> Option<usize>,
}

impl Default for Gauges {
    fn default() -> Gauges {
        Gauges { clock: Duration::default, memory_in_use: || 0, memory_installed: || None }
    }
}

pub struct Budget {
    /// Also bounds whatever else grows like a state space: pairs, subsets, markings.
    pub max_states: usize,
    /// In bytes.
    pub max_memory: usize,
    /// Bytes that other sessions hold, which do not count against this one.
    pub memory_of_others: usize,
    /// By the clock of the gauges.
    pub deadline: Option<Duration>,
    pub interrupt: Arc<AtomicBool>,
    pub gauges: Gauges,
    pub progress: Option<Progress>,
    ticks: AtomicU32,
    /// Whether the memory limit was met, by this budget or a copy.
    was_short: Arc<AtomicBool>,
    /// The checks that a [`Ration`] has left, for this budget and its copies.
    checks_left: Arc<AtomicUsize>,
}

const UNRATIONED: usize = usize::MAX;

/// While it lives, the time is up after a number of ticks, which is the same on every machine.
pub struct Ration(Arc<AtomicUsize>);

impl Drop for Ration {
    fn drop(&mut self) {
        self.0.store(UNRATIONED, Relaxed);
    }
}

impl Default for Budget {
    fn default() -> Budget {
        Budget {
            max_states: DEFAULT_MAX_STATES,
            max_memory: 2048 * MEGABYTE,
            memory_of_others: 0,
            deadline: None,
            interrupt: Arc::default(),
            gauges: Gauges::default(),
            progress: None,
            was_short: Arc::default(),
            checks_left: Arc::new(AtomicUsize::new(UNRATIONED)),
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

    pub fn now(&self) -> Duration {
        (self.gauges.clock)()
    }

    /// In bytes, with the stacks that [`deeper`] has added.
    pub fn memory_in_use(&self) -> usize {
        (self.gauges.memory_in_use)().saturating_sub(self.memory_of_others)
            + ADDED_STACK.load(Relaxed)
    }

    /// Looks at Ctrl-C, memory and the clock.
    pub fn check(&self) -> Result<(), Limit> {
        let left = self.checks_left.load(Relaxed);
        if left != UNRATIONED {
            self.checks_left.store(left.saturating_sub(1), Relaxed);
        }
        if self.interrupt.load(Relaxed) {
            Err(Limit::Interrupted)
        } else if self.memory_in_use() > self.max_memory {
            self.was_short.store(true, Relaxed);
            Err(Limit::Memory(self.max_memory))
        } else if left == 0 || self.deadline.is_some_and(|deadline| self.now() > deadline) {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }

    /// For work that may be left undone.
    pub fn ration(&self, ticks: usize) -> Ration {
        self.checks_left.store(ticks / TICKS_BETWEEN_CHECKS as usize, Relaxed);
        Ration(self.checks_left.clone())
    }

    pub fn was_short(&self) -> bool {
        self.was_short.load(Relaxed)
    }

    /// Whether the memory limit was met since the last call.
    pub fn take_shortage(&self) -> bool {
        self.was_short.swap(false, Relaxed)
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

/// Stacks are mapped past the allocator, which therefore does not count them.
static ADDED_STACK: AtomicUsize = AtomicUsize::new(0);

/// Runs one level of a recursion over user input, growing the stack when it is nearly full.
#[inline]
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    #[cfg(not(target_family = "wasm"))]
    if stacker::remaining_stack().is_none_or(|left| left < STACK_RESERVE) {
        return on_new_stack(STACK_SEGMENT, level);
    }
    level()
}

/// WebAssembly has one stack, so there the work runs where it is.
#[cold]
pub fn on_new_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    let (mut work, mut result) = (Some(work), None);
    run_on_new_stack(bytes, &mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

/// Not generic, so that it is compiled once.
fn run_on_new_stack(bytes: usize, work: &mut dyn FnMut()) {
    struct Added(usize);
    impl Drop for Added {
        fn drop(&mut self) {
            ADDED_STACK.fetch_sub(self.0, Relaxed);
        }
    }
    ADDED_STACK.fetch_add(bytes, Relaxed);
    let _added = Added(bytes);
    #[cfg(not(target_family = "wasm"))]
    stacker::grow(bytes, work);
    #[cfg(target_family = "wasm")]
    work();
}

impl Clone for Budget {
    fn clone(&self) -> Budget {
        Budget {
            interrupt: self.interrupt.clone(),
            progress: self.progress.clone(),
            was_short: self.was_short.clone(),
            checks_left: self.checks_left.clone(),
            ticks: AtomicU32::new(0),
            ..*self
        }
    }
}
