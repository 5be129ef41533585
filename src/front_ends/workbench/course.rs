//! The tutorial and the exercises.

use std::time::Duration;

use serde::Serialize;

use super::cells::Cell;
use super::documents::{self, Block, Document};
use super::position::Position;
use super::scene::Words;
use super::shown::all_words;
use super::{Workbench, trail_in};
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::{Reply, Status};
use crate::session::course::{self, Exercise, Judgement, Lesson};
use crate::session::render::highlighted;

/// As `acplab grade` allows by default.
const MARKING_TIME: Duration = Duration::from_secs(10);

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ShownLesson {
    blocks: Vec<Block>,
    /// As HTML.
    hint: String,
    /// The closing section has none.
    has_answer: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Feedback {
    has_passed: bool,
    lines: Vec<Words>,
    /// For an exercise, such as `3/5`.
    points: Option<String>,
}

pub fn lessons() -> Vec<ShownLesson> {
    let shown = |lesson: Lesson| {
        let blocks = documents::blocks(&lesson.markdown());
        let has_answer = lesson.model_answer().is_some();
        let hint = documents::notes(&[Block::Note { text: lesson.hint }], &mut |_| None);
        ShownLesson { blocks, hint: hint.html.concat(), has_answer }
    };
    course::lessons().into_iter().map(shown).collect()
}

/// The last of them is this one.
fn lessons_up_to(lesson: usize) -> Outcome<Vec<Lesson>> {
    let mut lessons = course::lessons();
    if lesson >= lessons.len() {
        return Diagnostic::new("the tutorial has no such lesson").fail();
    }
    lessons.truncate(lesson + 1);
    Ok(lessons)
}

impl Workbench {
    /// What the tutorial asks must leave no trace in the notebook's session.
    fn copy_after(&mut self, cells: &[Cell]) -> Outcome<Position> {
        let lack = || Diagnostic::new("the browser's limit on memory was reached").into();
        self.trail.after(cells).copy().ok_or_else(lack)
    }

    /// Whether the last cell does what the lesson asks. Only below the lesson can it lack what the
    /// lesson builds on.
    pub(super) fn judge(
        &mut self,
        cells: &[Cell],
        lesson: usize,
        is_below: bool,
    ) -> Outcome<Feedback> {
        let lessons = lessons_up_to(lesson)?;
        let Position { mut session, replies, .. } = self.copy_after(cells)?;
        let replies = Vec::from_iter(replies.first.iter().map(|reply| Reply::clone(reply)));
        let Judgement::NotYet(mut lines) = lessons[lesson].judge(&replies, &mut session) else {
            return Ok(Feedback { has_passed: true, lines: Vec::new(), points: None });
        };
        let repairs = course::restore_foundations(&lessons, &mut session);
        if is_below && !repairs.is_empty() {
            lines.push(text!["This lesson needs what has been changed. Answer brings it back:"]);
            lines.extend(repairs.into_iter().flat_map(highlighted));
        }
        Ok(Feedback { has_passed: false, lines: all_words(&lines), points: None })
    }

    /// Statements that pass the lesson after these cells, whatever they did.
    pub(super) fn answer_to(&mut self, cells: &[Cell], lesson: usize) -> Outcome<String> {
        let lessons = lessons_up_to(lesson)?;
        let mut statements =
            course::restore_foundations(&lessons, &mut self.copy_after(cells)?.session);
        statements.extend(course::start_of_walk(&lessons));
        statements.extend(lessons[lesson].model_answer());
        Ok(statements.join("\n"))
    }

    /// In the folder of this file of the shelf, without the student's files.
    fn top_beside(&self, path: &str) -> Position {
        let folder = path.rsplit_once('/').unwrap_or_default().0.to_string();
        trail_in(self.platform, &self.shelf, folder, Default::default()).top()
    }

    pub(super) fn open(&self, path: &str, student: Option<&str>) -> Outcome<Document> {
        documents::open(path, &self.shelf.text(path)?, student, &|| self.top_beside(path).session)
    }

    /// Marks the very script that the student can download.
    pub(super) fn mark(
        &self,
        path: &str,
        task: &str,
        script: &str,
        student: Option<&str>,
    ) -> Outcome<Feedback> {
        let exercise = Exercise::read(task, documents::file_name(path))?;
        let exercise = exercise.for_student(student, &|| self.top_beside(path).session)?;
        let attempt = exercise.attempt(script, "answer.acp".as_ref())?;
        let mut top = self.top_beside(path);
        top.count_own_memory();
        let marks = exercise.mark(attempt, &mut top.session, Some(MARKING_TIME))?;
        Ok(Feedback {
            has_passed: marks.status() == Status::Ok,
            lines: all_words(&marks.lines()),
            points: Some(format!("{}/{}", marks.earned(), marks.out_of())),
        })
    }
}
