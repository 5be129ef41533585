//! What of a student's files is run: definitions of their own, what takes one back, and proofs.

use std::ops::RangeInclusive;

use super::lesson::quietly;
use super::marks::Marks;
use super::{attempt, slips};
use crate::formats::notebook::Code;
use crate::markup::{Line, Style};
use crate::session::{Facet, Reply, Role, Session, Statement, Status, Turn, Watcher};
use crate::syntax::{Declaration, DeclarationKind, Look, Name, Parser, Source, Span, closest};

const MAX_NOTE_LINES: usize = 40;
/// After so many malformed statements, a file is taken for something else.
const MAX_SLIPS: usize = 500;

/// A statement that changed the store at the student's own prompt.
enum Change {
    Made { version_before: usize, statement: Span },
    LeftOut,
    Reset(Vec<Change>),
}

struct Intake<'a> {
    answers: &'a [Name],
    /// Without white space.
    given: String,
    /// Of the store, with the exercise's definitions alone.
    first_version: usize,
    history: Vec<Change>,
    /// The length of the history when the proof at hand was begun.
    goal_since: Option<usize>,
    has_several_files: bool,
    slips: usize,
    /// What the cells that are not marked `fails` define.
    settled: Vec<String>,
    is_failing_cell: bool,
    running: Running,
    /// The text that is read next, after a malformed statement.
    rest: Option<Source>,
    marks: Marks,
}

/// How things stood when the statement at hand began.
#[derive(Default)]
struct Running {
    is_malformed: bool,
    version: usize,
    fixed_rules: usize,
}

/// Gives marks without checks yet.
pub fn take_in(cells: Vec<Code>, given: &str, answers: &[Name], session: &mut Session) -> Marks {
    let lines = cells.iter().filter(|it| !it.must_fail).flat_map(|it| it.source.text.lines());
    let subjects = lines.flat_map(|line| line.split(';')).filter_map(attempt::subject);
    let mut intake = Intake {
        settled: subjects.map(String::from).collect(),
        is_failing_cell: false,
        first_version: session.engine.store().version(),
        answers,
        given: squeezed(given),
        history: Vec::new(),
        goal_since: None,
        has_several_files: cells.windows(2).any(|pair| pair[0].source.name != pair[1].source.name),
        slips: 0,
        running: Running::default(),
        rest: None,
        marks: Marks::default(),
    };
    let mut file = None;
    for Code { source, must_fail } in cells {
        if std::mem::replace(&mut file, source.name.clone()) != source.name {
            intake.history.clear();
        }
        intake.is_failing_cell = must_fail;
        // The error of a `fails` cell is on purpose.
        let before = must_fail.then_some((intake.marks.has_error, intake.marks.notes.len()));
        intake.cell(&source, session);
        if let Some((had_error, notes)) = before {
            intake.marks.has_error = had_error;
            intake.marks.notes.truncate(notes);
        }
    }
    let mut marks = intake.marks;
    if marks.notes.len() > MAX_NOTE_LINES {
        marks.notes.truncate(MAX_NOTE_LINES);
        marks.notes.push(Style::Dim.of("… and more"));
    }
    marks.notes.extend(answers.iter().filter_map(|&name| about_misspelling(name, session)));
    marks
}

fn about_misspelling(answer: Name, session: &Session) -> Option<Line> {
    let store = session.engine.store();
    if answer.as_str() == "comm" || store.get(None, answer).is_some() {
        return None;
    }
    let own =
        store.visible().filter(|(key, _)| key.scope.is_none()).map(|(key, _)| key.name.as_str());
    let written = closest(answer.as_str(), own)?;
    Some(text![format!(
        "You define `{written}`; did you mean `{answer}`, which the task asks for?"
    )])
}

