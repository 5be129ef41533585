//! How a process is written, for the claims of exercises.
