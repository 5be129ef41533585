//! The lessons of `sessions/tutorial.md`, and what passes one.
//!
//! A section has prose, a hint in a quotation, and cells: `auto` is run for the learner, `goal`
//! asserts what must hold, and the cell marked `expect` is the model answer. On that cell, `did=`
//! names an action that the walk must have taken. Without it and without a goal, the learner has to
//! ask what the model answer asks, in any words, and `verdict=` is what must come out.

use super::feedback;
use crate::base::markup::{Line, Style};
use crate::language::syntax::{Expr, ExprKind, Parser, Source, TokenKind, tokens};
use crate::session::answer::Verdict;
use crate::session::commands::{Effects, Reply, Role, Session, Status};
use crate::session::notebook::{self, Cell};

const TUTORIAL: &str = include_str!("../../../sessions/tutorial.md");

pub struct Lesson {
    text: String,
    /// In Markdown.
    pub hint: String,
    cells: Vec<Cell>,
}

pub enum Judgement {
    Passed,
    /// Why not; empty if the replies say so themselves, or were to no attempt.
    NotYet(Vec<Line>),
}

/// What a statement asks, apart from how it is spelled.
enum Question {
    Walk(Expr),
    Deadlock(Expr),
    Comparison { operator: &'static str, operands: Box<[Expr; 2]> },
}

pub fn lessons() -> Vec<Lesson> {
    TUTORIAL.split("\n## ").skip(1).map(Lesson::read).collect()
}

/// The replies to statements that the learner did not type, up to the first that goes wrong.
pub fn quietly(code: &str, session: &mut Session) -> Vec<Reply> {
    let mut replies = Vec::new();
    session.run_aside(Source::new(code), &mut |_, reply| {
        let is_ok = reply.status == Status::Ok;
        replies.push(reply);
        is_ok
    });
    replies
}

/// The earlier lessons whose definitions the last one builds on.
pub fn foundations(lessons: &[Lesson]) -> impl Iterator<Item = &Lesson> {
    let subject = |lesson: &Lesson| Some(lesson.model_answer()?.split_once(" = ")?.0.to_string());
    let is_replaced = move |index: usize| {
        let own = subject(&lessons[index]);
        own.is_some() && lessons[index + 1..].iter().any(|later| subject(later) == own)
    };
    let earlier = 0..lessons.len().saturating_sub(1);
    earlier.filter(move |&index| !is_replaced(index)).map(|index| &lessons[index])
}

/// Brings back what the last of these lessons builds on, and gives the statements that did it.
/// A learner's own definition stays if it is right.
pub fn restore_foundations<'a>(lessons: &'a [Lesson], session: &mut Session) -> Vec<&'a str> {
    let Some(present) = lessons.last() else { return Vec::new() };
    let stored = |session: &Session| {
        Vec::from_iter(session.store().statements().iter().map(|it| it.text.to_string()))
    };
    let mut repairs = Vec::new();
    for lesson in foundations(lessons).chain([present]) {
        for line in lesson.cells_marked("auto").flat_map(|cell| cell.code.lines()) {
            let before = stored(session);
            if !before.iter().any(|it| words(it).eq(words(line))) {
                quietly(line, session);
                // The store lists all actions in one line, so a line may be there in other words.
                repairs.extend((stored(session) != before).then_some(line));
            }
        }
        if !std::ptr::eq(lesson, present) && lesson.unmet_goal(session).is_some() {
            repairs.extend(lesson.model_answer().inspect(|answer| _ = quietly(answer, session)));
        }
    }
    repairs
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    let mut all = tokens(code);
    all.retain(|token| !matches!(token.kind, TokenKind::Comment | TokenKind::Newline));
    all.into_iter().map(|token| &code[token.range])
}

/// If the last of these lessons goes on with a walk, the statement that began it.
pub fn start_of_walk(lessons: &[Lesson]) -> Option<&str> {
    let [.., previous, present] = lessons else { return None };
    present.cells_marked("expect").find_map(|cell| cell.value("did")).and(previous.model_answer())
}

impl Lesson {
    fn read(section: &str) -> Lesson {
        let cells = notebook::cells(section);
        let hidden = cells.iter().find(|cell| !cell.has("auto"));
        let shown = &section[..hidden.map_or(section.len(), |cell| cell.range.start)];
        let (hint, text): (Vec<&str>, Vec<&str>) =
            shown.lines().partition(|line| line.starts_with("> "));
        let hint = Vec::from_iter(hint.iter().map(|line| &line[2..])).join("\n");
        Lesson { text: text.join("\n").trim_end().to_string(), hint, cells }
    }

    /// The title, the prose and the `auto` cells.
    pub fn markdown(&self) -> String {
        format!("## {}\n", self.text)
    }

    /// `None` for the closing section.
    pub fn model_answer(&self) -> Option<&str> {
        self.cells_marked("expect").next().map(|cell| cell.code.trim_end())
    }

