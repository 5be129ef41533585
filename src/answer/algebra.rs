//! What calculating with the axioms gives.

use serde::Serialize;

use super::Verdict;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum AlgebraAnswer {}

impl AlgebraAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        match *self {}
    }
}
