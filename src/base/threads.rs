//! The use of a second core.

use std::panic::resume_unwind;
use std::thread;

/// Runs two jobs at once, or one after the other where no thread is to be had.
pub fn side_by_side<A, B: Send>(
    first: impl FnOnce() -> A,
    mut second: impl FnMut() -> B + Send,
) -> (A, B) {
    let (own, other) = thread::scope(|scope| {
        let other = thread::Builder::new().spawn_scoped(scope, &mut second);
        (first(), other.map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic))))
    });
    (own, other.unwrap_or_else(|_| second()))
}
