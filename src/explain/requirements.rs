//! Whether an answer is written as an exercise asks, in words.

use super::Explain;
use crate::answer::requirements::RequirementAnswer;
use crate::markup::Line;

impl Explain for RequirementAnswer {
    fn lines(&self) -> Vec<Line> {
        match *self {}
    }
}
