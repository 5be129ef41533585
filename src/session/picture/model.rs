//! A drawing with the words that go on it.

use super::palette::Theme;
use crate::session::answer::pictures::{Diagram, Drawing, DrawnPanel};
use crate::session::explain::pictures::{about_cut, about_marks};

/// One system, or two side by side.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Picture {
    pub panels: Vec<Panel>,
    /// Printed under the whole picture: what the colours or the marked path mean.
    pub note: Option<String>,
    pub look: Look,
}

/// `as dark without title`
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Look {
    pub theme: Theme,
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
    /// The paper behind it.
    Background,
}

impl Picture {
    pub fn of(drawing: &Drawing, look: Look) -> Picture {
        let panel = |panel: &DrawnPanel| Panel {
            caption: panel.caption.clone(),
            note: panel.cut.map(about_cut),
            diagram: panel.diagram.clone(),
        };
        Picture {
            panels: drawing.panels.iter().map(panel).collect(),
            note: about_marks(drawing),
            look,
        }
    }

    pub fn has(&self, trimming: Trimming) -> bool {
        !self.look.left_out.contains(&trimming)
    }
}
