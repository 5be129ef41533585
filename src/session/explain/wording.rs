//! Which diagnostics and replies an older release worded otherwise.

use rustc_hash::FxHashSet;

use super::Gist;
use crate::language::event::Event;
use crate::language::syntax::{Diagnostic, Severity, tokens};
use crate::session::answer::Answer;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Changed {
    /// The labels, notes and help, but not the message.
    Advice,
    /// All of it, or the diagnostic is new.
    All,
}

use Changed::{Advice, All};

/// A line by which a diagnostic is known, with `*` for any text; the wording that changed it; and
/// what changed. If several rows fit, the first gives the wording.
pub const DIAGNOSTICS: &[(&str, u32, Changed)] = &[
    ("help: inside an equation, write `*()`*", 5, Advice),
    ("error: there is no help on *", 5, Advice),
    ("help: `*` is a command of its own: *", 5, Advice),
    ("help: an equation defines a process; *", 5, Advice),
    ("warning: * is not part of a place/transition net, and is not read", 5, All),
    ("help: give it a bound, as in *", 4, Advice),
    ("error: a call names all of its arguments, or none", 4, All),
    ("error: this call gives *", 4, All),
    ("error: `*` has no parameter*", 4, All),
    ("warning: `*` never happens", 4, All),
    ("warning: the premise `*` is never met", 4, All),
    ("help: it is written `*", 4, Advice),
    ("help: CAAL's fixpoint is *", 4, Advice),
    ("help: a comparison is written `==`", 4, All),
    ("help: a condition compares it*", 4, Advice),
    ("help: as a condition, *", 4, Advice),
    ("help: a fixpoint with data begins *", 4, Advice),
    ("help: *`use textbook`*", 4, Advice),
    ("help: *`use csp`*", 4, Advice),
    ("help: *`use ccs`*", 4, Advice),
    ("help: *as `help *` shows", 4, Advice),
    ("help: after `assert`, name the relation*", 4, Advice),
    ("help: a variable for a process can stand*", 4, Advice),
    ("help: it goes at the end of *", 4, Advice),
    ("help: the modules are *", 4, Advice),
    ("error: there is no relation *", 4, Advice),
    ("error: * has no relation *", 4, Advice),
    ("error: an axiom needs a name and a colon", 4, All),
    ("help: a formula is defined with `formula *", 3, All),
    ("help: a formula stands after `|=`*", 3, Advice),
    ("warning: `*` is taken as a formula", 3, All),
    ("warning: this `|` can do nothing*", 3, All),
    ("warning: `tau` is read as the silent step*", 3, All),
    ("warning: `*` are read as the same action", 3, All),
    ("warning: *: the `label` of an arc, *", 3, All),
    ("warning: * is called by its name `*", 3, All),
    ("warning: pdfLaTeX cannot set *", 3, All),
    ("warning: termination is written as the action *", 3, All),
    ("error: the net has no place *", 2, All),
    ("error: only an `.aut` file needs an action for termination", 2, All),
    ("error: expected a formula, found *", 2, All),
    ("error: a sequence of length * has no place *", 2, All),
    ("error: `*` cannot be taken out of a set that has *", 2, All),
    ("error: the axioms do not hold of *", 2, All),
    ("error: a move uses one axiom or lemma", 2, All),
    ("error: `*` is no operator", 2, All),
    ("warning: this net has a final marking, *", 2, All),
    ("warning: *; it is read as a place/transition net", 2, All),
    ("warning: this defines a process called *", 2, All),
    ("warning: this looks like CCS, where `0` is a process", 2, All),
    ("warning: no equation can terminate at once*", 2, All),
    ("warning: `here` is kept as *", 2, All),
    ("warning: mCRL2 cannot read the action *", 2, All),
    ("warning: this machine has only *", 2, All),
    ("help: for that reading, write `import(*", 2, All),
    ("help: to put the parts in one order, write `import(*", 2, All),
    ("help: `check regular(*)` says why", 2, All),
    ("help: for conditions write `or`", 2, Advice),
    ("help: for the state `*` as a process, write `at(*", 2, Advice),
    ("help: * a function with `let *(x) = …`*", 2, Advice),
];

