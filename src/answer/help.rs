//! What `help` tells.

use serde::Serialize;

use super::Verdict;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum HelpAnswer {}

impl HelpAnswer {
    pub fn verdict(&self) -> Option<Verdict> {
        match *self {}
    }
}
