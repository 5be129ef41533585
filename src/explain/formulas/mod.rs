//! Why a formula holds or fails, in words.

mod nets;

use super::{Explain, paths};
use crate::answer::formulas::FormulaEvidence;
use crate::markup::Line;

impl Explain for FormulaEvidence {
    fn lines(&self) -> Vec<Line> {
        let Some(path) = &self.path else { return Vec::new() };
        let heading = if self.holds { "This path shows it:" } else { "This path refutes it:" };
        [vec![text![heading]], paths::path(path)].concat()
    }
}
