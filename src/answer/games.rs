//! A position of a game, with its moves.

use serde::Serialize;

use super::Verdict;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum GameAnswer {}

impl GameAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        match *self {}
    }
}
