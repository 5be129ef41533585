//! Phrases that a release has replaced one for one.
//!
//! With the old phrases put back, a reply is compared with an older recording as strictly as
//! before, and keeps the [`Gist`](super::Gist) that it has for an earlier rewording.

/// The wording that made these changes.
pub const SINCE: u32 = 3;

/// Each as it is now, and as it was. A phrase lies within one piece of a line.
const REPLACED: &[(&str, &str)] = &[
    ("Opponent: ", "Machine: "),
    ("Your opponent wins.", "The machine wins."),
    ("your opponent can", "the machine can"),
    ("each step of your opponent", "each step of the machine"),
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
        if text.contains(now) {
            *text = text.replace(now, before);
            is_changed = true;
        }
    }
    is_changed
}
