//! The tutorial: `sessions/tutorial.md`, one section at a time.
//!
//! A section has prose, a hint in a quotation, and cells: `auto` is run for the learner, `goal`
//! asserts what must hold, and the cell with `expect=KIND` is the model answer. `verdict=` and
//! `shows=`, with `_` for a space, say on that cell what the reply must be.

use super::Guide;
use crate::formats::notebook::{self, Cell};
use crate::markup::{Line, Style};
use crate::render::{highlighted, prose};
use crate::session::{Reply, Session, Status};
use crate::syntax::{Parser, Source};

const TUTORIAL: &str = include_str!("../../sessions/tutorial.md");

pub struct Tutor {
    lessons: Vec<Lesson>,
    current: usize,
}

struct Lesson {
    text: String,
    hint: String,
    cells: Vec<Cell>,
}

impl Lesson {
    fn read(section: &str) -> Lesson {
        let cells = notebook::cells(section);
        let shown = &section[..cells
            .iter()
            .find(|cell| !cell.has("auto"))
            .map_or(section.len(), |cell| cell.range.start)];
        let (hint, text): (Vec<&str>, Vec<&str>) =
            shown.lines().partition(|line| line.starts_with("> "));
        Lesson {
            text: text.join("\n"),
            hint: Vec::from_iter(hint.iter().map(|line| &line[2..])).join("\n"),
            cells,
        }
    }

    fn answer(&self) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.value("expect").is_some())
    }
}

/// The replies to statements that the learner did not type.
fn quietly(code: &str, session: &mut Session) -> Vec<Reply> {
    let (mut parser, mut replies) = (Parser::new(Source::new(code)), Vec::<Reply>::new());
    while replies.last().is_none_or(|reply| reply.status == Status::Ok) && parser.next_statement() {
        replies.push(session.run_statement(&mut parser, &mut drop));
    }
    replies
}

impl Tutor {
    pub fn new() -> Tutor {
        Tutor { lessons: TUTORIAL.split("\n## ").skip(1).map(Lesson::read).collect(), current: 0 }
    }

    /// After this many steps.
    pub fn resuming(done: usize) -> Tutor {
        let tutor = Tutor::new();
        Tutor { current: if done + 1 < tutor.lessons.len() { done } else { 0 }, ..tutor }
    }

    pub fn is_over(&self) -> bool {
        self.lessons[self.current].answer().is_none()
    }

    /// Sets up the current lesson, and gives its text.
    pub fn introduce(&self, session: &mut Session) -> Vec<Line> {
        let lesson = &self.lessons[self.current];
        lesson
            .cells
            .iter()
            .filter(|cell| cell.has("auto"))
            .for_each(|cell| _ = quietly(&cell.code, session));
        let number = if self.is_over() {
            String::new()
        } else {
            format!("{}/{}  ", self.current + 1, self.lessons.len() - 1)
        };
        [text![]]
            .into_iter()
            .chain(prose(&format!("## {number}{}", lesson.text)))
            .chain([text![]])
            .collect()
    }

    fn advance(&mut self, session: &mut Session) -> Vec<Line> {
        self.current += 1;
        self.introduce(session)
    }

    /// The answer to one of the tutorial's own words.
    pub fn command(&mut self, input: &str, session: &mut Session) -> Option<Vec<Line>> {
        let lesson = &self.lessons[self.current];
        let answer = lesson.answer()?.code.clone();
        match input.trim() {
            "hint" => Some(prose(&lesson.hint)),
            "answer" => Some(highlighted(answer.trim_end())),
            "again" => Some(self.introduce(session)),
            "skip" => {
                quietly(&answer, session);
                Some(
                    highlighted(answer.trim_end())
                        .into_iter()
                        .chain(self.advance(session))
                        .collect(),
                )
            }
            _ => None,
        }
    }

    /// What to say after the learner's statements got these replies.
    pub fn react(&mut self, replies: &[Reply], session: &mut Session) -> Vec<Line> {
        let lesson = &self.lessons[self.current];
        let Some(answer) = lesson.answer() else { return Vec::new() };
        let help = Style::Dim.of("Type `hint`, `answer`, `again` or `skip`.");
        let is_expected = |reply: &&Reply| {
            answer
                .value("expect")
                .is_some_and(|kinds| kinds.split('|').any(|kind| kind == reply.kind))
        };
        let Some(reply) =
            replies.iter().rfind(is_expected).filter(|reply| reply.status != Status::Error)
        else {
            return Vec::from_iter(
                replies.iter().any(|reply| reply.status == Status::Error).then_some(help),
            );
        };
        let verdict = reply.verdict.map(|verdict| verdict.word().to_string());
        let said = reply.span.as_ref().map_or("", |span| span.text()).to_string() + &reply.output();
        let fits = answer.value("verdict").is_none_or(|wanted| verdict.as_deref() == Some(wanted))
            && answer.value("shows").is_none_or(|word| said.contains(&word.replace('_', " ")));
        let goals = lesson
            .cells
            .iter()
            .filter(|cell| cell.has("goal"))
            .flat_map(|cell| quietly(&cell.code, session));
        let Some(unmet) = goals.into_iter().find(|reply| reply.status != Status::Ok) else {
            return if fits {
                [Style::Good.of("Well done.")].into_iter().chain(self.advance(session)).collect()
            } else {
                Vec::new()
            };
        };
        // Until the learner has defined all that is asked for, there is nothing to judge.
        match unmet.error {
            Some(error) => vec![Style::Dim.of(format!("Not there yet: {}.", error.message))],
            None if reply.kind == "definition" => [Style::Doubt.of("Not yet.")]
                .into_iter()
                .chain(unmet.lines.into_iter().skip(1))
                .chain([help])
                .collect(),
            None => Vec::new(),
        }
    }
}

impl Guide for Tutor {
    fn greeting(&self) -> Line {
        let [hint, quit] = ["hint", "quit"].map(|word| Style::Code.of(word));
        text![": the tutorial. Type ", hint, " when you are stuck, and ", quit, " to leave."]
    }

    fn introduce(&mut self, session: &mut Session) -> Vec<Line> {
        Tutor::introduce(self, session)
    }

    fn command(&mut self, input: &str, session: &mut Session) -> Option<Vec<Line>> {
        Tutor::command(self, input, session)
    }

    fn react(&mut self, replies: &[Reply], session: &mut Session) -> Vec<Line> {
        Tutor::react(self, replies, session)
    }

    fn is_over(&self) -> bool {
        Tutor::is_over(self)
    }

    fn progress(&self) -> Option<usize> {
        Some(self.current)
    }
}
