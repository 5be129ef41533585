//! What `help` tells.

use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type")]
pub enum HelpAnswer {
    #[serde(rename = "help_overview")]
    Overview { groups: Vec<Group> },
    #[serde(rename = "help_command")]
    Command { usage: &'static str, summary: &'static str, example: &'static str },
    #[serde(rename = "help_concept")]
    Concept { title: &'static str, meaning: &'static str, example: &'static str },
    #[serde(rename = "help_table")]
    Table { rows: Vec<HelpRow> },
    #[serde(rename = "help_module")]
    Module { source: &'static str },
}

#[derive(Debug, Clone, Serialize)]
pub struct Group {
    pub title: &'static str,
    pub words: Vec<&'static str>,
}

#[derive(Debug, Clone, Serialize)]
pub struct HelpRow {
    pub code: String,
    pub meaning: String,
}
