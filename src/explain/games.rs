//! A position of a game, with its moves, in words.

use super::Explain;
use crate::answer::games::GameAnswer;
use crate::markup::Line;

impl Explain for GameAnswer {
    fn lines(&self) -> Vec<Line> {
        match *self {}
    }
}
