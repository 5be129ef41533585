//! Hints work when they are followed.
