//! Why a formula holds or fails, and its game.

use serde::Serialize;

use super::Verdict;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum FormulaAnswer {}

impl FormulaAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        match *self {}
    }
}
