//! A drawing with the words that go on it.

use crate::answer::pictures::{Diagram, Drawing, DrawnPanel};
use crate::explain::pictures::{about_comparison, about_cut};

/// One system, or two side by side.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Picture {
    pub panels: Vec<Panel>,
    /// Printed under the whole picture: what the colours or the marked path mean.
    pub note: Option<String>,
    pub left_out: Vec<Trimming>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Panel {
    pub caption: String,
    /// Printed under the caption: "showing 40 of 531,441 states".
    pub note: Option<String>,
    pub diagram: Diagram,
}

/// What a slide can do without.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trimming {
    /// All above the diagram.
    Title,
    /// All below it.
    Legend,
}

impl Picture {
    pub fn of(drawing: &Drawing, left_out: &[Trimming]) -> Picture {
        let panel = |panel: &DrawnPanel| Panel {
            caption: panel.caption.clone(),
            note: panel.cut.map(about_cut),
            diagram: panel.diagram.clone(),
        };
        Picture {
            panels: drawing.panels.iter().map(panel).collect(),
            note: drawing.comparison.as_ref().map(about_comparison),
            left_out: left_out.to_vec(),
        }
    }

    pub(super) fn has(&self, trimming: Trimming) -> bool {
        !self.left_out.contains(&trimming)
    }
}
