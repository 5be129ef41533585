//! Whether an answer is written as an exercise asks.

use serde::Serialize;

use super::Verdict;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum RequirementAnswer {}

impl RequirementAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        match *self {}
    }
}
