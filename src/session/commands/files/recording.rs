//! Replies as a notebook records them.

use crate::language::syntax::{Diagnostic, Look, Severity};
use crate::session::commands::Reply;
use crate::session::explain::phrases;
use crate::session::notebook::{FIRST_WORDING, Recording};

/// The wording since which long lines are broken.
const BROKEN_LINES: u32 = 2;

impl Recording {
    /// In the oldest wording that has this text, so that a block is marked only if it must be.
    pub fn of(replies: &[Reply]) -> Recording {
        Recording {
            text: replies.iter().map(Reply::recorded).collect(),
            wording: replies.iter().map(Reply::wording).max().unwrap_or(FIRST_WORDING),
        }
    }
}

impl Reply {
    /// Those that the statement gives wherever and whenever it runs.
    pub(crate) fn lasting_warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings.iter().filter(|warning| !warning.is_incidental)
    }

    pub(crate) fn recorded(&self) -> String {
        let warnings =
            self.lasting_warnings().map(|it| it.render(Severity::Warning, Look::Recorded));
        let error = self.error.iter().map(|it| it.render(Severity::Error, Look::Recorded));
        let text = warnings.chain(error).collect::<String>() + &self.output();
        text.lines().map(|line| format!("{}\n", line.trim_end())).collect()
    }

    /// The reply with the phrases of an older wording, if it had others there.
    pub(crate) fn phrased_as_in(&self, wording: u32) -> Option<Reply> {
        if wording >= phrases::SINCE {
            return None;
        }
        let Reply { mut lines, mut error, mut warnings, mut gist, .. } = self.clone();
        let diagnostics = error.iter_mut().chain(&mut warnings);
        let advice = diagnostics.flat_map(|it| it.helps.iter_mut().chain([&mut it.message]));
        let texts = advice.chain(gist.iter_mut().flat_map(|gist| &mut gist.facts));
        let changes =
            lines.iter_mut().map(phrases::restore_line).chain(texts.map(phrases::restore));
        (changes.filter(|&it| it).count() > 0).then(|| Reply {
            lines,
            error,
            warnings,
            gist,
            ..self.clone()
        })
    }

    fn has_broken_lines(&self) -> bool {
        let unbroken = self.diagnostics_within(Look::Recorded, usize::MAX);
        self.output() != self.output_within(usize::MAX)
            || self.diagnostics(Look::Recorded) != unbroken
    }

    fn wording(&self) -> u32 {
        let diagnostics = self.lasting_warnings().chain(&self.error);
        diagnostics
            .filter_map(|diagnostic| diagnostic.reworded_in)
            .chain(self.gist.as_ref().map(|gist| gist.since))
            .chain(self.has_broken_lines().then_some(BROKEN_LINES))
            .chain(self.phrased_as_in(FIRST_WORDING).map(|_| phrases::SINCE))
            .max()
            .unwrap_or(FIRST_WORDING)
    }
}
