//! What was written or read, in words.

use super::Explain;
use crate::answer::files::FileAnswer;
use crate::markup::Line;

impl Explain for FileAnswer {
    fn lines(&self) -> Vec<Line> {
        match *self {}
    }
}
