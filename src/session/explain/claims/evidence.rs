//! The evidence for one simple claim, in words.

use serde_json::json;

use super::differences::{difference, flat_fields};
use super::phrases::{self, TRACE_ENDS, after, whole_trace};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::claims::{Ability, Evidence, Flaw, Flawed, Pump, Related};
use crate::session::answer::paths::Path;
use crate::session::explain::paths::path;
use crate::session::explain::{
    Explain, Fields, Gist, fields, headed, slips, state, unbounded, walks,
};
use crate::systems::equivalence::{Method, Property};

/// An operand or state with a longer name does not fit into a sentence.
const SHORT_OPERAND: usize = 30;
const SHORT_STATE: usize = 60;
const MAX_POSSIBLE: usize = 12;
const SUGGESTED_BOUND: usize = 10;

impl Explain for Evidence {
    fn lines(&self) -> Vec<Line> {
        match self {
            Evidence::Related(claim) => related(claim),
            Evidence::Agreement { depth } => {
                let example = Style::Code.of(format!("within {}", depth.min(&SUGGESTED_BOUND)));
                let advice = "For a verdict on the first N actions alone, add `within N`. A small N is quickest, as in ";
                vec![
                    text!["There is no difference within ", counted(*depth, "step"), "."],
                    text![advice, example, "."],
                ]
            }
            Evidence::Formula(evidence) => evidence.lines(),
            Evidence::Net(evidence) => evidence.lines(),
            Evidence::Values { operands } => Vec::from_iter(operands.iter().map(|operand| {
                let [expression, value] = [&operand.expression, &operand.value];
                text![Style::Code.of(expression), " is ", Style::Code.of(value), "."]
            })),
            Evidence::Flaw(flawed) => flaw(flawed),
            Evidence::Everywhere { states: Some(count) } => {
                vec![text!["This holds for the whole system, of ", counted(*count, "state"), "."]]
            }
            Evidence::Everywhere { states: None } => {
                vec![text![
                    "This holds for the whole network. It was decided without listing all states."
                ]]
            }
            Evidence::Unbounded { argument } => unbounded::argument(argument),
            Evidence::Pump(found) => vec![pump(found)],
            Evidence::Run { path: found } => path(found),
            Evidence::NoRun { done, next, possible } => vec![no_run(done, next, possible)],
            Evidence::OutOfReach { limit } => vec![
                Style::Dim
                    .of(format!("The verdict stands, but there is no evidence to show: {limit}.")),
            ],
        }
    }

    fn tips(&self) -> Vec<Line> {
        match self {
            Evidence::Formula(evidence) => evidence.tips(),
            Evidence::Net(evidence) => evidence.tips(),
            _ => Vec::new(),
        }
    }

    fn fields(&self) -> Fields {
        match self {
            Evidence::Related(claim) => {
                claim.difference.as_ref().map(flat_fields).unwrap_or_default()
            }
            Evidence::Flaw(flawed) => {
                fields(json!({ "trace": flawed.trace, "terminates": false, "side": "left" }))
            }
            _ => Fields::new(),
        }
    }

    fn gist(&self) -> Option<Gist> {
        let is_cut_isomorphism =
            |it: &Related| it.within.is_some() && it.relation.method() == Method::Isomorphism;
        let facts = match self {
            Evidence::Formula(evidence) => return evidence.gist(),
            Evidence::Net(evidence) => return evidence.gist(),
            Evidence::Flaw(flawed) => match &flawed.flaw {
                Flaw::Fork { paths, .. } if fits_in_a_sentence(paths) => return None,
                _ if flawed.is_explored => flawed.trace.iter().take(TRACE_ENDS).cloned().collect(),
                _ => Vec::new(),
            },
            Evidence::Everywhere { states: None } | Evidence::Unbounded { .. } => Vec::new(),
            Evidence::Related(claim) if claim.argument.is_some() || is_cut_isomorphism(claim) => {
                Vec::new()
            }
            _ => return None,
        };
        Some(Gist { since: 2, facts })
    }
}

