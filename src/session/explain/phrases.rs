//! Phrases that a release has replaced one for one.
//!
//! With the old phrases put back, a reply is compared with an older recording as strictly as
//! before, and keeps the [`Gist`](super::Gist) that it has for an earlier rewording.

use super::claims::{capitalised, meaning_in_table, relatedness, verdict};
use crate::base::markup::{Line, Style};
use crate::systems::equivalence::Relation;

/// The wordings that replaced phrases, in the order in which to undo them.
pub const WORDINGS: [u32; 2] = [5, 3];

/// Each as it is now, and as it was. The new phrase must lie within one piece of a [`Line`], and
/// stand in no reply that did not have the old one.
#[rustfmt::skip]
pub const IN_FIFTH: &[(&str, &str)] = &[
    ("The last step can be repeated", "The last 1 step can be repeated"),
    ("Transitions labelled ", ""),
    (". The walk is at the end of this path.", "; the walk now stands there."),
    ("The walk is at the end of the path, after ", "The walk has taken the path's "),
    ("`why` compares terms as they are written. To compare behaviour, use `~`.", "The rules give a term as it is written; `~` compares behaviour."),
    ("the claim becomes ", "on with "),
    ("You had a winning strategy: ", "You could win against any play: "),
    ("You could not have won: ", "No play could have won: "),
    (": then you can win, whatever your opponent does.", ": it wins against any play."),
    (", with no silent step before it (the root condition)", ", at once as this is the root"),
    (", with at least one step (the root condition)", ", with at least one step as this is the root"),
    ("This state and claim have come up before. ", "The play has been here before. "),
    ("This holds for the whole network. It was decided without listing all states.", "This holds for the whole network, which did not have to be built."),
    ("This says nothing about what happens after that many actions.", "Later actions were blocked, so this says nothing about them."),
    ("So the refinement also fails without the bound.", "So the whole system does not, either."),
    ("So the equivalence also fails without the bound.", "So the whole systems are not, either."),
    ("A silent step, which no trace shows, leads from one of these states to the other.", "A silent step leads from the one to the other, and traces leave it out."),
    (". Each row has left states with related right states:", ", each shown as its left and its right states:"),
    (" classes. The new classes, with what their states can do:", " classes; the new ones are:"),
    (" separates the initial states", " parts the initial states"),
    ("Your relation of ", "Every clause holds for the "),
    (" meets the definition, so ", ", so "),
    (" They are bisimilar because of the pairs below. In each pair, the two sides can match each other's steps:", " These equations make them equal, and the sides of each match each other's steps:"),
    (" Such a process splits in exactly one way into a sequence of smallest parts:", " Such a process is, in one way only, a sequence of parts that cannot be split:"),
    (" to reach termination", " for that"),
    ("It always stays within these states, and each of them can take a step or has terminated:", "No step leaves these states, and each can act or has terminated:"),
    ("Your relation meets the definition for all values of the variables, ", "Every clause holds for all values of the variables, "),
    ("This path is a counterexample:", "This path refutes it:"),
    ("This path shows that the formula holds:", "This path shows it:"),
    (", and from every marking ", ", and from each "),
    (" gives this step to ", " gives it to "),
    ("If you expect so many states, ", "If that is as it should be, "),
    ("; grey shows where the system continues", "; it goes on in grey"),
    (" whose steps are ", " over "),
    (" that leaves a state without steps, as `delta` does", " that leaves no step"),
    (" is not justified:", " does not stand:"),
    ("Both sides are now the same.", "The two sides have met."),
    ("Unfolding will never make the two sides the same. They must solve the same specification.", "Unfolding will not make the two sides meet; they need a specification in common."),
    (" is a cycle without a visible action.", " needs no visible action."),
    ("With each of them in place of ", "With these for "),
    ("the results are not related", "the results are not"),
    ("added by acplab; not in the book", "ours, not the book's"),
    ("only RSP is in the book", "the book states RSP, and the others are ours"),
    ("if f renames a to b; if f does not rename a, then b is a", "if f takes a to b, or leaves it and b is a"),
    ("if x is a merge of two sums of terms `a` and `a . z`, and y is the sum of its first steps", "if x merges two sums of `a` and `a . z`, and y sums its first steps"),
    ("if y is the sum of the first steps of x", "if y sums the first steps of x"),
    (" with a in I; also for a longer cycle", " and a is in I, or on a longer cycle"),
    ("if x is in a cluster (states that reach each other by silent steps), and y is the sum of the steps that leave it", "if x lies in a cluster of silent steps, and y sums its exits"),
    ("if y is a name with guarded equations, and x solves them", "if y is a name, and x solves its guarded specification"),
    ("` needs something after it", "` needs more"),
    ("For an action before a process, write `a . P`. For a condition, write `when c: P`. For a transition, write `s --a--> t`", "A prefix is `a . P`, a condition `when c: P`, and a transition `s --a--> t`"),
    ("you can cite a lemma only after it is proved; to reason about recursion, use RSP", "a lemma can be cited once it is proved; a circle is what RSP is for"),
    ("a check that fails often shows a path; try ", "a failed check has one, such as "),
    ("you can still use it: its steps are those that the transition rules give", "it runs as the transition rules say"),
    ("if `tau` could be blocked or renamed, the equal processes `a . tau` and `a` could be told apart", "the silent step is beyond the reach of the environment; otherwise `a . tau` and `a` could be told apart"),
    ("On this loop, what ", "As a least fixpoint, "),
    (" waits for never comes. As a least fixpoint, it must not wait for ever.", " must not recur for ever."),
    (" So the whole formula holds.", ""),
    (" So the whole formula fails.", ""),
    ("Without the `not`, the claim is true. ", ""),
    ("Without the `not`, the claim is false. ", ""),
    (" acplab cannot visit them all, and found no other way to decide the claim.", ""),
    ("For a verdict on the first N actions alone, add `within N`. A small N is quickest, as in ", "For a verdict on the first steps alone, add a bound such as "),
    (", the process cannot terminate", " it cannot terminate"),
    (", the step ", " "),
    ("; for longer ones, write `, ", "; add `, "),
    ("` as the length", "` for longer ones"),
    ("composed: it has transitions from the final state ", "composed: a final state has transitions, "),
    ("composed: it starts in the final state ", "composed: it starts in a final state, "),
    ("a system that acplab computes, which counts as ", ""),
];

/// Each as the third wording had it, and as it was before.
const IN_THIRD: &[(&str, &str)] = &[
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

/// Puts back the phrases that one of the [`WORDINGS`] replaced, and says whether there were any.
pub fn restore(text: &mut String, wording: u32) -> bool {
    let mut is_changed = false;
    for (now, before) in if wording == 3 { IN_THIRD } else { IN_FIFTH } {
        is_changed |= replace(text, now, before);
    }
    is_changed || wording == 3 && restore_preorder(text, None)
}

/// The same for a line, whose first two states may be the sides of a preorder.
pub fn restore_line(line: &mut Line, wording: u32) -> bool {
    if wording > 3 {
        // The styles stay, since they decide where a long line is broken.
        return line.0.iter_mut().fold(false, |any, (_, piece)| restore(piece, wording) | any);
    }
    let mut states = line.0.iter().filter(|(style, _)| *style == Style::State);
    let both = states.next().zip(states.next());
    let names = both.map(|it| [it.0, it.1].map(|(_, name)| text![name.as_str()]));
    let mut text = line.to_string();
    let is_changed = restore_preorder(&mut text, names) | restore(&mut text, wording);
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
