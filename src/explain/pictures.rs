//! What `draw` shows, in words.

use super::Explain;
use crate::answer::pictures::DrawingAnswer;
use crate::markup::Line;

impl Explain for DrawingAnswer {
    fn lines(&self) -> Vec<Line> {
        match *self {}
    }
}
