//! The phrases that evidence is made of.

use crate::answer::claims::{Abilities, Deed, Share};
use crate::explain::list;
use crate::markup::{Line, Style, grouped};

/// Of a longer trace, only the two ends are shown.
const MAX_TRACE: usize = 24;
pub const TRACE_ENDS: usize = MAX_TRACE / 4;

/// As a noun.
pub fn deed(deed: &Deed) -> Line {
    match deed {
        Deed::Action(action) => Style::Action.of(action),
        Deed::Silence => Style::Action.of("tau"),
        Deed::Termination => text!["termination"],
        Deed::Divergence => text!["divergence"],
    }
}

/// `[a, b]`, as `has_trace` takes it.
pub fn trace(actions: &[String]) -> Line {
    let listed = |part: &[String]| Line::join(part.iter().map(|one| Style::Action.of(one)), ", ");
    if actions.len() <= MAX_TRACE {
        return text!["[", listed(actions), "]"];
    }
    let head = listed(&actions[..TRACE_ENDS]);
    let tail = listed(&actions[actions.len() - TRACE_ENDS..]);
    let gap = format!("… {} more …", grouped(actions.len() - 2 * TRACE_ENDS));
    text!["[", head, ", ", Style::Dim.of(gap), ", ", tail, "]"]
}

/// The same, however long it is.
pub fn whole_trace(actions: &[String]) -> Line {
    Style::Action.of(format!("[{}]", actions.join(", ")))
}

/// `At the start` or `After [a, b]`.
pub fn after(actions: &[String]) -> Line {
    if actions.is_empty() { text!["At the start"] } else { text!["After ", trace(actions)] }
}

/// The end of a sentence that begins with "it".
pub fn abilities(Abilities { actions, can_move_silently, terminated }: &Abilities) -> Line {
    let listed = list(actions.len(), "or", |index| Style::Action.of(&actions[index]));
    match (&actions[..], terminated) {
        ([], Share::None) if *can_move_silently => text!["can only take silent steps"],
        ([], Share::None) => text!["is deadlocked"],
        ([], Share::Some) => text!["can only terminate"],
        ([], Share::All) => text!["has terminated"],
        (_, Share::None) => text!["can only do ", listed],
        (_, Share::Some | Share::All) => text!["can only do ", listed, ", or terminate"],
    }
}