/// The wording that last changed a diagnostic of a statement with these events, unless it is as in
/// the first.
pub fn of_diagnostic(
    diagnostic: &Diagnostic,
    severity: Severity,
    events: &FxHashSet<Event>,
) -> Option<(u32, Changed)> {
    let rows = DIAGNOSTICS.iter().filter(|row| has_line(diagnostic, severity, row.0));
    let mut changes = Vec::from_iter(rows.map(|row| (row.1, row.2)));
    if matches!(severity, Severity::Error) && events.iter().any(changed_in_second) {
        changes.insert(0, (2, All));
    }
    if diagnostic.is_slip {
        return Some((4, All));
    }
    if diagnostic.is_misspelled_formula || is_indexing_of_no_sequence(diagnostic) {
        changes.push((2, All));
    }
    if diagnostic.is_borrowed {
        changes.push((2, Advice));
    }
    if matches!(severity, Severity::Error) && events.contains(&Event::ToldGrowth) {
        changes.insert(0, (4, changes.first().map_or(Advice, |change| change.1)));
    }
    let keeps_message = changes.iter().any(|change| change.1 == Advice);
    Some((changes.first()?.0, if keeps_message { Advice } else { All }))
}

pub fn has_line(diagnostic: &Diagnostic, severity: Severity, pattern: &str) -> bool {
    match (pattern.split_once(": "), severity) {
        (Some(("help", pattern)), _) => diagnostic.helps.iter().any(|help| fits(help, pattern)),
        (Some(("error", pattern)), Severity::Error)
        | (Some(("warning", pattern)), Severity::Warning) => fits(&diagnostic.message, pattern),
        _ => false,
    }
}

fn fits(text: &str, pattern: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once('*') else { return text == pattern };
    let (middle, end) = pattern.rsplit_once('*').unwrap_or(("", pattern));
    let inside = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    let after =
        |text| middle.split('*').try_fold(text, |it: &str, piece| Some(it.split_once(piece)?.1));
    inside.and_then(after).is_some()
}

/// Of `s[i]` and `update(s, i, x)`. The first wording had the same message for `first(s)`.
fn is_indexing_of_no_sequence(error: &Diagnostic) -> bool {
    error.message.starts_with("expected a sequence, found ")
        && error.places.first().is_some_and(|(span, _)| {
            let after = &span.source.text[span.range().end..];
            let mut signs = tokens(after).into_iter().map(|token| &after[token.range]);
            matches!(signs.find(|it| !it.starts_with(['#', '\r', '\n'])), Some("[" | ","))
        })
}

fn changed_in_second(event: &Event) -> bool {
    match event {
        // The first release defined the two channels by terms, so their states had other names.
        Event::NamedStateOf(block) => {
            block.is_private()
                || block.scope.is_some_and(|module| module.as_str() == "abp")
                    && matches!(block.name.as_str(), "FrameChannel" | "BitChannel")
        }
        Event::Abbreviated
        | Event::NamedHiddenAction
        | Event::ShowedModuleText
        | Event::ShowedLongTerm
        | Event::FoundByShortcut => true,
        Event::Raced
        | Event::RacedOnTraces
        | Event::OnlyDataWereOpen
        | Event::DrewManyArrows
        | Event::RenamedWalk
        | Event::ToldGrowth
        | Event::SkippedFault => false,
    }
}

/// `None` if the lines of a statement with this answer and these events are as in the first wording.
pub fn gist(answer: Option<&Answer>, events: &FxHashSet<Event>) -> Option<Gist> {
    let facts = || answer.map(|answer| answer.explained().facts()).unwrap_or_default();
    // The evidence about a large network depends on the way that found it.
    let has_raced = events.contains(&Event::Raced);
    let is_redrawn =
        events.contains(&Event::DrewManyArrows) || events.contains(&Event::RenamedWalk);
    let (since, facts) = match answer {
        Some(_) if events.contains(&Event::ToldGrowth) => (4, Vec::new()),
        Some(answer) if events.contains(&Event::SkippedFault) => {
            (4, answer.explained().gist().map_or_else(facts, |gist| gist.facts))
        }
        Some(answer) if let Some(gist @ Gist { since: 4.., .. }) = answer.explained().gist() => {
            return Some(gist);
        }
        Some(Answer::Claim(_)) if events.contains(&Event::RacedOnTraces) => (4, Vec::new()),
        Some(Answer::Claim(_)) if has_raced => (3, Vec::new()),
        Some(Answer::Walk(walk)) if has_raced && walk.is_finding() => (3, vec!["Found".into()]),
        Some(Answer::System(_)) if has_raced => (3, facts()),
        Some(Answer::Drawing(_)) if is_redrawn => (3, facts()),
        Some(answer) if let Some(gist) = answer.explained().gist() => return Some(gist),
        _ if events.iter().any(changed_in_second) => (2, facts()),
        _ => return None,
    };
    Some(Gist { since, facts })
}
