//! The tutorial at the prompt, one lesson at a time.

use super::Guide;
use super::lesson::{
    Judgement, Lesson, foundations, lessons, quietly, restore_foundations, start_of_walk,
};
use crate::base::markup::{Line, Style};
use crate::session::commands::{Reply, Session, Status};
use crate::session::render::{highlighted, prose};

/// After this many attempts in vain, the hint comes unasked.
const PATIENCE: usize = 3;

pub struct Tutor {
    lessons: Vec<Lesson>,
    current: usize,
    /// The earlier lessons were done at another prompt, so their definitions are missing.
    is_resuming: bool,
    /// In the current lesson.
    failures: usize,
    has_hinted: bool,
}

impl Tutor {
    /// After this many lessons. Who has done all starts again.
    pub fn resuming(done: usize) -> Tutor {
        let lessons = lessons();
        let current = if done < lessons.len() - 1 { done } else { 0 };
        Tutor { lessons, current, is_resuming: current > 0, failures: 0, has_hinted: false }
    }

    fn go_to(&mut self, lesson: usize, session: &mut Session) -> Vec<Line> {
        self.current = lesson;
        self.failures = 0;
        self.has_hinted = false;
        self.introduce(session)
    }

    fn restore(&self, session: &mut Session) {
        let lessons = &self.lessons[..=self.current];
        restore_foundations(lessons, session);
        quietly(start_of_walk(lessons).unwrap_or_default(), session);
    }

    fn hint(&mut self) -> Vec<Line> {
        self.has_hinted = true;
        prose(&self.lessons[self.current].hint)
    }
}

impl Guide for Tutor {
    fn greeting(&self) -> Line {
        let [hint, quit] = ["hint", "quit"].map(|word| Style::Code.of(word));
        text![": the tutorial. Type ", hint, " when you are stuck, and ", quit, " to leave."]
    }

    fn introduce(&mut self, session: &mut Session) -> Vec<Line> {
        let mut lines = vec![text![]];
        if std::mem::take(&mut self.is_resuming) {
            self.restore(session);
            let news = "You go on where you left off, with the model answers to the earlier steps.";
            lines.extend(prose(&format!("{news}\n`restart` begins again.")));
            lines.push(text![]);
        }
        let lesson = &self.lessons[self.current];
        lesson.cells_marked("auto").for_each(|cell| _ = quietly(&cell.code, session));
        let number = format!("## {}/{}  ", self.current + 1, self.lessons.len() - 1);
        let heading = if self.is_over() { "## " } else { &number };
        lines.extend(prose(&lesson.markdown().replacen("## ", heading, 1)));
        if self.current == 0 {
            lines.push(text![]);
            lines.extend(prose(
                "At any time you can type `hint`, `answer`, `again` to see the task, `skip`, or\n\
                 `quit`. Next time, you go on where you left off.",
            ));
        } else if self.is_over() {
            lines.push(text![]);
            lines.extend(prose("After `quit`, `acplab exercise` lists them."));
        }
        lines.push(text![]);
        lines
    }

    fn command(&mut self, input: &str, session: &mut Session) -> Option<Vec<Line>> {
        let answer = self.lessons[self.current].model_answer()?.to_string();
        Some(match input.trim() {
            "hint" => self.hint(),
            "answer" if !self.has_hinted => {
                let more = Style::Dim.of("That is a hint. Type `answer` once more for the answer.");
                self.hint().into_iter().chain([more]).collect()
            }
            "answer" => highlighted(&answer),
            "again" => {
                self.restore(session);
                self.introduce(session)
            }
            "skip" => {
                self.restore(session);
                quietly(&answer, session);
                [highlighted(&answer), self.go_to(self.current + 1, session)].concat()
            }
            "restart" => {
                quietly("reset", session);
                self.go_to(0, session)
            }
            _ => return None,
        })
    }

    fn react(&mut self, replies: &[Reply], session: &mut Session) -> Vec<Line> {
        let mut lines = match self.lessons[self.current].judge(replies, session) {
            Judgement::NotYet(lines) => lines,
            Judgement::Passed => {
                let next = self.go_to(self.current + 1, session);
                return [Style::Good.of("Well done.")].into_iter().chain(next).collect();
            }
        };
        if lines.is_empty() && replies.iter().all(|reply| reply.status != Status::Error) {
            return lines;
        }
        self.failures += 1;
        let is_unmet = |lesson: &Lesson| lesson.unmet_goal(session).is_some();
        if foundations(&self.lessons[..=self.current]).any(is_unmet) {
            let advice = "A definition from an earlier step has changed; `again` restores it.";
            lines.extend(prose(advice));
        } else if self.failures >= PATIENCE && !self.has_hinted {
            lines.push(Style::Dim.of("A hint:"));
            lines.extend(self.hint());
        }
        lines.push(Style::Dim.of("Type `hint`, `answer`, `again` or `skip`."));
        lines
    }

    fn is_over(&self) -> bool {
        self.lessons[self.current].model_answer().is_none()
    }

    fn progress(&self) -> Option<usize> {
        Some(self.current)
    }
}
