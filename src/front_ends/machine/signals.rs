//! Holds back the signals that would end the program.

/// Ctrl-C and its like wait until the work is done. A thread that the work starts never gets them,
/// so that it cannot take one that another thread is holding back.
#[cfg(unix)]
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    use nix::sys::signal::{SigSet, SigmaskHow, Signal};

    let endings = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP]);
    let before = endings.thread_swap_mask(SigmaskHow::SIG_BLOCK);
    let outcome = work();
    let _ = before.and_then(|mask| mask.thread_set_mask());
    outcome
}

#[cfg(not(unix))]
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    work()
}
