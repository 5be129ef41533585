//! What of a student's files is run: definitions of their own, what takes one back, and proofs.

use super::attempt;
use super::lesson::quietly;
use super::marks::Marks;
use super::notes::Notes;
use super::review::without_quotations;
use super::slips::{self, Piece};
use crate::base::markup::Line;
use crate::language::store::Definition;
use crate::language::syntax::{DeclarationKind, ExprKind, Name, Parser, Source, Span, closest};
use crate::session::commands::{Facet, Reply, Role, Session, Statement, Status, Turn, Watcher};
use crate::session::notebook::Code;

/// After so many labels and malformed statements, a file is taken for something else.
const MAX_SLIPS: usize = 500;
/// So much is read even if a slow proof has used up the time.
const SHORT_TEXT_BYTES: usize = 10_000;

/// A statement that changed the store at the student's own prompt.
#[derive(Clone)]
enum Change {
    Made { version_before: usize, statement: Span, is_labelled: bool },
    LeftOut,
    Reset(Span, Vec<Change>),
}

#[derive(Clone, Default)]
struct Intake<'a> {
    answers: &'a [Name],
    /// Without white space.
    given: String,
    /// The version of the store that `reset` goes back to.
    first_version: usize,
    has_undone_reset: bool,
    history: Vec<Change>,
    /// The length of the history when the proof at hand was begun.
    goal_since: Option<usize>,
    slips: usize,
    /// There were too many slips, or they took too long.
    is_given_up: bool,
    /// What the cells that are not marked `fails` define.
    settled: Vec<String>,
    is_failing_cell: bool,
    running: Running,
    /// What is left of the cell after a slip, the next piece last.
    pending: Vec<Piece>,
    /// The statements at hand have been divided anew, and are read no further.
    is_interrupted: bool,
    /// The line of the label before the next statement.
    labelled: Option<usize>,
    notes: Notes,
    /// Their messages.
    errors: Vec<String>,
    wrong_proofs: Vec<(String, Vec<Line>)>,
}

/// How things stood when the statement at hand began.
#[derive(Clone, Default)]
struct Running {
    version: usize,
    fixed_rules: usize,
    is_labelled: bool,
}

/// Gives marks without checks yet.
pub fn take_in(cells: Vec<Code>, given: &str, answers: &[Name], session: &mut Session) -> Marks {
    let lines = cells.iter().filter(|it| !it.must_fail).flat_map(|it| it.source.text.lines());
    let subjects = lines.flat_map(|line| line.split(';')).filter_map(attempt::subject);
    let mut intake = Intake {
        settled: subjects.map(String::from).collect(),
        answers,
        given: squeezed(given),
        notes: Notes::new(cells.windows(2).any(|pair| pair[0].source.name != pair[1].source.name)),
        ..Intake::default()
    };
    let without_files = session.store().version();
    for file in cells.chunk_by(|cell, next| cell.source.name == next.source.name) {
        intake.file(file, without_files, session);
    }
    let mut notes = intake.notes.lines();
    if intake.is_given_up {
        let note = text!["After ", intake.slips, " errors and labels, the rest was not read."];
        notes.insert(0, note);
    }
    notes.extend(answers.iter().filter_map(|&name| about_misspelling(name, session)));
    notes.extend(answers.iter().filter_map(|&name| about_missing_let(name, session)));
    let Intake { errors, wrong_proofs, .. } = intake;
    Marks { notes, has_error: !errors.is_empty(), checks: Vec::new(), errors, wrong_proofs }
}

fn is_answered(answer: Name, session: &Session) -> bool {
    let store = session.store();
    match answer.as_str() {
        "comm" => store.rules().all().count() > fixed_rules(session),
        _ => store.get(None, answer).is_some(),
    }
}

fn about_misspelling(answer: Name, session: &Session) -> Option<Line> {
    let store = session.store();
    if answer.as_str() == "comm" || store.get(None, answer).is_some() {
        return None;
    }
    let own =
        store.visible().filter(|(key, _)| key.scope.is_none()).map(|(key, _)| key.name.as_str());
    let written = closest(answer.as_str(), own)?;
    let doubt =
        format!("You define `{written}`; did you mean `{answer}`, which the task asks for?");
    Some(doubt.into())
}

