//! Teaching material that runs: exercises and the tutorial.

mod exercise;
mod guide;
mod marks;
mod submission;
mod tutor;

pub use exercise::Exercise;
pub use guide::Guide;
pub use tutor::Tutor;
