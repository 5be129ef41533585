//! Why a formula holds or fails, and its game, in words.

use super::Explain;
use crate::answer::formulas::FormulaAnswer;
use crate::markup::Line;

impl Explain for FormulaAnswer {
    fn lines(&self) -> Vec<Line> {
        match *self {}
    }
}
