//! The one loop that runs statements: for the prompt, scripts, notebooks, grading and the page.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::reply::FileToLoad;
use super::walk::mentions_here;
use super::{Activity, Effects, Facet, Job, Reply, Role, Session, Settings, Statement, Status};
use crate::base::budget::{Limit, deeper};
use crate::base::markup::{Style, counted};
use crate::engine::Ways;
use crate::language::event::Event;
use crate::language::syntax::{Diagnostic, Fault, Outcome, Parser, Source, Span};
use crate::session::answer::Answer;
use crate::session::evidence;
use crate::session::explain::growth;
use crate::session::notebook::Code;

/// Receives each reply as soon as it is there.
type Listener<'a> = dyn FnMut(Reply) + 'a;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    Run,
    Skip,
}

/// What a front end adds to running statements.
pub(crate) trait Watcher {
    /// Whether the statements are the user's own, which `save` keeps and `quit` ends.
    fn is_users(&self) -> bool {
        true
    }

    /// Whether to read the statement that begins here, or to end before it.
    fn reads_on(&mut self, _start: &Span) -> bool {
        true
    }

    fn before(&mut self, _: &mut Session, _: &Statement) -> Turn {
        Turn::Run
    }

    /// Hears of the statements in a file, before the `load` itself ends.
    fn loaded(&mut self, _: Reply) {}

    /// Gives whether to go on.
    fn after(&mut self, session: &mut Session, reply: Reply) -> bool;
}

/// Goes on until an error.
struct Listening<'a, 'b>(&'a mut Listener<'b>);

impl Watcher for Listening<'_, '_> {
    fn loaded(&mut self, reply: Reply) {
        (self.0)(reply);
    }

    fn after(&mut self, _: &mut Session, reply: Reply) -> bool {
        let goes_on = reply.status != Status::Error;
        (self.0)(reply);
        goes_on
    }
}

struct Aside<'a>(&'a mut dyn FnMut(&Session, Reply) -> bool);

impl Watcher for Aside<'_> {
    fn is_users(&self) -> bool {
        false
    }

    fn after(&mut self, session: &mut Session, reply: Reply) -> bool {
        (self.0)(session, reply)
    }
}

impl Session {
    /// Gives the worst status. A malformed statement is the last, since its end is not known.
    pub(crate) fn run_watched(&mut self, mut parser: Parser, watcher: &mut dyn Watcher) -> Status {
        let mut worst = Status::Ok;
        let mut goes_on = true;
        while goes_on
            && !(self.has_quit && watcher.is_users())
            && parser.next_statement()
            && watcher.reads_on(&parser.span())
        {
            let statement = self.parse_statement(&mut parser);
            goes_on = !statement.is_malformed();
            if watcher.before(self, &statement) == Turn::Skip {
                continue;
            }
            let reply = self.run_parsed(statement, &mut |reply| watcher.loaded(reply));
            if watcher.is_users() {
                self.transcript.record(&self.engine, &reply);
            }
            worst = worst.max(reply.status);
            goes_on &= watcher.after(self, reply);
            if self.engine.budget.check() == Err(Limit::Interrupted) {
                // What was not run must not count as passed.
                return if parser.next_statement() { worst.max(Status::Unknown) } else { worst };
            }
        }
        worst
    }

    /// Runs statements until one is an error.
    pub(crate) fn run_source(&mut self, source: Source, listener: &mut Listener) -> Status {
        self.run_watched(Parser::new(source), &mut Listening(listener))
    }

    /// Runs statements that the user did not type, for as long as `goes_on` says.
    pub(crate) fn run_aside(
        &mut self,
        source: Source,
        goes_on: &mut dyn FnMut(&Session, Reply) -> bool,
    ) -> Status {
        self.run_watched(Parser::new(source), &mut Aside(goes_on))
    }

    /// If the statement fails, the store is as it was.
    fn run_parsed(&mut self, statement: Statement, listener: &mut Listener) -> Reply {
        let Statement { kind, span, job } = statement;
        let version = self.engine.store().version();
        // What a front end has looked at since the last statement is no part of this one.
        self.engine.take_events();
        let mut read = span.clone();
        let outcome = job.and_then(|job| self.perform_with_room(job, kind, &mut read));
        let limit = outcome.as_ref().err().and_then(Fault::limit);
        let mut reply =
            outcome.unwrap_or_else(|fault| Reply::failure(fault.or_at(&span).into_diagnostic()));
        self.tell_growth(&mut reply, limit, &read);
        self.engine.warn_of_idle_bars();
        reply.warnings = self.engine.take_warnings();
        reply.events = self.engine.take_events();
        let paths = reply.answer.as_ref().map(Answer::paths).unwrap_or_default();
        self.walker.remember_paths(&self.engine, paths);
        if let Some(to_load) = reply.to_load.take() {
            self.run_file(to_load, &span, &mut reply, listener);
        }
        if reply.status == Status::Error {
            self.engine.go_back_to(version);
        }
        self.history.note(&span, version, self.engine.store().version());
        cut(&mut reply, &self.settings);
        self.latest.note(&self.engine, kind, span.text(), &reply);
        Reply { kind, span: Some(span), ..reply }
    }

