//! The result of an attempt at an exercise.

use crate::session::answer::Answer;
use crate::session::answer::requirements::RequirementAnswer;
use serde_json::{Value, json};

use super::points::Points;
use crate::base::markup::{Line, Style};
use crate::session::commands::Status;

const RESULT_WIDTH: usize = 10;

#[derive(Default)]
pub struct Marks {
    /// About the file itself.
    pub notes: Vec<Line>,
    /// A statement had an error, and was left out.
    pub has_error: bool,
    pub checks: Vec<Mark>,
    /// The messages of all errors, those in checks too.
    pub(super) errors: Vec<String>,
    /// Each with what is wrong.
    pub(super) wrong_proofs: Vec<(String, Vec<Line>)>,
}

pub struct Mark {
    pub title: String,
    /// What the check is worth.
    pub points: Points,
    pub status: Status,
    pub feedback: Vec<Line>,
    pub(super) failure: Option<Failure>,
}

/// An assertion of a check that is false.
pub struct Failure {
    pub claim: String,
    pub reason: Answer,
}

impl Failure {
    pub fn requirement(&self) -> Option<&RequirementAnswer> {
        if let Answer::Requirement(answer) = &self.reason { Some(answer) } else { None }
    }
}

fn word(status: Status) -> Line {
    match status {
        Status::Ok => Style::Good.of("passed"),
        Status::Unknown => Style::Doubt.of("undecided"),
        Status::False => Style::Bad.of("failed"),
        Status::Error => Style::Bad.of("error"),
    }
}

fn joined(lines: &[Line]) -> String {
    Vec::from_iter(lines.iter().map(Line::to_string)).join("\n")
}

impl Marks {
    /// A slip that has cost nothing is no error.
    pub fn status(&self) -> Status {
        match self.checks.iter().map(|mark| mark.status).max().unwrap_or_default() {
            Status::False | Status::Unknown if self.has_error => Status::Error,
            worst => worst,
        }
    }

    fn points_with(&self, status: Status) -> Points {
        self.checks.iter().filter(|mark| mark.status == status).map(|mark| mark.points).sum()
    }

    pub fn earned(&self) -> Points {
        self.points_with(Status::Ok)
    }

    pub fn out_of(&self) -> Points {
        self.checks.iter().map(|mark| mark.points).sum()
    }

    fn about(&self, counts: impl Fn(Status) -> bool) -> Vec<Line> {
        let mut lines = self.notes.clone();
        for mark in self.checks.iter().filter(|mark| counts(mark.status)) {
            lines.push(text![word(mark.status).padded(RESULT_WIDTH), mark.title.as_str()]);
            lines.extend(mark.feedback.iter().map(|line| text!["    ", line.clone()]));
        }
        lines
    }

    pub fn lines(&self) -> Vec<Line> {
        let remark = match self.points_with(Status::Unknown) {
            Points::NONE => String::new(),
            undecided => format!("; {undecided} undecided"),
        };
        let total = format!("{} of {}{remark}", self.earned(), self.out_of().counted());
        self.about(|_| true).into_iter().chain([total.into()]).collect()
    }

    /// All that a student is told.
    pub fn report(&self) -> String {
        joined(&self.lines())
    }

    pub fn json(&self) -> Value {
        let check = |mark: &Mark| {
            let points = if mark.status == Status::Ok { mark.points } else { Points::NONE };
            json!({
                "title": mark.title,
                "result": word(mark.status).to_string(),
                "points": points.json(),
                "out_of": mark.points.json(),
                "feedback": joined(&mark.feedback),
            })
        };
        json!({
            "status": word(self.status()).to_string(),
            "points": self.earned().json(),
            "out_of": self.out_of().json(),
            "undecided_points": self.points_with(Status::Unknown).json(),
            "checks": Value::from_iter(self.checks.iter().map(check)),
            "feedback": joined(&self.about(|status| status != Status::Ok)),
        })
    }
}
