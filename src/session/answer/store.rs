//! What the statements on the store and its settings give.

use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum StoreAnswer {
    Value {
        value: Datum,
        is_cut: bool,
    },
    Used {
        modules: Vec<String>,
    },
    /// Of `list` and `show`.
    Listing {
        statements: Vec<String>,
        /// What a net that is shown consists of.
        net: Option<NetListing>,
    },
    Undone {
        statement: String,
    },
    Reset,
    Settings {
        settings: Vec<SettingValue>,
    },
}

#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub enum Datum {
    Number(i64),
    Truth(bool),
    Written(String),
}

#[derive(Debug, Clone, Serialize)]
pub struct NetListing {
    pub places: usize,
    pub initial: String,
    pub transitions: Vec<NetRow>,
}

#[derive(Debug, Clone, Serialize)]
pub struct NetRow {
    pub inputs: String,
    pub action: String,
    pub outputs: String,
}

#[derive(Debug, Clone, Serialize)]
pub struct SettingValue {
    pub name: &'static str,
    pub value: usize,
    pub summary: &'static str,
}
