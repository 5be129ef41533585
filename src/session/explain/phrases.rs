//! Phrases that a release has replaced one for one.
//!
//! With the old phrases put back, a reply is compared with an older recording as strictly as
//! before, and keeps the [`Gist`](super::Gist) that it has for an earlier rewording.

use super::claims::{capitalised, meaning_in_table, relatedness, verdict};
use crate::base::markup::{Line, Style};
use crate::systems::equivalence::Relation;

/// The wording that made these changes.
pub const SINCE: u32 = 3;

/// Each as it is now, and as it was.
const REPLACED: &[(&str, &str)] = &[
    ("Opponent: ", "Machine: "),
    ("Your opponent wins.", "The machine wins."),
    ("your opponent can", "the machine can"),
    ("each step of your opponent", "each step of the machine"),
    (". Here is why.", ", the coarsest equivalence that fails."),
    ("So the whole system does not, either.", "So the whole systems are not, either."),
    (
        "CCS's `a.0` is `a . delta`; `a` alone is another process, which terminates after its step",
        "in ACP a process ends by itself, so CCS's `a.0` is `a . delta`, or just `a`",
    ),
    (
        " A proof that acplab has found does not count, nor one that a new definition has broken.",
        "",
    ),
    ("A step of the proof or of its lemmas cites", "A step of the proof cites"),
    ("States with the same class number are", "States of one colour are"),
    ("| path [N]] [as dark] [without", "| path] [without"),
    ("[as cadp | dark]", "[as cadp]"),
    ("`cadp` or `dark`", "`cadp`"),
    ("[without title, legend, background]", "[without title, legend]"),
    ("`title`, `legend` or `background`", "`title` or `legend`"),
];

/// Puts the old phrases back, and says whether that changed the text.
pub fn restore(text: &mut String) -> bool {
    let mut is_changed = false;
    for (now, before) in REPLACED {
        is_changed |= replace(text, now, before);
    }
    is_changed || restore_preorder(text, None)
}

/// The same for a line, whose first two states may be the sides of a preorder.
pub fn restore_line(line: &mut Line) -> bool {
    let mut states = line.0.iter().filter(|(style, _)| *style == Style::State);
    let both = states.next().zip(states.next());
    let names = both.map(|it| [it.0, it.1].map(|(_, name)| text![name.as_str()]));
    let mut text = line.to_string();
    let is_changed = restore_preorder(&mut text, names) | restore(&mut text);
    if is_changed {
        *line = text.into();
    }
    is_changed
}

/// It was said of both sides at once that they are "in the trace preorder".
fn restore_preorder(text: &mut String, names: Option<[Line; 2]>) -> bool {
    if !text.contains(" refine") {
        return false;
    }
    let subject =
        names.clone().map_or(text!["the two"], |[left, right]| text![left, " and ", right]);
    let mut pairs = Vec::new();
    for relation in Relation::all().filter(|relation| relation.is_preorder()) {
        for (holds, are) in [(true, " are "), (false, " are not ")] {
            let before = text![subject.clone(), are, relation.adjective()];
            let now = relatedness(relation, holds, names.clone());
            let opening =
                if names.is_some() { before.clone() } else { capitalised(before.clone()) };
            pairs.push([verdict(relation, holds, names.clone()), opening.clone()]);
            pairs.extend(names.is_none().then(|| [capitalised(now.clone()), opening]));
            pairs.push([now, before]);
        }
        pairs.push([meaning_in_table(relation).into(), relation.adjective().into()]);
    }
    pairs.iter().any(|[now, before]| replace(text, &now.to_string(), &before.to_string()))
}

fn replace(text: &mut String, now: &str, before: &str) -> bool {
    let is_there = text.contains(now);
    if is_there {
        *text = text.replace(now, before);
    }
    is_there
}
