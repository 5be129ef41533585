//! The result of an attempt at an exercise.

use serde_json::{Value, json};

use crate::markup::{Line, Style};
use crate::session::Status;

#[derive(Default)]
pub struct Marks {
    /// About the file itself.
    pub notes: Vec<Line>,
    pub has_error: bool,
    pub checks: Vec<Mark>,
}

pub struct Mark {
    pub title: String,
    /// What the check is worth.
    pub points: u32,
    pub status: Status,
    pub feedback: Vec<Line>,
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
    pub fn status(&self) -> Status {
        if self.has_error {
            Status::Error
        } else {
            self.checks.iter().map(|mark| mark.status).max().unwrap_or_default()
        }
    }

    fn points(&self, counts: impl Fn(Status) -> bool) -> usize {
        self.checks.iter().filter(|mark| counts(mark.status)).map(|mark| mark.points as usize).sum()
    }

    fn about(&self, counts: impl Fn(Status) -> bool) -> Vec<Line> {
        let mut lines = self.notes.clone();
        for mark in self.checks.iter().filter(|mark| counts(mark.status)) {
            lines.push(text![word(mark.status).padded(10), mark.title.as_str()]);
            lines.extend(mark.feedback.iter().map(|line| text!["    ", line.clone()]));
        }
        lines
    }

    pub fn lines(&self) -> Vec<Line> {
        let undecided = self.points(|status| status == Status::Unknown);
        let remark = if undecided > 0 { text!["; ", undecided, " undecided"] } else { text![] };
        let total = text![
            self.points(|status| status == Status::Ok),
            " of ",
            self.points(|_| true),
            " points",
            remark
        ];
        self.about(|_| true).into_iter().chain([total]).collect()
    }

    pub fn json(&self) -> Value {
        let check = |mark: &Mark| {
            let points = if mark.status == Status::Ok { mark.points } else { 0 };
            json!({"title": mark.title, "result": word(mark.status).to_string(), "points": points, "out_of": mark.points, "feedback": joined(&mark.feedback)})
        };
        json!({
            "status": word(self.status()).to_string(),
            "points": self.points(|status| status == Status::Ok),
            "out_of": self.points(|_| true),
            "undecided_points": self.points(|status| status == Status::Unknown),
            "checks": Value::from_iter(self.checks.iter().map(check)),
            "feedback": joined(&self.about(|status| status != Status::Ok)),
        })
    }
}
