//! The tutorial and the exercises.

use std::time::Duration;

use serde::Serialize;

use super::Workbench;
use super::documents::{self, Block};
use super::shown::all_words;
use crate::course::{self, Exercise, Judgement};
use crate::formats::notebook;
use crate::session::scene::Words;
use crate::syntax::{Diagnostic, Outcome};

/// As `acplab grade` allows by default.
const MARKING_TIME: Duration = Duration::from_secs(10);

#[derive(Serialize)]
pub struct ShownLesson {
    blocks: Vec<Block>,
    /// As HTML.
    hint: String,
    /// The closing section has none.
    answer: Option<String>,
}

#[derive(Serialize)]
pub struct Feedback {
    has_passed: bool,
    lines: Vec<Words>,
}

pub fn lessons() -> Vec<ShownLesson> {
    let shown = |lesson: course::Lesson| ShownLesson {
        blocks: documents::blocks(&lesson.markdown()),
        hint: documents::notes(&[Block::Note { text: lesson.hint().to_string() }], &mut |_| None)
            .concat(),
        answer: lesson.model_answer().map(|answer| answer.trim_end().to_string()),
    };
    course::lessons().into_iter().map(shown).collect()
}

impl Workbench {
    /// Whether the cell that ran last does what the lesson asks.
    pub(super) fn judge(&mut self, lesson: usize) -> Outcome<Feedback> {
        let Some(lesson) = course::lessons().into_iter().nth(lesson) else {
            return Diagnostic::new("the tutorial has no such lesson").fail();
        };
        Ok(match lesson.judge(&self.replies, &mut self.session) {
            Judgement::Passed => Feedback { has_passed: true, lines: Vec::new() },
            Judgement::NotYet(lines) => Feedback { has_passed: false, lines: all_words(&lines) },
        })
    }

    /// Marks the very script that the student can download.
    pub(super) fn mark(&self, path: &str, answer: &str) -> Outcome<Feedback> {
        let exercise = Exercise::read(&self.memory.shelved(path)?, path.as_ref())?;
        let attempt = notebook::read_code(answer, "answer.acp".as_ref())?;
        let marks = exercise.mark(attempt, &mut self.fresh_session(), Some(MARKING_TIME))?;
        let has_passed = marks.status() == crate::session::Status::Ok;
        Ok(Feedback { has_passed, lines: all_words(&marks.lines()) })
    }
}
