//! What of a student's files is run: definitions of their own, what takes one back, and proofs.

use std::ops::RangeInclusive;

use super::lesson::quietly;
use super::marks::Marks;
use super::slips;
use crate::formats::notebook::Code;
use crate::markup::{Line, Style};
use crate::session::{Reply, Session, Statement, Status};
use crate::syntax::{Declaration, DeclarationKind, Look, Name, Parser, Source, Span, closest};

const MAX_NOTE_LINES: usize = 40;
/// After so many malformed statements, a file is taken for something else.
const MAX_SLIPS: usize = 500;

/// They would change the store, the limits or a file, so the student is told that they did nothing.
const REFUSED: [&str; 6] = ["use", "load", "set", "save", "export", "recover"];
/// Of those, the ones that `undo` would have taken back.
const CHANGING: [&str; 4] = ["definition", "use", "load", "recover"];
/// After these, a number no longer chooses a move in a proof.
const OTHER_ACTIVITIES: [&str; 3] = ["step", "find", "game"];

/// A statement that changed the store at the student's own prompt.
enum Change {
    Made { version_before: usize, statement: Span },
    LeftOut,
    Reset(Vec<Change>),
}

struct Intake<'a> {
    session: &'a mut Session,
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
    marks: Marks,
}

/// Gives marks without checks yet.
pub fn take_in(cells: Vec<Code>, given: &str, answers: &[Name], session: &mut Session) -> Marks {
    let mut intake = Intake {
        first_version: session.engine.store().version(),
        session,
        answers,
        given: squeezed(given),
        history: Vec::new(),
        goal_since: None,
        has_several_files: cells.windows(2).any(|pair| pair[0].source.name != pair[1].source.name),
        slips: 0,
        marks: Marks::default(),
    };
    let mut file = None;
    for Code { source, .. } in cells.into_iter().filter(|cell| !cell.must_fail) {
        if std::mem::replace(&mut file, source.name.clone()) != source.name {
            intake.history.clear();
        }
        intake.cell(&source);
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
    fn cell(&mut self, source: &Source) {
        let (source, comment) = slips::without_foreign_comments(source);
        if let Some(line) = comment {
            let place = self.place(&source, line..=line);
            let why = " has a comment that was left out: here a comment begins with `#`.";
            self.marks.notes.push(text![place, why]);
        }
        let mut parser = Parser::new(source);
        while self.slips < MAX_SLIPS && parser.next_statement() {
            let statement = self.session.parse_statement(&mut parser);
            if !statement.is_malformed() {
                self.statement(statement);
                continue;
            }
            let span = statement.span.clone();
            let rest = slips::after_statement(&span.source, span.range().start);
            let last = rest.as_ref().map_or(usize::MAX, |rest| rest.first_line.saturating_sub(1));
            let reply = self.session.run_parsed(statement, &mut drop);
            self.report_error(&reply, &span, last);
            self.slips += 1;
            if self.slips == MAX_SLIPS {
                self.marks
                    .notes
                    .insert(0, text!["After ", MAX_SLIPS, " errors, the rest was not read."]);
            }
            let Some(rest) = rest else { return };
            parser = Parser::new(rest);
        }
    }

    fn statement(&mut self, statement: Statement) {
        let span = statement.span.clone();
        let is_in_goal = self.goal_since.is_some();
        let objection = match statement.kind {
            "definition" => objection(&span, self.answers, self.session),
            "drop" | "prove" => None,
            "goal" => {
                self.goal_since = Some(self.history.len());
                None
            }
            "apply" | "back" if is_in_goal => None,
            "expression" if is_in_goal && span.text().parse::<usize>().is_ok() => None,
            "undo" => return self.undo(),
            "reset" => {
                self.session.engine.go_back_to(self.first_version);
                let earlier = std::mem::take(&mut self.history);
                return self.history.push(Change::Reset(earlier));
            }
            kind if REFUSED.contains(&kind) => Some(format!("`{kind}` is not available here")),
            kind if OTHER_ACTIVITIES.contains(&kind) => return self.goal_since = None,
            _ => return,
        };
        let Some(why) = objection else { return self.run(statement) };
        self.history.extend(CHANGING.contains(&statement.kind).then_some(Change::LeftOut));
        if !self.given.contains(&squeezed(span.text())) {
            self.leave_out(&span, &why);
        }
    }

    fn run(&mut self, statement: Statement) {
        let span = statement.span.clone();
        let version_before = self.session.engine.store().version();
        let fixed_rules = self.fixed_rules();
        let reply = self.session.run_parsed(statement, &mut drop);
        if self.fixed_rules() < fixed_rules {
            self.session.engine.go_back_to(version_before);
            self.history.push(Change::LeftOut);
            return self.leave_out(&span, "this exercise fixes what communicates");
        } else if reply.status == Status::Error {
            return self.report_error(&reply, &span, span.line());
        } else if self.session.engine.store().version() != version_before {
            self.history.push(Change::Made { version_before, statement: span });
        }
        self.marks.notes.extend(reply.diagnostics(Look::Plain).lines().map(Line::from));
        if reply.status != Status::Ok {
            self.marks.notes.extend(reply.lines);
        }
    }

    /// It reaches the student's own statements only.
    fn undo(&mut self) {
        if self.goal_since == Some(self.history.len()) {
            return drop(quietly("back", self.session));
        }
        match self.history.pop() {
            Some(Change::Made { version_before, .. }) => {
                self.session.engine.go_back_to(version_before)
            }
            Some(Change::Reset(earlier)) => {
                earlier.into_iter().for_each(|change| self.redo(change))
            }
            Some(Change::LeftOut) | None => {}
        }
    }

    fn redo(&mut self, change: Change) {
        let Change::Made { statement, .. } = change else { return self.history.push(change) };
        let source = statement.source.rewritten(statement.text(), statement.line());
        self.run(self.session.parse_statement(&mut Parser::new(source)));
    }

    /// How many rules of communication the exercise has given.
    fn fixed_rules(&self) -> usize {
        let rules = self.session.engine.store().rules().all();
        rules.filter(|rule| rule.span.source.module.is_some()).count()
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
        let file = file.map(|name| format!(" of {name}")).unwrap_or_default();
        match lines.into_inner() {
            (first, last) if first == last => format!("Line {first}{file}"),
            (first, last) => format!("Lines {first} to {last}{file}"),
        }
    }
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
