//! Why a formula holds or fails, in words.

mod nets;
pub mod states;

use super::claims::abilities;
use super::{Explain, Gist, arrow, code, paths, state};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::formulas::{Cases, Fixpoint, FormulaEvidence, Ground, Reason};
use crate::session::answer::paths::Path;
use crate::systems::logic::is_loose;

/// A state with a longer name is called "it".
const MAX_NAME: usize = 40;
const MAX_FORMULA: usize = 80;
/// Of more actions in a row, only so many at each end are shown.
const RUN_ENDS: usize = 2;
/// How many steps of a path every wording has shown.
const STEPS_SHOWN: usize = 10;

impl Explain for FormulaEvidence {
    fn lines(&self) -> Vec<Line> {
        let mut lines = Vec::new();
        if let Some(path) = &self.path {
            let title = if self.holds {
                "This path shows that the formula holds:"
            } else {
                "This path is a counterexample:"
            };
            lines.push(text![title]);
            lines.extend(paths::path(path));
        }
        lines.extend(self.reason.iter().flat_map(|reason| self.last_words(reason)));
        lines.extend(self.reduced_to.map(|states| reduction(states, self.path.as_ref())));
        lines
    }

    fn tips(&self) -> Vec<Line> {
        let is_cut = self.reduced_to.is_none() && self.reason.as_ref().is_some_and(is_cut);
        let tip = match self.has_more() {
            true => text![code("verbose"), " at the end of a ", code("check"), " shows why."],
            false => text![code("game"), " in place of ", code("check"), " plays out any case."],
        };
        Vec::from_iter((is_cut || self.has_more()).then_some(tip))
    }

    fn gist(&self) -> Option<Gist> {
        let finite = self.path.iter().filter(|path| path.loop_start.is_none());
        let steps = finite.flat_map(|path| &path.steps).take(STEPS_SHOWN);
        let facts = steps.map(|step| step.action.clone()).collect();
        match self.reduced_to {
            Some(_) => Some(Gist::bare(3)),
            None if self.has_data => Some(Gist::bare(4)),
            None if self.has_more() => Some(Gist { since: 4, facts }),
            None => self.reason.as_ref().map(|_| Gist { since: 2, facts }),
        }
    }
}

impl FormulaEvidence {
    /// Whether the reason has a tree that is not shown.
    fn has_more(&self) -> bool {
        let has_tree = |reason: &Reason| {
            matches!(
                reason.ground,
                Ground::Parts(_) | Ground::Ends { .. } | Ground::Run { then: Some(_), .. }
            )
        };
        self.holds && !self.is_verbose && self.reason.as_ref().is_some_and(has_tree)
    }

    fn last_words(&self, reason: &Reason) -> Vec<Line> {
        let subject = if self.path.is_some() { text!["There it"] } else { subject(reason, "It") };
        let mut lines = Vec::new();
        match &reason.ground {
            Ground::Constant => {
                let who = if self.holds { "Every" } else { "No" };
                lines.push(text![who, " process satisfies this formula."]);
            }
            Ground::Loop { fixpoint: Fixpoint { variable, is_least: true }, .. }
                if self.path.as_ref().is_some_and(|path| path.loop_start.is_some()) =>
            {
                let variable = Style::Code.of(variable).shortened(MAX_FORMULA);
                let wait =
                    " waits for never comes. As a least fixpoint, it must not wait for ever.";
                lines.push(text!["On this loop, what ", variable, wait])
            }
            Ground::Loop { fixpoint, .. } if self.path.is_some() => {
                lines.push(text![moral(fixpoint), "."])
            }
            _ if self.has_more() && self.path.is_none() => {
                let [process, formula] = &self.sides;
                let subject =
                    if process.len() <= MAX_NAME { Style::State.of(process) } else { text!["It"] };
                lines.push(text![
                    subject,
                    " satisfies ",
                    Style::Code.of(formula).shortened(MAX_FORMULA),
                    "."
                ]);
            }
            _ if self.has_more() => lines.push(text![claim(reason, subject), "."]),
            _ => tell(reason, subject, ["", ""], &mut lines),
        }
        // Under a negation, the reason alone seems to contradict the verdict.
        if let [line] = &mut lines[..]
            && self.path.is_none()
            && self.holds != reason.holds
            && !self.has_more()
            && !matches!(reason.ground, Ground::Constant)
        {
            let verb = if self.holds { "holds" } else { "fails" };
            *line = text![line.clone(), format!(" So the whole formula {verb}.")];
        }
        lines
    }
}

fn reduction(states: usize, path: Option<&Path>) -> Line {
    Style::Dim.of(format!(
        "The network was reduced part by part, to {} for the formula's actions{}.",
        counted(states, "state"),
        if path.is_some() { "; there may be a shorter path" } else { "" }
    ))
}

