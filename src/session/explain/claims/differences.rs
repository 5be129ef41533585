//! Why two systems are not related, in words.

use serde_json::json;

use super::phrases::{self, abilities, after, offer};
use super::story;
use crate::base::markup::{Line, Style, counted, grouped};
use crate::session::answer::claims::{Ability, Difference, Reason, Shape, Surplus};
use crate::session::explain::{Fields, fields, headed, list, state};
use crate::systems::equivalence::evidence::Ground;
use crate::systems::lts::Side;

/// A longer formula is left out of the lines.
const MAX_FORMULA_WIDTH: usize = 1_000;

pub fn difference(difference: &Difference) -> Vec<Line> {
    let mut lines = match &difference.reason {
        Reason::Shape { shape: unequal } => shape(unequal),
        Reason::Game { ground, first, story, formula, depth } => {
            let mut lines = opening(*ground, *first);
            story::tell(story, &mut lines);
            let depth = grouped(*depth);
            lines.push(match formula {
                Some(formula) if formula.len() <= MAX_FORMULA_WIDTH => {
                    text!["Only the left satisfies ", Style::Code.of(formula)]
                }
                _ => Style::Dim.of(format!(
                    "The formula that tells them apart has depth {depth} and is too long to show."
                )),
            });
            lines
        }
        Reason::Trace { side, trace, shared, surplus: found } => {
            surplus(*side, trace, after(&trace[..*shared]), found)
        }
    };
    let reduced =
        "The network was reduced part by part, so silent steps that change nothing are left out.";
    lines.extend(difference.is_reduced.then(|| Style::Dim.of(reduced)));
    lines
}

pub fn flat_fields(difference: &Difference) -> Fields {
    match &difference.reason {
        Reason::Game { formula: Some(formula), .. } => fields(json!({ "formula": formula })),
        Reason::Trace { side, trace, surplus, .. } => {
            let terminates = matches!(surplus, Surplus::Termination { .. } | Surplus::Word { .. });
            fields(json!({ "trace": trace, "terminates": terminates, "side": side }))
        }
        Reason::Game { .. } | Reason::Shape { .. } => Fields::new(),
    }
}

fn opening(ground: Ground, first: Side) -> Vec<Line> {
    let no_simulation = text!["The ", first.other().word(), " cannot simulate the ", first.word()];
    let tau = Style::Action.of("tau");
    let root_condition = match ground {
        Ground::WeakRoot | Ground::WeakRootAlone => {
            text!["It asks that a first ", tau.clone(), " is answered by at least one ", tau, "."]
        }
        _ => text![
            "It asks that a first step, even ",
            tau,
            ", is answered at once by the same step."
        ],
    };
    match ground {
        Ground::NoBisimulation => Vec::new(),
        Ground::NoSimulation => vec![text![no_simulation, "."]],
        Ground::NoReadySimulation => {
            vec![text![no_simulation, " while offering the same actions."]]
        }
        Ground::NotEvenStrong => vec![text!["They are not even strongly bisimilar."]],
        Ground::NotEvenBranching => vec![text!["They are not even branching bisimilar."]],
        Ground::NotEvenWeak => vec![text!["They are not even weakly bisimilar."]],
        Ground::Root | Ground::WeakRoot => vec![text!["The root condition fails."], root_condition],
        Ground::RootAlone => {
            headed("They are branching bisimilar: only the root condition fails.", [root_condition])
        }
        Ground::WeakRootAlone => {
            headed("They are weakly bisimilar: only the root condition fails.", [root_condition])
        }
    }
}

fn shape(shape: &Shape) -> Vec<Line> {
    let unequal = |[left, right]: [usize; 2], noun: &str, detail: Line| {
        let left = counted(left, noun);
        vec![text!["The left has ", left, detail, ", and the right has ", right, "."]]
    };
    let no_bijection = text![
        "They are strongly bisimilar and of the same size, but no bijection keeps all transitions."
    ];
    match shape {
        Shape::Larger { side, than } => {
            let smaller = text![side.other().word(), " has ", counted(*than, "state")];
            vec![text!["The ", smaller, ", and the ", side.word(), " has more."]]
        }
        Shape::States { counts } => unequal(*counts, "state", text![]),
        Shape::TerminatedStates { counts } => unequal(*counts, "terminated state", text![]),
        Shape::Transitions { action, counts } => {
            unequal(*counts, "transition", text![" labelled ", Style::Action.of(action)])
        }
        Shape::Lookalikes { example, incoming, outgoing, counts: [left, right] } => {
            let degrees = text![counted(*incoming, "transition"), " in and ", *outgoing, " out"];
            let example = text!["Count the states that are bisimilar to ", state(example)];
            let counts = text!["the left has ", *left, ", and the right has ", *right, "."];
            vec![no_bijection, text![example, " and have ", degrees, ":"], counts]
        }
        Shape::NoBijection => vec![no_bijection],
    }
}

fn surplus(side: Side, trace: &[String], when: Line, surplus: &Surplus) -> Vec<Line> {
    let other = side.other().word();
    let can_be_in = |end| text![when.clone(), ", the ", side.word(), " can be in ", state(end)];
    let only = |has: &str, instead| {
        vec![
            text!["Only the ", side.word(), has, phrases::trace(trace), "."],
            text![when.clone(), ", the ", other, " ", abilities(instead), "."],
        ]
    };
    match surplus {
        Surplus::Trace { instead } => only(" has the trace ", instead),
        Surplus::Termination { instead } => only(" has the terminating trace ", instead),
        Surplus::Word { instead } => only(" accepts ", instead),
        Surplus::Divergence { state } => vec![
            text![can_be_in(state), " and take silent steps for ever."],
            text!["The ", other, " cannot diverge after that trace, or on the way."],
        ],
        Surplus::Refusal { state, abilities: own, refused } => vec![
            text![can_be_in(state), ", where it ", abilities(own), "."],
            refusal(refused, other),
        ],
        Surplus::Deadlock { state } => vec![
            text![can_be_in(state), ", where it can do nothing and has not terminated."],
            text!["The ", other, " cannot deadlock after that trace."],
        ],
        Surplus::Ready { state, abilities: own, others } => {
            let sets = list(others.len(), "or", |at| offer(&others[at]));
            let instead = match others[..] {
                [] => text![" the ", other, " never stops taking silent steps"],
                _ => text![", every stable state of the ", other, " offers another set: ", sets],
            };
            vec![
                text![can_be_in(state), ", a stable state that offers exactly ", offer(own), "."],
                text!["After that trace", instead, "."],
            ]
        }
    }
}

fn refusal(refused: &[Ability], other: &str) -> Line {
    if refused.is_empty() {
        let never = " never stops taking silent steps, so it refuses nothing.";
        return text!["After that trace the ", other, never];
    }
    let listed = |conjunction| list(refused.len(), conjunction, |at| phrases::deed(&refused[at]));
    let offers = text!["every stable state of the ", other, " offers ", listed("or")];
    text!["So it refuses ", listed("and"), ". After that trace, ", offers, "."]
}
