//! Verdicts with their evidence, classes, rounds and games, in words.

use super::Explain;
use crate::answer::claims::ClaimAnswer;
use crate::markup::Line;

impl Explain for ClaimAnswer {
    fn lines(&self) -> Vec<Line> {
        match *self {}
    }
}
