//! Teaching material that runs: exercises and the tutorial.

mod exercise;
mod marks;
mod submission;
mod tutor;

pub use exercise::Exercise;
pub use tutor::Tutor;
