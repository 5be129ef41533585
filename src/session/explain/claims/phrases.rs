//! The phrases that evidence is made of.

use crate::base::markup::{Line, Style, grouped};
use crate::session::answer::claims::{Abilities, Ability, Share};
use crate::session::explain::list;
use crate::systems::equivalence::Relation;

/// Of a longer trace, only the two ends are shown.
const MAX_TRACE: usize = 24;
pub const TRACE_ENDS: usize = MAX_TRACE / 4;

/// "`left` and `right` are …", or for a preorder which of them refines which.
pub fn relatedness(relation: Relation, holds: bool, names: Option<[Line; 2]>) -> Line {
    let not = if holds { "" } else { "not " };
    match (refinement(relation), names) {
        (None, Some([left, right])) => {
            text![left, " and ", right, " are ", not, relation.adjective()]
        }
        (None, None) => text!["the two are ", not, relation.adjective()],
        (Some(respect), names) => {
            let [left, right] = names.unwrap_or_else(sides);
            text![left, if holds { " refines " } else { " does not refine " }, right, " ", respect]
        }
    }
}

/// Of a preorder: what completes "the left refines the right".
pub fn refinement(relation: Relation) -> Option<&'static str> {
    match relation {
        Relation::TracePreorder => Some("in traces"),
        Relation::SimPreorder => Some("by simulation"),
        Relation::ReadySimPreorder => Some("by ready simulation"),
        Relation::Failures => Some("in stable failures"),
        Relation::FailuresDivergences => Some("in failures-divergences"),
        _ => None,
    }
}

/// The same as [`relatedness`], and what it means if a preorder holds.
pub fn verdict(relation: Relation, holds: bool, names: Option<[Line; 2]>) -> Line {
    let [left, right] = names.clone().unwrap_or_else(sides);
    let meaning = match relation {
        _ if !holds => text![],
        Relation::TracePreorder => text![": every trace of ", left, " is a trace of ", right],
        Relation::SimPreorder => text![": ", right, " can match every step of ", left],
        Relation::ReadySimPreorder => text![
            ": ",
            right,
            " can match every step of ",
            left,
            " while offering the same actions"
        ],
        Relation::Failures => text![": every trace and failure of ", left, " is one of ", right],
        Relation::FailuresDivergences => {
            text![": every failure and divergence of ", left, " is one of ", right]
        }
        _ => text![],
    };
    let has_names = names.is_some();
    let line = text![relatedness(relation, holds, names), meaning];
    if has_names { line } else { capitalised(line) }
}

fn sides() -> [Line; 2] {
    [text!["the left"], text!["the right"]]
}

/// For a line that begins with "the".
pub fn capitalised(mut line: Line) -> Line {
    line.0[0].1.replace_range(..1, "T");
    line
}

/// As a noun.
pub fn deed(deed: &Ability) -> Line {
    match deed {
        Ability::Action(action) => Style::Action.of(action),
        Ability::Silence => Style::Action.of("tau"),
        Ability::Termination => text!["termination"],
        Ability::Divergence => text!["divergence"],
    }
}

/// `[a, b]`, as `has_trace` takes it.
pub fn trace(actions: &[String]) -> Line {
    text!["[", with_commas(actions), "]"]
}

/// `{a, b}`: what one state can do, with √ if it has terminated.
pub fn offer(abilities: &Abilities) -> Line {
    let mut all = abilities.actions.clone();
    all.extend((abilities.terminated == Share::All).then(|| "√".to_string()));
    text!["{", with_commas(&all), "}"]
}

fn with_commas(actions: &[String]) -> Line {
    let listed = |part: &[String]| Line::join(part.iter().map(|one| Style::Action.of(one)), ", ");
    if actions.len() <= MAX_TRACE {
        return listed(actions);
    }
    let head = listed(&actions[..TRACE_ENDS]);
    let tail = listed(&actions[actions.len() - TRACE_ENDS..]);
    let gap = format!("… {} more …", grouped(actions.len() - 2 * TRACE_ENDS));
    text![head, ", ", Style::Dim.of(gap), ", ", tail]
}

/// A trace, however long it is.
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
