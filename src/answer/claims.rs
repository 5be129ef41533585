//! Verdicts with their evidence, classes, rounds and games.

use serde::Serialize;

use super::Verdict;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum ClaimAnswer {}

impl ClaimAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        match *self {}
    }
}