    /// A question that lacks memory is asked again, if dropping the cache could help. `span` is
    /// then that of its second reading.
    fn perform_with_room(&mut self, job: Job, kind: &str, span: &mut Span) -> Outcome<Reply> {
        let effects = Effects::of(kind);
        let is_question = match kind {
            "expression" => span.text().parse::<usize>().is_err(),
            _ => !effects.reads.contains(&Facet::Activity) && effects.role != Role::Defines,
        };
        let is_open = |outcome: &Outcome<Reply>| match outcome {
            Ok(reply) => reply.answer.as_ref().is_some_and(Answer::is_open),
            Err(fault) => fault.limit().is_some(),
        };
        let mut outcome = self.perform(job, effects.role, span, Ways::SideBySide);
        while is_question
            && is_open(&outcome)
            && !self.engine.budget.check().is_err_and(Limit::ends_statement)
            && let Some(ways) = self.engine.make_room()
        {
            // Earlier questions may have filled the memory with actions. A game needs all of its own.
            if !matches!(self.activity, Activity::Game(_)) {
                self.walker.drop_other_labels(&mut self.engine);
            }
            let mut parser =
                Parser::new(Source::clone(&span.source)).skipping_to(span.range().start);
            let again = self.parse_statement(&mut parser);
            *span = again.span;
            outcome = self.perform(again.job?, effects.role, span, ways);
        }
        outcome
    }

    fn perform(&mut self, job: Job, role: Role, span: &Span, ways: Ways) -> Outcome<Reply> {
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            self.engine.begin_statement(ways);
            // Tells the printer which actions need no quotes; a fault in it shows where it matters.
            let is_in_goal = matches!(self.activity, Activity::Goal(..));
            if role != Role::Defines || mentions_here(span) || is_in_goal {
                let _ = self.engine.evaluator().ports();
            }
            self.walker.locate_here(&mut self.engine, span);
            let outcome = deeper(|| job(self));
            if role != Role::Defines {
                let error =
                    if let Err(Fault::Error(error)) = &outcome { Some(&**error) } else { None };
                self.engine.warn_of_slips(span, error);
            }
            outcome
        }));
        attempt.unwrap_or_else(|_| {
            self.engine.forget();
            Diagnostic::new("internal error: this is a fault in acplab")
                .note("your definitions are safe")
                .help("please report it, with the statements that led here")
                .fail()
        })
    }

    /// If the states were too many, says why before the reply advises a higher limit.
    fn tell_growth(&mut self, reply: &mut Reply, error: Option<Limit>, span: &Span) {
        let is_open =
            reply.answer.as_ref().is_some_and(Answer::is_open) || reply.status == Status::Unknown;
        let line = is_open.then(|| growth::line_of_limit(&reply.lines)).flatten();
        if line.is_none()
            && !matches!(error, Some(Limit::States(_) | Limit::Memory(_) | Limit::Infinite))
        {
            return;
        }
        let found =
            AssertUnwindSafe(|| deeper(|| evidence::growth::growth(&mut self.engine, span)));
        reply.growth = catch_unwind(found).unwrap_or_default();
        match (&mut reply.error, line) {
            _ if reply.growth.is_empty() => return,
            (Some(error), _) => {
                error.notes.extend(reply.growth.iter().map(|it| growth::sentence(it).to_string()))
            }
            (None, line) => {
                line.into_iter().for_each(|at| growth::insert(&mut reply.lines, at, &reply.growth))
            }
        }
        self.engine.note(Event::ToldGrowth);
    }

    fn run_file(&mut self, file: FileToLoad, span: &Span, reply: &mut Reply, hear: &mut Listener) {
        let FileToLoad { path, mut cells } = file;
        cells.iter_mut().for_each(|cell| cell.source.module = span.source.module);
        if let Err(fault) = self.transcript.enter_file(&self.engine.files, &path) {
            *reply = Reply::failure(fault.or_at(span).into_diagnostic());
            return;
        }
        // A file can undo its own statements only.
        let earlier = std::mem::take(&mut self.history);
        reply.status = self.run_cells(cells, hear);
        self.history = earlier;
        let is_outermost = self.transcript.leave_file();
        if reply.status == Status::Error && is_outermost {
            reply.tips.push(text!["The file has an error, so none of it was loaded."]);
        }
    }

    /// The cells of a notebook, or the one cell that a script is.
    pub(crate) fn run_cells(&mut self, cells: Vec<Code>, listener: &mut Listener) -> Status {
        let mut worst = Status::Ok;
        for cell in cells {
            let status = self.run_source(cell.source, listener);
            worst = worst.max(if cell.must_fail { Status::Ok } else { status });
            if worst == Status::Error {
                break;
            }
        }
        worst
    }
}

fn cut(reply: &mut Reply, settings: &Settings) {
    let most = settings.max_lines;
    let count = reply.lines.len();
    if count > most.saturating_add(3) && (settings.is_interactive || !reply.is_code) {
        reply.lines.truncate(most);
        let more = counted(count - most, "more line");
        let hint = format!("… and {more}; `set max_lines {count}` shows all");
        reply.lines.push(Style::Dim.of(hint));
    }
}
