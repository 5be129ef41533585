//! What was written or read.

use serde::Serialize;

use super::Verdict;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum FileAnswer {}

impl FileAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        match *self {}
    }
}