fn is_cut(reason: &Reason) -> bool {
    match &reason.ground {
        Ground::Untold => true,
        Ground::Run { then, .. } => then.as_deref().is_some_and(is_cut),
        Ground::Parts(cases) | Ground::Ends { cases, .. } => {
            cases.count != Some(cases.shown.len()) || cases.shown.iter().any(is_cut)
        }
        _ => false,
    }
}

/// A line for the reason, and a tree under it. `margins` are for that line and for the others.
fn tell(reason: &Reason, subject: Line, margins: [&str; 2], lines: &mut Vec<Line>) {
    lines.push(text![Style::Dim.of(margins[0]), claim(reason, subject), ground(reason)]);
    let margin = |twig: &str| format!("{}{twig}", margins[1]);
    match &reason.ground {
        Ground::Run { then: Some(then), .. } => {
            tell(then, text!["There it"], [&margin("└ "), &margin("  ")], lines);
        }
        Ground::Parts(cases) | Ground::Ends { cases, .. } => {
            for (index, case) in cases.shown.iter().enumerate() {
                let twigs =
                    if index + 1 == cases.shown.len() { ["└ ", "  "] } else { ["├ ", "│ "] };
                tell(case, arrival(case), [&margin(twigs[0]), &margin(twigs[1])], lines);
            }
        }
        _ => {}
    }
}

fn claim(reason: &Reason, subject: Line) -> Line {
    let verb = if reason.holds { " satisfies " } else { " fails " };
    text![subject, verb, Style::Code.of(&reason.formula).shortened(MAX_FORMULA)]
}

fn subject(reason: &Reason, pronoun: &str) -> Line {
    if reason.state.name.len() <= MAX_NAME { state(&reason.state) } else { text![pronoun] }
}

/// The subject of a case.
fn arrival(case: &Reason) -> Line {
    match case.lead.is_empty() {
        true => text!["It"],
        false => text![row(&case.lead, " ", arrow), " ", subject(case, "it")],
    }
}

/// Announces the cases, with their number if only some follow.
fn extent(paths: &str, cases: &Cases) -> Line {
    let paths = Style::Code.of(if is_loose(paths) { format!("({paths})") } else { paths.into() });
    let paths = paths.shortened(MAX_FORMULA);
    match cases.count {
        Some(count) if count == cases.shown.len() => text![", wherever ", paths, " leads:"],
        Some(count) => text![", in all ", count, " states that ", paths, " leads to, such as:"],
        None => text![", in all the many states that ", paths, " leads to, such as:"],
    }
}

/// What follows the claim on its line.
fn ground(reason: &Reason) -> Line {
    match &reason.ground {
        Ground::Constant => text![", whatever it can do."],
        Ground::Condition { written } if *written == reason.formula => text![", a condition."],
        Ground::Condition { written } => {
            text![", which is the condition ", Style::Code.of(written).shortened(MAX_FORMULA), "."]
        }
        Ground::Termination if reason.holds => text![": it has terminated."],
        Ground::Termination => text![": it has not terminated."],
        Ground::Run { actions, .. } => {
            text![": it can do ", row(actions, ", then ", |action| Style::Action.of(action)), "."]
        }
        Ground::NoStep { abilities: offers, .. } => text![": it ", abilities(offers), "."],
        Ground::NoPath { paths } => text![": no path fits ", Style::Code.of(paths), "."],
        Ground::Parts(Cases { shown, count: Some(count) }) if shown.len() < *count => {
            text![", in all ", *count, " parts, such as:"]
        }
        Ground::Parts(_) => text![":"],
        Ground::Ends { paths, cases } => extent(paths, cases),
        Ground::Loop { steps, fixpoint } => {
            let verdict = match fixpoint.is_least {
                true => "a least fixpoint forbids.",
                false => "a greatest fixpoint allows.",
            };
            let through = (fixpoint.variable != reason.formula).then(|| {
                text![" through ", Style::Code.of(&fixpoint.variable).shortened(MAX_FORMULA)]
            });
            let again = if *steps == 0 { " in a circle" } else { " again, in a loop" };
            text![again, through.unwrap_or_default(), ", which ", verdict]
        }
        Ground::Above => text![", as above."],
        Ground::Untold => text!["."],
    }
}

/// What an endless run means for a fixpoint.
pub(super) fn moral(Fixpoint { variable, is_least }: &Fixpoint) -> Line {
    let variable = Style::Code.of(variable).shortened(MAX_FORMULA);
    match is_least {
        true => text!["As a least fixpoint, ", variable, " must not recur for ever"],
        false => text!["As a greatest fixpoint, ", variable, " may recur for ever"],
    }
}

fn row(actions: &[String], separator: &str, item: fn(&str) -> Line) -> Line {
    let joined = |part: &[String]| Line::join(part.iter().map(|action| item(action)), separator);
    match actions.len().checked_sub(2 * RUN_ENDS) {
        Some(skipped @ 2..) => text![
            joined(&actions[..RUN_ENDS]),
            Style::Dim.of(format!(" … {} … ", counted(skipped, "more step"))),
            joined(&actions[RUN_ENDS + skipped..])
        ],
        _ => joined(actions),
    }
}