    pub(super) fn cells_marked(&self, mark: &str) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(move |cell| cell.has(mark))
    }

    /// The reply to the first goal that does not hold.
    pub(super) fn unmet_goal(&self, session: &mut Session) -> Option<Reply> {
        let mut replies = self.cells_marked("goal").flat_map(|cell| quietly(&cell.code, session));
        replies.find(|reply| reply.status != Status::Ok)
    }

    pub fn judge(&self, replies: &[Reply], session: &mut Session) -> Judgement {
        let is_attempt =
            |reply: &&Reply| !matches!(Effects::of(reply.kind).role, Role::Shows | Role::Chore);
        let attempts = Vec::from_iter(replies.iter().filter(is_attempt));
        let (Some(answer), Some(last)) = (self.cells_marked("expect").next(), attempts.last())
        else {
            return Judgement::NotYet(Vec::new());
        };
        let objection = if self.cells_marked("goal").next().is_some() {
            self.unmet_goal(session).map(|unmet| about_goal(&unmet))
        } else if let Some(action) = answer.value("did") {
            about_walk(action, last, session).map(|line| vec![line])
        } else {
            let objections = attempts.iter().map(|reply| about_question(answer, reply, session));
            let all: Option<Vec<Line>> = objections.collect();
            all.map(|mut all| Vec::from_iter(all.pop()))
        };
        match objection {
            None => Judgement::Passed,
            Some(_) if last.status == Status::Error => Judgement::NotYet(Vec::new()),
            Some(lines) => {
                Judgement::NotYet([Style::Doubt.of("Not yet.")].into_iter().chain(lines).collect())
            }
        }
    }
}

fn about_goal(unmet: &Reply) -> Vec<Line> {
    let Some(error) = &unmet.error else { return feedback::on_goal(unmet) };
    let helps = error.helps.iter().map(|help| text!["help: ", help.as_str()]);
    [text![error.message.as_str(), "."]].into_iter().chain(helps).collect()
}

fn about_walk(action: &str, reply: &Reply, session: &mut Session) -> Option<Line> {
    let is_walking = matches!(Effects::of(reply.kind).role, Role::Starts | Role::Moves);
    let view = session.view();
    let Some(path) = view.walker.last_path(view.engine).ok().filter(|_| is_walking) else {
        let [step, perform] = ["step", "do"].map(code);
        return Some(text!["This step asks for a walk: ", step, ", then ", perform, "."]);
    };
    let is_done = path.steps.iter().any(|step| step.action == action);
    (!is_done).then(|| text!["The walk has had no ", Style::Action.of(action), " so far; go on."])
}

fn about_question(answer: &Cell, reply: &Reply, session: &mut Session) -> Option<Line> {
    let wanted = Question::read(&answer.code)?;
    let asked = reply.span.as_ref().filter(|_| reply.status != Status::Error);
    let asked = asked.and_then(|span| Question::read(span.text()));
    let mut is_same = |one: &Expr, other: &Expr| {
        let claim = format!("assert ({}) ~ ({})", one.span.text(), other.span.text());
        quietly(&claim, session).iter().all(|reply| reply.status == Status::Ok)
    };
    let name = |process: &Expr| code(process.span.text());
    let asks_for = |statement: &str| Some(text!["This step asks for ", code(statement), "."]);
    match (&wanted, &asked) {
        (Question::Walk(subject), Some(Question::Walk(other)))
        | (Question::Deadlock(subject), Some(Question::Deadlock(other))) => {
            let is_about_another = !is_same(subject, other);
            is_about_another
                .then(|| text!["That was ", name(other), "; now try ", name(subject), "."])
        }
        (
            Question::Comparison { operator, operands: sides },
            Some(Question::Comparison { operator: used, operands: others }),
        ) => {
            let mut fit = |left: usize| {
                is_same(&sides[0], &others[left]) && is_same(&sides[1], &others[1 - left])
            };
            let verdict = reply.verdict.unwrap_or(Verdict::Unknown).word();
            let expected = answer.value("verdict").unwrap_or("true");
            if !fit(0) && !fit(1) {
                let [left, right] = sides.each_ref().map(name);
                Some(text!["The question is about ", left, " and ", right, "."])
            } else if used != operator {
                let [used, meant] = [*used, *operator].map(code);
                Some(text!["That asks about ", used, "; this step is about ", meant, "."])
            } else {
                let changed = "The question is right, but a definition has changed: it should be ";
                (verdict.to_string() != expected).then(|| text![changed, expected, "."])
            }
        }
        (Question::Walk(_), _) => asks_for("step"),
        (Question::Deadlock(_), _) => asks_for("find deadlock"),
        (Question::Comparison { operator, .. }, _) => asks_for(&format!("check p {operator} q")),
    }
}

fn code(text: &str) -> Line {
    Style::Code.of(format!("`{text}`"))
}

impl Question {
    fn read(statement: &str) -> Option<Question> {
        let parser = &mut Parser::new(Source::new(statement));
        parser.eat(":");
        if parser.eat("step") {
            return parser.expression().ok().map(Question::Walk);
        } else if parser.eat("find") {
            let is_for_deadlock = parser.eat("deadlock") && parser.eat("in");
            return parser.expression().ok().filter(|_| is_for_deadlock).map(Question::Deadlock);
        }
        let _ = parser.eat("check") || parser.eat("assert");
        match parser.expression().ok()?.kind {
            ExprKind::Related { relation, operands, within: None } => {
                Some(Question::Comparison { operator: relation.operator(), operands })
            }
            _ => None,
        }
    }
}
