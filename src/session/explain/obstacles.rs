//! Why an action cannot happen, in words.

use super::claims::whole_trace;
use super::{headed, list};
use crate::base::markup::{Line, Style};
use crate::session::answer::walks::{
    FailedPremise, Half, Later, Mismatch, Obstacle, Offer, Partner, PremiseFlaw, Reason,
};

pub fn actions(actions: &[String], conjunction: &str) -> Line {
    list(actions.len(), conjunction, |index| action(&actions[index]))
}

fn action(name: &str) -> Line {
    Style::Action.of(name)
}

fn offers(offer: &Offer) -> Line {
    text![Style::State.of(&offer.component), " offers ", actions(&offer.actions, "or"), "."]
}

pub fn reasons(obstacle: &Obstacle) -> Vec<Line> {
    let place = |operator: &str, set: &str| Style::Code.of(format!("{operator}({set}, …)"));
    let mut lines = match &obstacle.reason {
        Reason::Terminated => vec![text!["The process has terminated."]],
        Reason::Deadlocked => vec![text!["The process is deadlocked."]],
        Reason::NotOffered { enabled } => {
            let enabled = actions(enabled, "or");
            vec![text!["No part of the process offers it now; it can do ", enabled, "."]]
        }
        Reason::Blocked { offered, operator, set, partner: other } => {
            let blocked = text![action(offered), " is offered, but it is encapsulated here, by "];
            headed(text![blocked, place(operator, set), "."], other.as_ref().map(partner))
        }
        Reason::Changed { offered, operator, set, into } => {
            let change = text![place(operator, set), " turns it into ", action(into)];
            vec![text![action(offered), " happens, but ", change, "."]]
        }
        Reason::Communication { halves, mismatch } => communication(halves, *mismatch),
        Reason::Premises { operator, state, failed } => {
            let heading = text![
                "No rule of ",
                Style::Code.of(operator),
                " gives this step to ",
                Style::State.of(state),
                if failed.is_empty() { "." } else { ":" }
            ];
            headed(heading, failed.iter().map(failed_premise))
        }
    };
    match &obstacle.later {
        Later::After(trace) => lines.push(text!["It can happen after ", whole_trace(trace), "."]),
        Later::Never => lines.push(text!["It cannot happen later either."]),
        Later::NotSoon => {}
    }
    lines
}

fn failed_premise(FailedPremise { rule, premise, flaw }: &FailedPremise) -> Line {
    let why = match flaw {
        PremiseFlaw::NoStep { operand } => {
            text![Style::State.of(operand), " has no such step that would give it"]
        }
        PremiseFlaw::HasStep { operand, action: other } => {
            text![Style::State.of(operand), " can do ", action(other)]
        }
        PremiseFlaw::False { values } if values.is_empty() => text!["that is false"],
        PremiseFlaw::False { values } => text![
            "that is false for ",
            Line::join(
                values.iter().map(|it| text![it.name.as_str(), " = ", Style::Code.of(&it.body)]),
                ", "
            )
        ],
    };
    text!["  Rule ", *rule, " needs ", Style::Code.of(format!("`{premise}`")), ", but ", why, "."]
}

fn partner(partner: &Partner) -> Line {
    match partner {
        Partner::NoRule => {
            text!["It has no partner: no ", Style::Code.of("comm"), " rule names it."]
        }
        Partner::Ready { action: other, result } => {
            text!["It can only happen together with ", action(other), ", as ", action(result), "."]
        }
        Partner::Absent { action: other } => {
            text!["It has no partner now: no component offers ", action(other), "."]
        }
        Partner::OtherData(offer) => text!["The data differ: its partner ", offers(offer)],
    }
}

fn communication(halves: &[Half; 2], mismatch: Option<Mismatch>) -> Vec<Line> {
    let [first, second] = halves.each_ref().map(|half| action(&half.action));
    let mut lines = vec![text!["It is the communication of ", first, " and ", second, "."]];
    lines.extend(halves.iter().map(|half| match &half.offer {
        Some(offer) => offers(offer),
        None => text!["There is no partner: no component offers ", action(&half.action), " now."],
    }));
    lines.extend(mismatch.map(|mismatch| match mismatch {
        Mismatch::DifferentMerges => text!["But the two do not meet in one merge."],
        Mismatch::DataOrRule => text!["The data differ, or the merge has no such rule."],
    }));
    lines
}
