//! Teaching material that runs: exercises and the tutorial.

mod exercise;
mod feedback;
mod guide;
mod lesson;
mod marks;
mod submission;
mod tutor;

pub use exercise::Exercise;
pub use guide::Guide;
pub use lesson::{Judgement, Lesson, lessons};
pub use tutor::Tutor;
