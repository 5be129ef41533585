//! The phrases that evidence is made of.

use crate::equivalence::arena::Arena;
use crate::lts::{Edge, Label, Names, State};
use crate::markup::{Line, Style, grouped};

/// Of a longer trace, only the two ends are shown.
const MAX_TRACE: usize = 24;
/// Of a longer list of actions or states, only the beginning is shown.
const MAX_LIST: usize = 5;

/// Speaks of the states of an arena.
pub struct Words<'a> {
    pub arena: &'a Arena<'a>,
    names: &'a mut dyn Names,
}

impl<'a> Words<'a> {
    pub fn new(arena: &'a Arena<'a>, names: &'a mut dyn Names) -> Words<'a> {
        Words { arena, names }
    }

    pub fn state(&mut self, state: State) -> Line {
        let (side, own) = self.arena.locate(state);
        Style::State.of(self.names.state(side, own))
    }

    /// `left` or `right`.
    pub fn side(&self, state: State) -> &'static str {
        self.arena.locate(state).0.word()
    }

    pub fn action(&self, label: Label) -> Line {
        if label == Label::DONE {
            text!["termination"]
        } else {
            Style::Action.of(self.names.action(label))
        }
    }

    /// `[a, b]`, as `has_trace` takes it.
    pub fn trace(&self, trace: &[Label]) -> Line {
        let listed =
            |part: &[Label]| Line::join(part.iter().map(|&label| self.action(label)), ", ");
        if trace.len() <= MAX_TRACE {
            return text!["[", listed(trace), "]"];
        }
        let (head, tail) = (&trace[..MAX_TRACE / 4], &trace[trace.len() - MAX_TRACE / 4..]);
        let gap = format!("… {} more …", grouped(trace.len() - head.len() - tail.len()));
        text!["[", listed(head), ", ", Style::Dim.of(gap), ", ", listed(tail), "]"]
    }

    /// `At the start` or `After [a, b]`.
    pub fn after(&self, trace: &[Label]) -> Line {
        if trace.is_empty() { text!["At the start"] } else { text!["After ", self.trace(trace)] }
    }

    /// `a, b or c`
    pub fn actions(&self, labels: &[Label], conjunction: &str) -> Line {
        list(labels.len(), conjunction, |index| self.action(labels[index]))
    }

    /// What some states can do between them, as the end of a sentence that begins with "it".
    pub fn abilities(&self, states: &[State], is_weak: bool) -> Line {
        let mut labels: Vec<Label> =
            states.iter().flat_map(|&state| self.arena.offers(state)).collect();
        let is_idle = labels.is_empty();
        labels.retain(|label| !(is_weak && label.is_tau()));
        labels.sort_unstable();
        labels.dedup();
        let ends = labels.contains(&Label::DONE);
        labels.retain(|&label| label != Label::DONE);
        match (labels.is_empty(), ends) {
            _ if is_idle => text!["is deadlocked"],
            (true, false) => text!["can only take silent steps"],
            (true, true) if states.iter().all(|&state| self.arena.can(state, Label::DONE)) => {
                text!["has terminated"]
            }
            (true, true) => text!["can only terminate"],
            (false, _) => text![
                "can only do ",
                self.actions(&labels, "or"),
                if ends { ", or terminate" } else { "" }
            ],
        }
    }

    /// A path of the arena as a path of its operand.
    pub fn own_path(&self, path: &[Edge]) -> Vec<Edge> {
        let real = path.iter().filter(|edge| edge.label != Label::DONE);
        real.map(|edge| Edge { target: self.arena.locate(edge.target).1, ..*edge }).collect()
    }
}

/// `x, y or z`, cut short if it is long.
pub fn list(count: usize, conjunction: &str, item: impl FnMut(usize) -> Line) -> Line {
    let shown = if count > MAX_LIST { MAX_LIST - 1 } else { count };
    let mut items: Vec<Line> = (0..shown).map(item).collect();
    items.extend((shown < count).then(|| text![count - shown, " others"]));
    match items.pop() {
        Some(last) if !items.is_empty() => {
            text![Line::join(items, ", "), " ", conjunction, " ", last]
        }
        last => last.unwrap_or_default(),
    }
}

/// The labels of a path; with `is_weak`, without τ.
pub fn trace_of(path: &[Edge], is_weak: bool) -> Vec<Label> {
    path.iter().map(|edge| edge.label).filter(|label| !(is_weak && label.is_tau())).collect()
}

pub fn end_of(start: State, path: &[Edge]) -> State {
    path.last().map_or(start, |edge| edge.target)
}
