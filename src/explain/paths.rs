//! Paths in words.

use super::{arrow, state};
use crate::answer::paths::Path;
use crate::markup::{Line, Style, counted};

/// A longer path is shown without its middle.
const PATH_ENDS: usize = 10;

/// The state, then an indented line for each step.
pub fn path(path: &Path) -> Vec<Line> {
    let count = path.steps.len();
    let mut lines = vec![text!["  ", state(&path.start)]];
    for (index, step) in path.steps.iter().enumerate() {
        if index < PATH_ENDS || index + PATH_ENDS >= count {
            lines.push(text!["  ", arrow(&step.action), " ", state(&step.target)]);
        } else if index == PATH_ENDS {
            lines.push(
                Style::Dim.of(format!("  … {} …", counted(count - 2 * PATH_ENDS, "more step"))),
            );
        }
    }
    lines.extend(path.loop_start.map(|start| {
        text!["The last ", counted(count - start, "step"), " can be repeated for ever."]
    }));
    lines
}
