//! Reasoning about infinitely many states at once.
