//! The store and its settings in words.

use serde_json::json;

use super::{Explain, Fields, code, fields, transition};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::store::{Datum, NetListing, NetRow, SettingValue, StoreAnswer};

const SETTING_COLUMN: usize = 26;

impl Explain for StoreAnswer {
    fn lines(&self) -> Vec<Line> {
        match self {
            StoreAnswer::Value { value, .. } => vec![Style::Code.of(match value {
                Datum::Number(number) => number.to_string(),
                Datum::Truth(truth) => truth.to_string(),
                Datum::Written(text) => text.clone(),
            })],
            StoreAnswer::Listing { statements, net: listed } => {
                let lines = statements.iter().flat_map(|statement| statement.lines()).map(code);
                lines.chain(listed.iter().flat_map(net)).collect()
            }
            StoreAnswer::Settings { settings } => {
                let row = |SettingValue { name, value, summary }: &SettingValue| {
                    let statement = code(&format!("set {name} {value}")).padded(SETTING_COLUMN);
                    text![statement, Style::Dim.of(format!("# {summary}"))]
                };
                settings.iter().map(row).collect()
            }
            StoreAnswer::Used { .. } | StoreAnswer::Undone { .. } | StoreAnswer::Reset => {
                Vec::new()
            }
        }
    }

    fn tips(&self) -> Vec<Line> {
        vec![match self {
            StoreAnswer::Value { is_cut: true, .. } => {
                text!["The value is cut; a higher ", code("set max_lines"), " shows more."]
            }
            StoreAnswer::Used { modules } => {
                text![code(&format!("help {}", modules[0])), " shows what it defines."]
            }
            StoreAnswer::Listing { statements, net: None } if statements.is_empty() => {
                text!["Nothing is defined yet."]
            }
            StoreAnswer::Undone { statement } => {
                text!["Took back ", code(statement.lines().next().unwrap_or(""))]
            }
            StoreAnswer::Reset => text!["The store is empty; ", code("undo"), " brings it back."],
            _ => return Vec::new(),
        }]
    }

    fn is_code(&self) -> bool {
        match self {
            StoreAnswer::Listing { statements, .. } => !statements.is_empty(),
            other => matches!(other, StoreAnswer::Settings { .. }),
        }
    }

    fn fields(&self) -> Fields {
        match self {
            StoreAnswer::Value { value, .. } => fields(json!({"value": value})),
            _ => Fields::new(),
        }
    }
}

fn net(net: &NetListing) -> Vec<Line> {
    let size =
        [counted(net.places, "place"), counted(net.transitions.len(), "transition")].join(" and ");
    let head = [text!["A net of ", size, ":"], text!["  init ", Style::State.of(&net.initial)]];
    head.into_iter().chain(net.transitions.iter().map(|row| text!["  ", net_row(row)])).collect()
}

pub fn net_row(NetRow { inputs, action, outputs }: &NetRow) -> Line {
    transition(inputs, action, outputs)
}
