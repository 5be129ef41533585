//! Teaching material that runs: exercises and the tutorial.

mod attempt;
mod check;
mod contrast;
mod exercise;
mod feedback;
mod guide;
mod labels;
mod lesson;
mod marking;
mod marks;
mod notes;
mod points;
mod practice;
pub mod secrets;
mod slips;
mod submission;
mod trials;
mod tutor;

pub use attempt::{script_of, subject};
pub use exercise::Exercise;
pub use guide::Guide;
pub use lesson::{Judgement, Lesson, lessons, restore_foundations, start_of_walk};
pub use marks::Marks;
pub use practice::Practice;
pub use tutor::Tutor;
