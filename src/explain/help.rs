//! What `help` tells, in words.

use super::Explain;
use crate::answer::help::HelpAnswer;
use crate::markup::Line;

impl Explain for HelpAnswer {
    fn lines(&self) -> Vec<Line> {
        match *self {}
    }
}
