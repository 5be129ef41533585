//! What `help` tells.

use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum HelpAnswer {
    HelpOverview { groups: Vec<Group> },
    HelpCommand { usage: &'static str, summary: &'static str, example: &'static str },
    HelpConcept { title: &'static str, meaning: &'static str, example: &'static str },
    HelpTable { rows: Vec<Row> },
    HelpModule { source: &'static str },
}

#[derive(Debug, Clone, Serialize)]
pub struct Group {
    pub title: &'static str,
    pub words: Vec<&'static str>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Row {
    pub code: String,
    pub meaning: String,
}