fn related(claim: &Related) -> Vec<Line> {
    let [left, right] = &claim.operands.texts;
    let is_short = |text: &String| text.len() <= SHORT_OPERAND && !text.contains('\n');
    let names =
        (is_short(left) && is_short(right)).then(|| [left, right].map(|it| Style::State.of(it)));
    let scope = match claim.holds {
        true => "This says nothing about what happens after that many actions.",
        false if claim.relation.is_preorder() => "So the refinement also fails without the bound.",
        false => "So the equivalence also fails without the bound.",
    };
    let bound =
        claim.within.map(|depth| text![" within ", counted(depth as usize, "visible action")]);
    let verdict = phrases::verdict(claim.relation, claim.holds, names);
    let mut lines = vec![text![verdict, bound.unwrap_or_default(), "."]];
    lines.extend(claim.within.map(|_| Style::Dim.of(scope)));
    lines.extend(claim.argument.iter().flat_map(unbounded::argument));
    lines.extend(claim.difference.iter().flat_map(difference));
    lines.extend(claim.slips.iter().map(slips::note));
    lines
}

fn flaw(Flawed { property, trace, flaw, is_shortest, .. }: &Flawed) -> Vec<Line> {
    let caveat = (!is_shortest).then(|| {
        Style::Dim.of("The network was reduced part by part, so there may be a shorter path.")
    });
    match flaw {
        Flaw::Deadlock { path: found, stuck, slips } => {
            let when = match found.length {
                0 => text!["It is deadlocked from the start"],
                length => text!["It can deadlock in ", counted(length, "step")],
            };
            let mut lines = headed(text![when, ":"], path(found));
            lines.push(text!["There it can do nothing, and has not terminated."]);
            lines.extend(walks::stuck(stuck));
            lines.extend(caveat.into_iter().chain(slips.iter().map(slips::note)));
            lines
        }
        Flaw::Loop { path: found } => {
            let title = match property {
                Property::Finite => {
                    "It has a loop with a visible action, and so infinitely many traces:"
                }
                _ => "It can take silent steps for ever:",
            };
            headed(title, path(found).into_iter().chain(caveat))
        }
        Flaw::Fork { paths, formula } => {
            let mut lines = fork(trace, paths);
            if *property == Property::Determinate {
                lines.push(text!["These are not branching bisimilar."]);
                let formula = formula.as_ref().map(|formula| Style::Code.of(formula));
                lines.extend(formula.map(|formula| text!["Only the first satisfies ", formula]));
            } else if paths[0].length != paths[1].length {
                let why = "A silent step, which no trace shows, leads from one of these states to the other.";
                lines.push(text![why]);
            }
            lines
        }
    }
}

fn end(path: &Path) -> Line {
    state(path.steps.last().map_or(&path.start, |step| &step.target))
}

fn fits_in_a_sentence(paths: &[Path; 2]) -> bool {
    paths.iter().all(|path| end(path).width() <= SHORT_STATE)
}

fn fork(trace: &[String], paths: &[Path; 2]) -> Vec<Line> {
    let [first, second] = paths;
    if fits_in_a_sentence(paths) {
        let ends = text![end(first), " or in ", end(second)];
        return vec![text![after(trace), ", it can be in ", ends, "."]];
    }
    let (opening, way) = match first.length {
        0 => (", it can be in two states. The first is its initial state.", Vec::new()),
        _ => (", it can be in two states. This path leads to the first:", path(first)),
    };
    let second = headed("This path leads to the second:", path(second));
    headed(text![after(trace), opening], [way, second].concat())
}

pub fn pump(Pump { prefix, cycle, place }: &Pump) -> Line {
    let first = (!prefix.is_empty()).then(|| text!["after ", whole_trace(prefix), ", "]);
    let cycle = text![whole_trace(cycle), gains_tokens(place)];
    text!["The net is unbounded: ", first.unwrap_or_default(), cycle]
}

/// To follow the steps of a cycle.
pub fn gains_tokens(place: &str) -> Line {
    text![" can fire again and again, and each time ", Style::State.of(place), " gains tokens."]
}

fn no_run(done: &[String], next: &Ability, possible: &[String]) -> Line {
    let when =
        if done.is_empty() { text!["At the start"] } else { text!["After ", whole_trace(done)] };
    let lack = match next {
        Ability::Termination => text![", the process cannot terminate"],
        _ => text![", the step ", phrases::deed(next), " cannot happen"],
    };
    let shown = possible.iter().take(MAX_POSSIBLE).map(|action| Style::Action.of(action));
    let rest = if possible.len() > MAX_POSSIBLE { ", …" } else { "" };
    let instead = match possible {
        [] => text!["no visible action can"],
        _ => text!["it can do ", Line::join(shown, ", "), rest],
    };
    text![when, lack, "; ", instead, "."]
}
