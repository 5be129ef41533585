//! The store and its settings in words.

use serde_json::json;

use super::{Explain, Fields, arrow, fields};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::store::{Datum, NetListing, StoreAnswer};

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
                let code = statements
                    .iter()
                    .flat_map(|statement| statement.lines())
                    .map(|line| Style::Code.of(line));
                code.chain(listed.iter().flat_map(net)).collect()
            }
            StoreAnswer::Settings { settings } => {
                let rows = settings.iter().map(|setting| {
                    let statement =
                        Style::Code.of(format!("set {} {}", setting.name, setting.value));
                    text![
                        statement.padded(SETTING_COLUMN),
                        Style::Dim.of(format!("# {}", setting.summary))
                    ]
                });
                rows.collect()
            }
            StoreAnswer::Used { .. } | StoreAnswer::Undone { .. } | StoreAnswer::Reset => {
                Vec::new()
            }
        }
    }

    fn tips(&self) -> Vec<Line> {
        let code = |text: &str| Style::Code.of(text);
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
    let rows = net.transitions.iter().map(|row| {
        text![
            "  ",
            Style::State.of(&row.inputs),
            " ",
            arrow(&row.action),
            " ",
            Style::State.of(&row.outputs)
        ]
    });
    head.into_iter().chain(rows).collect()
}