impl Intake<'_> {
    fn cell(&mut self, source: &Source, session: &mut Session) {
        let (source, comment) = slips::without_foreign_comments(source);
        if let Some(line) = comment {
            let place = self.place(&source, line..=line);
            let why = " has a comment that was left out: here a comment begins with `#`.";
            self.marks.notes.push(text![place, why]);
        }
        self.rest = Some(source);
        while let Some(source) = self.rest.take().filter(|_| self.slips < MAX_SLIPS) {
            session.run_watched(Parser::new(source), self);
        }
    }

    /// Whether the statement is to be run. If not, this does what stands in for it.
    fn admits(&mut self, statement: &Statement, session: &mut Session) -> bool {
        let Statement { kind, span, .. } = statement;
        let effects = statement.effects();
        let is_in_goal = self.goal_since.is_some();
        let is_settled = |name| self.settled.iter().any(|other| other == name);
        let why = match *kind {
            // A `fails` cell may show a wrong attempt, which must not replace the answer.
            "drop" | "undo" | "reset" if self.is_failing_cell => return false,
            "definition"
                if self.is_failing_cell
                    && attempt::subject(span.text()).is_some_and(is_settled) =>
            {
                return false;
            }
            "definition" => match objection(span, self.answers, session) {
                Some(why) => why,
                None => return true,
            },
            "drop" | "prove" => return true,
            "apply" | "back" => return is_in_goal,
            "expression" => return is_in_goal && span.text().parse::<usize>().is_ok(),
            "undo" => {
                self.undo(session);
                return false;
            }
            "reset" => {
                session.engine.go_back_to(self.first_version);
                self.history = vec![Change::Reset(std::mem::take(&mut self.history))];
                return false;
            }
            _ if effects.role == Role::Starts => {
                self.goal_since = (*kind == "goal").then_some(self.history.len());
                return self.goal_since.is_some();
            }
            _ if statement.reads(Facet::Files) || effects.changes(Facet::Settings) => {
                format!("`{kind}` is not available here")
            }
            _ => return false,
        };
        // At the student's own prompt, `undo` would have taken it back.
        self.history.extend(effects.changes(Facet::Store).then_some(Change::LeftOut));
        if !self.given.contains(&squeezed(span.text())) {
            self.leave_out(span, &why);
        }
        false
    }

    fn resume_after(&mut self, reply: &Reply, span: &Span) {
        self.rest = slips::after_statement(&span.source, span.range().start);
        let last = self.rest.as_ref().map_or(usize::MAX, |rest| rest.first_line.saturating_sub(1));
        self.report_error(reply, span, last);
        self.slips += 1;
        if self.slips == MAX_SLIPS {
            let note = text!["After ", MAX_SLIPS, " errors, the rest was not read."];
            self.marks.notes.insert(0, note);
        }
    }

    fn take(&mut self, reply: Reply, span: Span, session: &mut Session) {
        let version_before = self.running.version;
        if fixed_rules(session) < self.running.fixed_rules {
            session.engine.go_back_to(version_before);
            self.history.push(Change::LeftOut);
            return self.leave_out(&span, "this exercise fixes what communicates");
        } else if reply.status == Status::Error {
            return self.report_error(&reply, &span, span.line());
        } else if session.engine.store().version() != version_before {
            self.history.push(Change::Made { version_before, statement: span });
        }
        self.marks.notes.extend(reply.diagnostics(Look::Plain).lines().map(Line::from));
        if reply.status != Status::Ok {
            self.marks.notes.extend(reply.lines);
        }
    }

    /// It reaches the student's own statements only.
    fn undo(&mut self, session: &mut Session) {
        if self.goal_since == Some(self.history.len()) {
            return drop(quietly(":back", session));
        }
        match self.history.pop() {
            Some(Change::Made { version_before, .. }) => session.engine.go_back_to(version_before),
            Some(Change::Reset(earlier)) => {
                earlier.into_iter().for_each(|change| self.redo(change, session))
            }
            Some(Change::LeftOut) | None => {}
        }
    }

    fn redo(&mut self, change: Change, session: &mut Session) {
        let Change::Made { statement, .. } = change else { return self.history.push(change) };
        let source = statement.source.rewritten(statement.text(), statement.line());
        session.run_watched(Parser::new(source), self);
    }

    fn leave_out(&mut self, statement: &Span, why: &str) {
        let place = self.place(&statement.source, statement.line()..=statement.line());
        self.marks.notes.push(text![place, " was left out: ", why, "."]);
    }

    /// All up to the line `last` has gone with the statement.
    fn report_error(&mut self, reply: &Reply, statement: &Span, last: usize) {
        let source = &statement.source;
        let skipped = source.text.lines().zip(source.first_line..=last);
        let filled = skipped.filter(|(text, _)| !text.trim().is_empty()).map(|(_, line)| line);
        let last = filled.last().unwrap_or(0).max(statement.line());
        let verb = if last > statement.line() { " were" } else { " was" };
        let place = self.place(source, statement.line()..=last);
        self.marks.notes.push(text![place, verb, " left out:"]);
        self.marks.notes.extend(reply.diagnostics(Look::Plain).lines().map(Line::from));
        self.marks.has_error = true;
    }

    /// `Line 3`, or `Lines 3 to 5 of first.acp`.
    fn place(&self, source: &Source, lines: RangeInclusive<usize>) -> String {
        let file = source.name.as_ref().filter(|_| self.has_several_files);
        let wholes =
            source.cell.map(|number| format!("cell {number}")).into_iter().chain(file.cloned());
        let file = String::from_iter(wholes.map(|whole| format!(" of {whole}")));
        match lines.into_inner() {
            (first, last) if first == last => format!("Line {first}{file}"),
            (first, last) => format!("Lines {first} to {last}{file}"),
        }
    }
}

impl Watcher for Intake<'_> {
    fn is_users(&self) -> bool {
        false
    }

    fn before(&mut self, session: &mut Session, statement: &Statement) -> Turn {
        let is_malformed = statement.is_malformed();
        if !is_malformed && !self.admits(statement, session) {
            return Turn::Skip;
        }
        let version = session.engine.store().version();
        self.running = Running { is_malformed, version, fixed_rules: fixed_rules(session) };
        Turn::Run
    }

    fn after(&mut self, session: &mut Session, reply: Reply) -> bool {
        match reply.span.clone() {
            Some(span) if self.running.is_malformed => self.resume_after(&reply, &span),
            Some(span) => self.take(reply, span, session),
            None => {}
        }
        true
    }
}

/// How many rules of communication the exercise has given.
fn fixed_rules(session: &Session) -> usize {
    let rules = session.engine.store().rules().all();
    rules.filter(|rule| rule.span.source.module.is_some()).count()
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

fn objection(statement: &Span, answers: &[Name], session: &Session) -> Option<String> {
    let declaration: Declaration =
        match Parser::new(Source::new(statement.text().trim_start_matches(':'))).declaration() {
            Ok(declaration) => declaration,
            Err(_) => return Some("it is no definition".to_string()),
        };
    let is_given = |name: Name| {
        session.engine.store().get(None, name).is_some_and(|(key, _)| key.scope.is_some())
    };
    match &declaration.kind {
        DeclarationKind::Actions(_) => None,
        DeclarationKind::Rule(rule)
            if answers.contains(&rule.function.unwrap_or(Name::new("comm"))) =>
        {
            None
        }
        DeclarationKind::Rule(_) | DeclarationKind::Ports(_) => {
            Some("this exercise fixes what communicates".to_string())
        }
        _ => {
            let (declared, _) =
                declaration.defined().into_iter().find(|(declared, _)| is_given(declared.name))?;
            Some(format!("`{}` is given, and cannot be defined again", declared.name))
        }
    }
}
