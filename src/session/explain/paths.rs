//! Paths and steps in words.

use super::{arrow, state};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::paths::{Mover, Path, PathStep, Telling};

/// In evidence, a longer path is shown without its middle.
const PATH_ENDS: usize = 10;
/// A component's state is cut at an operator before this many bytes.
const LOCAL_LENGTH: usize = 36;

/// An indented line for each step, after the first state if states are short.
pub fn path(path: &Path) -> Vec<Line> {
    let start = (path.telling == Telling::States).then(|| state(&path.start));
    let gap = |count: usize| format!("… {} …", counted(count, "more step"));
    let lines = start.into_iter().chain(steps(path, PATH_ENDS, gap));
    let repeats = path.loop_start.map(|start| repetition(path.length - start));
    lines.map(|line| text!["  ", line]).chain(repeats).collect()
}

pub fn repetition(steps: usize) -> Line {
    text![format!("The last {} can be repeated for ever.", last_steps(steps))]
}

/// To follow "the last".
pub fn last_steps(count: usize) -> String {
    if count == 1 { "step".into() } else { counted(count, "step") }
}

/// A line for so many steps at each end. `gap` is told how many lie between.
pub fn steps(path: &Path, ends: usize, gap: impl Fn(usize) -> String) -> Vec<Line> {
    let is_shown = |step: &&PathStep| step.number <= ends || step.number + ends > path.length;
    let mut lines = Vec::new();
    let mut last = 0;
    for shown in path.steps.iter().filter(is_shown) {
        if shown.number > last + 1 {
            lines.push(Style::Dim.of(gap(shown.number - last - 1)));
        }
        lines.push(step(shown, path.telling));
        last = shown.number;
    }
    lines
}

pub fn step(step: &PathStep, telling: Telling) -> Line {
    let hidden =
        step.hidden.as_ref().map(|action| text![Style::Dim.of("hides "), Style::Action.of(action)]);
    let outcome = match (telling, hidden) {
        (Telling::Changes, hidden) if !step.movers.is_empty() => {
            let changes = Line::join(step.movers.iter().map(change), ", ");
            match hidden {
                Some(hidden) => text![hidden, ";  ", changes],
                None => changes,
            }
        }
        (_, None) => state(&step.target),
        (_, Some(hidden)) => {
            let names = step.movers.iter().map(|mover| Style::Dim.of(&mover.name));
            let by = (!step.movers.is_empty())
                .then(|| text![Style::Dim.of(", by "), Line::join(names, " and ")]);
            let aside = text![Style::Dim.of("   ("), hidden, by.unwrap_or_default()];
            text![state(&step.target), aside, Style::Dim.of(")")]
        }
    };
    text![arrow(&step.action), " ", outcome]
}

fn change(mover: &Mover) -> Line {
    let state = Style::State.of(beginning(&mover.to));
    let rest = mover.to.strip_prefix(&mover.name);
    let names_itself =
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('(') && !rest.contains(" . "));
    if names_itself { state } else { text![mover.name.as_str(), ": ", state] }
}

/// Of a long term, what can happen first.
fn beginning(term: &str) -> String {
    let operators = || [" . ", " + "].into_iter().flat_map(|operator| term.match_indices(operator));
    let fitting = operators().filter(|&(at, _)| at <= LOCAL_LENGTH).max();
    match fitting.or(operators().min()).filter(|_| term.len() > LOCAL_LENGTH + 8) {
        Some((at, operator)) => format!("{}{operator}…", &term[..at]),
        None => term.to_string(),
    }
}
