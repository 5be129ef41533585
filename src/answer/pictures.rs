//! What `draw` shows.

use serde::Serialize;

use super::Verdict;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum DrawingAnswer {}

impl DrawingAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        match *self {}
    }
}
