//! Likely modelling slips.

use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Slip {
    /// `encap` or `hide` names actions that never occur there.
    Absent { operator: &'static str, actions: Vec<String> },
    /// The action is blocked, and its data never agree with its partner's.
    DataDisagree { action: String, own: String, partner: String },
    /// The action is blocked, and no other component does its partner.
    PartnerAbsent { action: String, partner: String },
    /// The action is blocked, and no rule names it.
    NoRule { action: String },
}
