//! Runs statements against the store. Each gives one [`Reply`].

mod algebra;
mod claims;
mod commands;
mod definitions;
mod export;
mod express;
mod expressions;
mod files;
mod help;
mod overview;
mod pictures;
mod play;
mod relations;
mod reply;
mod requirements;
pub(crate) mod scene;
mod settings;
mod suggestions;
mod walk;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::rc::Rc;

pub(crate) use commands::COMMANDS;
pub use reply::{Reply, Status};
pub(crate) use suggestions::Input;

use crate::answer::Answer;
use crate::budget::{Limit, deeper};
use crate::engine::Engine;
use crate::host::{Files, Host};
use crate::markup::{Style, counted};
use crate::print::Vocabulary;
use crate::syntax::{DECLARATION_WORDS, Diagnostic, Outcome, Parser, Source, Span, TokenKind};
use reply::Sequel;

const MAX_LOAD_DEPTH: usize = 64;

/// What a parsed statement does when it is run.
type Deed = Box<dyn FnOnce(&mut Session) -> Outcome<Reply>>;

/// Receives each reply as soon as it is there.
pub(crate) type Listener<'a> = dyn FnMut(Reply) + 'a;

fn deed(work: impl FnOnce(&mut Session) -> Outcome<Reply> + 'static) -> Outcome<Deed> {
    Ok(Box::new(work))
}

/// A statement that has been read, and has not run.
pub(crate) struct Statement {
    /// As in a [`Reply`].
    pub kind: &'static str,
    pub span: Span,
    deed: Outcome<Deed>,
}

impl Statement {
    pub fn is_malformed(&self) -> bool {
        self.deed.is_err()
    }
}

/// What a number, `back` and `hint` refer to.
#[derive(Default)]
enum Activity {
    #[default]
    Nothing,
    Walk,
    Game(Box<play::Play>),
    Goal(Box<algebra::Proving>),
}

/// A store of definitions, and the statements that are run against it.
///
/// ```
/// use acplab::{Session, Status};
///
/// let replies = Session::new().run("act a; assert a + a ~ a");
/// assert!(replies.iter().all(|reply| reply.status() == Status::Ok));
/// ```
pub struct Session {
    pub(crate) engine: Engine,
    /// Someone is typing: even listings of code are cut when they are long.
    pub(crate) is_interactive: bool,
    /// Where the prompt keeps this store; `recover` reaches the others in that folder.
    pub(crate) recovery: Option<PathBuf>,
    pub(crate) has_quit: bool,
    settings: settings::Settings,
    activity: Activity,
    walk: Option<walk::Walk>,
    shown_paths: walk::ShownPaths,
    /// The statements that changed the store, each with the version before it.
    changes: Vec<(usize, Span)>,
    /// The statements so far, each with those that it loaded.
    transcript: Vec<files::Record>,
    /// The files that are being run, outermost first.
    loading: Vec<PathBuf>,
    proofs: Vec<algebra::Proof>,
}

impl Session {
    /// With an empty store.
    pub(crate) fn on(host: Rc<dyn Host>) -> Session {
        let mut engine = Engine::default();
        engine.budget.gauges = host.gauges();
        engine.files = Files::of(host);
        Session {
            engine,
            is_interactive: false,
            recovery: None,
            has_quit: false,
            settings: Default::default(),
            activity: Default::default(),
            walk: None,
            shown_paths: Default::default(),
            changes: Vec::new(),
            transcript: Vec::new(),
            loading: Vec::new(),
            proofs: Default::default(),
        }
    }

    /// Runs statements until one is an error.
    pub fn run(&mut self, statements: &str) -> Vec<Reply> {
        let mut replies = Vec::new();
        self.run_source(Source::new(statements), &mut |reply| replies.push(reply));
        replies
    }

    /// Gives the worst status.
    pub(crate) fn run_source(&mut self, source: Source, listener: &mut Listener) -> Status {
        self.run_watched(source, &mut |_, _| {}, listener)
    }

    /// The same, and `before` hears of each statement when it is about to run.
    pub(crate) fn run_watched(
        &mut self,
        source: Source,
        before: &mut dyn FnMut(&mut Session, &Statement),
        listener: &mut Listener,
    ) -> Status {
        let mut parser = Parser::new(source);
        let mut worst = Status::Ok;
        while worst != Status::Error && !self.has_quit && parser.next_statement() {
            let statement = self.parse_statement(&mut parser);
            before(self, &statement);
            let reply = self.run_recorded(statement, listener);
            worst = worst.max(reply.status);
            listener(reply);
            if self.engine.budget.check() == Err(Limit::Interrupted) {
                // What was not run must not count as passed.
                return if parser.next_statement() { worst.max(Status::Unknown) } else { worst };
            }
        }
        worst
    }

    /// Also keeps it for `save "f.md"`. The listener hears only of the statements that it loads.
    pub(crate) fn run_recorded(&mut self, statement: Statement, listener: &mut Listener) -> Reply {
        let reply = self.run_parsed(statement, listener);
        self.record(&reply);
        reply
    }

    /// Runs the statement under the cursor.
    pub(crate) fn run_statement(&mut self, parser: &mut Parser, listener: &mut Listener) -> Reply {
        self.run_parsed(self.parse_statement(parser), listener)
    }

