//! What calculating with the axioms gives, in words.

use super::Explain;
use crate::answer::algebra::AlgebraAnswer;
use crate::markup::Line;

impl Explain for AlgebraAnswer {
    fn lines(&self) -> Vec<Line> {
        match *self {}
    }
}