fn about_missing_let(answer: Name, session: &Session) -> Option<Line> {
    let (_, Definition::Process(clauses)) = session.store().get(None, answer)? else { return None };
    let is_data = matches!(clauses.get(0).body.kind, ExprKind::Bool(_) | ExprKind::Set(..));
    is_data.then(|| {
        format!("`{answer} = …` defines a process. For data, write `let {answer} = …`.").into()
    })
}

impl Intake<'_> {
    /// A `reset` takes back the earlier files too, unless that costs an answer or is undone. Only
    /// running the file shows which it is.
    fn file(&mut self, cells: &[Code], without_files: usize, session: &mut Session) {
        let with_files = session.store().version();
        let earlier = Vec::from_iter(self.answers.iter().filter(|&&it| is_answered(it, session)));
        // A file of helpers alone is no earlier attempt.
        if earlier.is_empty() || !cells.iter().any(|it| it.source.text.contains("reset")) {
            return self.cells(cells, with_files, session);
        }
        let before = (self.clone(), session.copy());
        self.cells(cells, without_files, session);
        let lost = earlier.into_iter().find(|&&it| !is_answered(it, session));
        let loss = match self.history.first() {
            Some(Change::Reset(reset, _)) => lost.map(|answer| (reset.clone(), answer)),
            _ => None,
        };
        if loss.is_some() || self.has_undone_reset {
            (*self, *session) = before;
            if let Some((reset, answer)) = loss {
                let why = format!("resets only its own file, or `{answer}` would be lost.");
                self.notes.about(&reset.source, reset.line(), &why);
            }
            self.cells(cells, with_files, session);
        }
    }

    fn cells(&mut self, cells: &[Code], first_version: usize, session: &mut Session) {
        self.first_version = first_version;
        self.has_undone_reset = false;
        self.history.clear();
        for Code { source, must_fail } in cells {
            self.is_failing_cell = *must_fail;
            // The error of a `fails` cell is on purpose.
            let before = must_fail.then_some((self.errors.len(), self.notes.count()));
            self.cell(source, session);
            if let Some((errors, notes)) = before {
                self.errors.truncate(errors);
                self.notes.truncate(notes);
            }
        }
    }

    fn cell(&mut self, source: &Source, session: &mut Session) {
        let (source, comment) = slips::without_foreign_comments(source);
        if let Some(line) = comment {
            let why = "has a comment that was left out: here a comment begins with `#`.";
            self.notes.about(&source, line, why);
        }
        self.pending = vec![Piece::Statements(source)];
        while let Some(piece) = self.pending.pop().filter(|_| !self.is_given_up) {
            match piece {
                // Each slip costs a pass over the rest of the text.
                Piece::Statements(rest)
                    if self.is_interrupted
                        && rest.text.len() > SHORT_TEXT_BYTES
                        && session.budget().check().is_err() =>
                {
                    self.is_given_up = true
                }
                Piece::Statements(statements) => {
                    self.is_interrupted = false;
                    session.run_watched(Parser::new(statements), self);
                }
                Piece::Label { text, line } => {
                    self.notes.label(text);
                    self.labelled = Some(line);
                }
                Piece::LeftOut { lines, error, is_tail } => {
                    self.notes.error(&lines, &error, is_tail);
                    // What is no statement may be the student's name.
                    self.errors.push(without_quotations(&error.message));
                }
            }
        }
    }

    /// Whether the statement is to be run. If not, this does what stands in for it.
    fn admits(&mut self, statement: &Statement, session: &mut Session) -> bool {
        let Statement { kind, span, .. } = statement;
        let effects = statement.effects();
        let is_in_goal = self.goal_since.is_some();
        let is_settled = |name| self.settled.iter().any(|other| other == name);
        let redefines = || attempt::subject(span.text()).is_some_and(is_settled);
        let why = match *kind {
            // A `fails` cell may show a wrong attempt, which must not replace the answer.
            "drop" | "undo" | "reset" if self.is_failing_cell => return false,
            "definition" if self.is_failing_cell && redefines() => return false,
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
                session.engine_mut().go_back_to(self.first_version);
                self.history = vec![Change::Reset(span.clone(), std::mem::take(&mut self.history))];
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

    fn take(&mut self, reply: Reply, span: Span, session: &mut Session) {
        let Running { version: version_before, is_labelled, .. } = self.running;
        if fixed_rules(session) < self.running.fixed_rules {
            session.engine_mut().go_back_to(version_before);
            self.history.push(Change::LeftOut);
            return self.leave_out(&span, "this exercise fixes what communicates");
        }
        reply.warnings.iter().for_each(|warning| self.notes.warning(warning, &span));
        if let Some(error) = &reply.error {
            self.notes.error(&span.source.rewritten(span.text(), span.line()), error, false);
            return self.errors.push(error.message.clone());
        } else if reply.status != Status::Ok {
            if reply.kind == "prove" {
                self.wrong_proofs.push((span.text().to_string(), reply.lines.clone()));
            }
            self.notes.reply(&span, reply.lines);
        }
        if session.store().version() != version_before {
            self.history.push(Change::Made { version_before, statement: span, is_labelled });
        }
    }

    /// It reaches the student's own statements only.
    fn undo(&mut self, session: &mut Session) {
        if self.goal_since == Some(self.history.len()) {
            return drop(quietly(":back", session));
        }
        match self.history.pop() {
            Some(Change::Made { version_before, .. }) => {
                session.engine_mut().go_back_to(version_before)
            }
            Some(Change::Reset(_, earlier)) => {
                self.has_undone_reset = true;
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

    /// `Example 1: R = a` is no answer, once `R` has been given plainly.
    fn is_remark(&self, definition: &Span, session: &Session) -> bool {
        let left = |span: &Span| span.text().split_once('=').map(|(left, _)| squeezed(left));
        let (Some(name), Some(own)) = (attempt::subject(definition.text()), left(definition))
        else {
            return false;
        };
        let is_last_plain = self.history.iter().rev().find_map(|change| match change {
            Change::Made { statement, is_labelled, .. } => {
                (left(statement).as_ref() == Some(&own)).then_some(!is_labelled)
            }
            _ => None,
        });
        session.store().get(None, Name::new(name)).is_some() && is_last_plain == Some(true)
    }

    fn leave_out(&mut self, statement: &Span, why: &str) {
        self.notes.about(&statement.source, statement.line(), &format!("was left out: {why}."));
    }
}

impl Watcher for Intake<'_> {
    fn is_users(&self) -> bool {
        false
    }

    fn reads_on(&mut self, _: &Span) -> bool {
        !self.is_interrupted
    }

    fn before(&mut self, session: &mut Session, statement: &Statement) -> Turn {
        let span = &statement.span;
        let is_labelled = self.labelled.take() == Some(span.line());
        if statement.is_malformed() || slips::has_swallowed(span, self.answers, session) {
            self.pending.extend(slips::pieces(span, session).into_iter().rev());
            self.is_interrupted = true;
            self.slips += 1;
            self.is_given_up = self.slips >= MAX_SLIPS;
            return Turn::Skip;
        } else if is_labelled && statement.kind == "expression" {
            self.leave_out(span, "it defines nothing; a definition begins with a name and `=`");
            return Turn::Skip;
        } else if is_labelled && statement.kind == "definition" && self.is_remark(span, session) {
            self.leave_out(span, "it has a label, and would replace a definition that has none");
            return Turn::Skip;
        } else if !self.admits(statement, session) {
            return Turn::Skip;
        }
        let version = session.store().version();
        self.running = Running { version, fixed_rules: fixed_rules(session), is_labelled };
        Turn::Run
    }

    fn after(&mut self, session: &mut Session, reply: Reply) -> bool {
        if let Some(span) = reply.span.clone() {
            self.take(reply, span, session);
        }
        true
    }
}

/// How many rules of communication the exercise has given.
fn fixed_rules(session: &Session) -> usize {
    let rules = session.store().rules().all();
    rules.filter(|rule| rule.span.source.module.is_some()).count()
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

fn objection(statement: &Span, answers: &[Name], session: &Session) -> Option<String> {
    let mut parser = Parser::new(Source::new(statement.text().trim_start_matches(':')));
    let Ok(declaration) = parser.declaration() else {
        return Some("it is no definition".to_string());
    };
    let is_given =
        |name: Name| session.store().get(None, name).is_some_and(|(key, _)| key.scope.is_some());
    let is_answer =
        |function: Option<Name>| answers.contains(&function.unwrap_or(Name::new("comm")));
    match &declaration.kind {
        DeclarationKind::Actions(_) => None,
        DeclarationKind::Rule(rule) if is_answer(rule.function) => None,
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
