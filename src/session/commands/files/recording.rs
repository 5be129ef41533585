//! Replies as a notebook records them.

use crate::language::syntax::{Diagnostic, Look, Severity};
use crate::session::commands::Reply;
use crate::session::explain::{Gist, phrases, wording};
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

    pub(crate) fn gist(&self) -> Option<Gist> {
        wording::gist(self.answer.as_ref(), &self.events)
    }

    /// Puts back the phrases of this wording, here and in the reply's gist. Gives the latest
    /// wording that had replaced one.
    pub(crate) fn restore_phrases(&mut self, gist: &mut Option<Gist>, wording: u32) -> Option<u32> {
        let later = phrases::WORDINGS.into_iter().filter(|&since| since > wording);
        later.filter(|&since| self.undo_phrases(gist, since)).max()
    }

    fn undo_phrases(&mut self, gist: &mut Option<Gist>, since: u32) -> bool {
        let diagnostics = self.error.iter_mut().chain(&mut self.warnings);
        let advice = diagnostics
            .flat_map(|it| it.helps.iter_mut().chain(&mut it.notes).chain([&mut it.message]));
        let texts = advice.chain(gist.iter_mut().flat_map(|gist| &mut gist.facts));
        let lines = self.lines.iter_mut().map(|line| phrases::restore_line(line, since));
        let texts = texts.map(|text| phrases::restore(text, since));
        lines.chain(texts).filter(|&is_changed| is_changed).count() > 0
    }

    fn has_broken_lines(&self) -> bool {
        let unbroken = self.diagnostics_within(Look::Recorded, usize::MAX);
        self.output() != self.output_within(usize::MAX)
            || self.diagnostics(Look::Recorded) != unbroken
    }

    fn wording(&self) -> u32 {
        let mut gist = self.gist();
        let rephrased = self.clone().restore_phrases(&mut gist, FIRST_WORDING);
        let warnings = self.lasting_warnings().map(|it| (it, Severity::Warning));
        warnings
            .chain(self.error.iter().map(|it| (it, Severity::Error)))
            .filter_map(|(it, severity)| {
                Some(wording::of_diagnostic(it, severity, &self.events)?.0)
            })
            .chain(gist.map(|gist| gist.since))
            .chain(self.has_broken_lines().then_some(BROKEN_LINES))
            .chain(rephrased)
            .max()
            .unwrap_or(FIRST_WORDING)
    }
}