    /// If the statement fails, the store is as it was.
    pub(crate) fn run_parsed(
        &mut self,
        Statement { kind, span, deed }: Statement,
        listener: &mut Listener,
    ) -> Reply {
        let version = self.engine.store().version();
        let was_read = deed.is_ok();
        let outcome = deed.and_then(|deed| self.perform(deed, &span));
        let mut reply =
            outcome.unwrap_or_else(|fault| Reply::failure(fault.or_at(&span).into_diagnostic()));
        reply.warnings = self.engine.take_warnings();
        if was_read && self.engine.was_reworded() {
            reply.note_rewording();
        }
        self.remember_paths(reply.answer.as_ref().map(Answer::paths).unwrap_or_default());
        if let Some(sequel) = reply.sequel.take() {
            self.run_sequel(sequel, &span, &mut reply, listener);
        }
        if reply.status == Status::Error {
            self.engine.go_back_to(version);
        }
        // A `load` counts as one change, in place of those of its statements.
        let now = self.engine.store().version();
        self.changes
            .truncate(self.changes.partition_point(|(before, _)| *before < now.min(version)));
        if now > version {
            self.changes.push((version, span.clone()));
        }
        self.cut(&mut reply);
        Reply { kind, span: Some(span), ..reply }
    }

    fn perform(&mut self, deed: Deed, span: &Span) -> Outcome<Reply> {
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            self.engine.begin_statement();
            // Also tells the printer which actions need no quotes; a fault in it shows where it matters.
            let _ = self.engine.ports();
            self.locate_here(span);
            deeper(|| deed(self))
        }));
        attempt.unwrap_or_else(|_| {
            self.engine.forget();
            Diagnostic::new("internal error: this is a fault in acplab")
                .note("your definitions are safe")
                .help("please report it, with the statements that led here")
                .fail()
        })
    }

    fn run_sequel(
        &mut self,
        Sequel { path, mut cells }: Sequel,
        span: &Span,
        reply: &mut Reply,
        listener: &mut Listener,
    ) {
        cells.iter_mut().for_each(|cell| cell.source.module = span.source.module);
        let identity = self.engine.files.identity(&path);
        if self.loading.contains(&identity) || self.loading.len() >= MAX_LOAD_DEPTH {
            let message = match self.loading.contains(&identity) {
                true => {
                    format!("`{}` loads itself, directly or through other files", path.display())
                }
                false => format!("the limit of {MAX_LOAD_DEPTH} nested `load`s was reached"),
            };
            *reply = Reply::failure(Diagnostic::new(message).at(span));
            return;
        }
        self.loading.push(identity);
        // A file can undo its own statements only.
        let earlier = std::mem::take(&mut self.changes);
        reply.status = self.run_cells(cells, listener);
        self.changes = earlier;
        self.loading.pop();
        if reply.status == Status::Error && self.loading.is_empty() {
            reply.tips.push(text!["The file has an error, so none of it was loaded."]);
        }
    }

    /// The cells of a notebook, or the one cell that a script is.
    pub(crate) fn run_cells(
        &mut self,
        cells: Vec<crate::formats::notebook::Code>,
        listener: &mut Listener,
    ) -> Status {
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

    pub(crate) fn refuse_bad_syntax(&self, source: Source) -> Outcome<()> {
        let mut parser = Parser::new(source);
        while parser.next_statement() {
            drop(self.parse_statement(&mut parser).deed?);
        }
        Ok(())
    }

    pub(crate) fn parse_statement(&self, parser: &mut Parser) -> Statement {
        let start = parser.span();
        let is_forced = parser.eat(":");
        let word = parser.text().to_string();
        // A user's name hides a command, so that a new command breaks no session.
        let is_hidden = start.source.module.is_none()
            && self.is_users_name(&word)
            && !parser.is_followed_by_operand();
        let may_be_command = is_forced || parser.kind() == TokenKind::Name && !is_hidden;
        let (kind, parsed) = match commands::named(&word).filter(|_| may_be_command) {
            _ if parser.at_equation()
                || may_be_command && DECLARATION_WORDS.contains(&word.as_str()) =>
            {
                ("definition", definitions::declaration(parser))
            }
            Some(command) => {
                parser.advance();
                (command.name, command.read(parser))
            }
            None if may_be_command
                && (is_forced || parser.is_followed_by_operand())
                && !self.is_users_name(&word) =>
            {
                ("expression", help::unknown_command(parser).fail())
            }
            None => ("expression", expressions::expression(parser)),
        };
        let deed = parsed.and_then(|deed| parser.end_statement().map(|()| deed));
        Statement {
            kind,
            span: if deed.is_ok() { parser.since(&start) } else { parser.abandoned(&start) },
            deed,
        }
    }

    fn is_users_name(&self, word: &str) -> bool {
        crate::syntax::is_name(word)
            && self.engine.store().get(None, crate::syntax::Name::new(word)).is_some()
    }

    fn cut(&self, reply: &mut Reply) {
        let most = self.settings.max_lines;
        let count = reply.lines.len();
        if count > most.saturating_add(3) && (self.is_interactive || !reply.is_code) {
            reply.lines.truncate(most);
            let hint = format!(
                "… and {}; `set max_lines {count}` shows all",
                counted(count - most, "more line")
            );
            reply.lines.push(Style::Dim.of(hint));
        }
    }
}
