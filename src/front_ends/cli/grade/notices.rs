//! Warnings about students, each given once with all whom it concerns.

use indexmap::IndexMap;

use super::students::Submission;
use crate::front_ends::terminal::Console;
use crate::language::syntax::Diagnostic;

#[derive(Default)]
pub struct Notices(IndexMap<&'static str, Vec<String>>);

impl Notices {
    pub fn add(&mut self, notice: &'static str, who: String) {
        self.0.entry(notice).or_default().push(who);
    }

    pub fn about(&mut self, notice: &'static str, submission: &Submission) {
        self.add(notice, format!("`{}`", submission.title));
    }

    pub fn warn(self, console: &Console) {
        for (notice, people) in self.0 {
            console.warn(Diagnostic::new(format!("{notice}: {}", people.join(", "))));
        }
    }
}
