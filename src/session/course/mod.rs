//! Teaching material that runs: exercises and the tutorial.

mod attempt;
mod behaviour;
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
mod picks;
mod placeholders;
mod points;
mod practice;
mod review;
pub mod secrets;
mod slips;
mod submission;
mod trials;
mod tutor;
mod variant;

pub use attempt::{script_of, stated_id, subject};
pub use exercise::Exercise;
pub use guide::Guide;
pub use lesson::{Judgement, Lesson, lessons, restore_foundations, start_of_walk};
pub use marks::Marks;
pub use practice::Practice;
pub use review::{GroupKey, Review, WrongAnswer, without_quotations};
pub use tutor::Tutor;
pub use variant::{Fresh, Variant, plain_id};
