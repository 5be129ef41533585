//! Runs statements against the store. Each gives one [`Reply`].

mod algebra;
mod claims;
mod definitions;
mod effects;
mod export;
mod express;
mod expressions;
mod files;
mod help;
mod history;
mod latest;
mod overview;
mod pictures;
mod play;
mod relations;
mod reply;
mod requirements;
mod runner;
mod settings;
mod suggestions;
mod table;
mod typeset;
mod walk;

use std::path::PathBuf;
use std::rc::Rc;

pub(crate) use effects::{Effects, Facet, Role};
pub(crate) use files::{Purpose, quoted_in, store_text};
pub use reply::{Reply, Status};
pub(crate) use runner::{Turn, Watcher};
use settings::Settings;
pub(crate) use suggestions::Input;
pub(crate) use table::{COMMANDS, declares};
use walk::Walker;

use crate::base::budget::Budget;
use crate::engine::Engine;
use crate::engine::proofs::{Proofs, Proving};
use crate::language::host::{Files, Host};
use crate::language::store::Store;
use crate::language::syntax::{Name, Outcome, Parser, Source, Span, TokenKind, closest, is_name};
use crate::session::answer::files::KeptStore;
use crate::session::evidence::algebra::goal::Telling;

/// What a parsed statement does when it is run.
type Job = Box<dyn FnOnce(&mut Session) -> Outcome<Reply>>;

fn job(work: impl FnOnce(&mut Session) -> Outcome<Reply> + 'static) -> Outcome<Job> {
    Ok(Box::new(work))
}

/// A statement that has been read, and has not run.
pub(crate) struct Statement {
    /// As in a [`Reply`].
    pub kind: &'static str,
    pub span: Span,
    job: Outcome<Job>,
}

impl Statement {
    pub fn is_malformed(&self) -> bool {
        self.job.is_err()
    }

    pub fn effects(&self) -> &'static Effects {
        Effects::of(self.kind)
    }

    pub fn reads(&self, facet: Facet) -> bool {
        matches!(facet, Facet::Store | Facet::Settings)
            || self.effects().reads.contains(&facet)
            || facet == Facet::Activity && walk::mentions_here(&self.span)
            || facet == Facet::Latest && self.kind == "export" && self.span.text().contains("proof")
    }
}

/// What a number, `back` and `hint` refer to.
#[derive(Clone, Default)]
enum Activity {
    #[default]
    Nothing,
    Walk,
    Game(Box<play::Play>),
    Goal(Box<Proving>, Telling),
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
    engine: Engine,
    settings: Settings,
    activity: Activity,
    walker: Walker,
    history: history::History,
    transcript: files::Transcript,
    proofs: Proofs,
    latest: latest::Latest,
    /// Where the prompt keeps this store; `recover` reaches the others in that folder.
    recovery: Option<PathBuf>,
    has_quit: bool,
}

/// What a front end needs of a session to draw its systems.
pub(crate) struct View<'a> {
    pub engine: &'a mut Engine,
    pub settings: &'a Settings,
    pub walker: &'a mut Walker,
}

impl Session {
    /// With an empty store.
    pub(crate) fn on(host: Rc<dyn Host>) -> Session {
        let mut engine = Engine::default();
        engine.budget.gauges = host.gauges();
        engine.files = Files::of(host);
        let (settings, activity, walker, history, transcript, proofs, latest) = Default::default();
        let (recovery, has_quit) = (None, false);
        Session {
            engine,
            settings,
            activity,
            walker,
            history,
            transcript,
            proofs,
            latest,
            recovery,
            has_quit,
        }
    }

    /// It gives the replies that this one would, and what it does leaves this one as it is.
    pub(crate) fn copy(&self) -> Session {
        Session {
            engine: self.engine.clone(),
            settings: self.settings.clone(),
            activity: self.activity.clone(),
            walker: self.walker.clone(),
            history: self.history.clone(),
            transcript: self.transcript.clone(),
            proofs: self.proofs.clone(),
            latest: self.latest.clone(),
            recovery: self.recovery.clone(),
            has_quit: self.has_quit,
        }
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.engine
    }

    pub(crate) fn engine_mut(&mut self) -> &mut Engine {
        &mut self.engine
    }

    pub(crate) fn store(&self) -> &Store {
        self.engine.store()
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.engine.budget
    }

    pub(crate) fn budget_mut(&mut self) -> &mut Budget {
        &mut self.engine.budget
    }

    pub(crate) fn view(&mut self) -> View<'_> {
        View { engine: &mut self.engine, settings: &self.settings, walker: &mut self.walker }
    }

    pub(crate) fn has_quit(&self) -> bool {
        self.has_quit
    }

    #[cfg_attr(not(feature = "jupyter"), allow(dead_code))]
    pub(crate) fn take_back_quit(&mut self) {
        self.has_quit = false;
    }

    pub(crate) fn is_walking(&self) -> bool {
        matches!(self.activity, Activity::Walk)
    }

    /// How many moves `back` can take back in a game or goal.
    pub(crate) fn moves_made(&self) -> usize {
        match &self.activity {
            Activity::Game(play) => play.moves_made(),
            Activity::Goal(proving, _) => proving.moves_made(),
            Activity::Walk | Activity::Nothing => 0,
        }
    }

    /// For a prompt, which keeps the store in this file.
    pub(crate) fn serve_prompt(&mut self, recovery: Option<PathBuf>) {
        self.settings.is_interactive = true;
        self.recovery = recovery;
    }

    pub(crate) fn kept_stores(&self) -> Vec<KeptStore> {
        files::kept_stores(&self.engine.files, self.recovery.as_deref())
    }

    /// Runs statements until one is an error.
    pub fn run(&mut self, statements: &str) -> Vec<Reply> {
        let mut replies = Vec::new();
        self.run_source(Source::new(statements), &mut |reply| replies.push(reply));
        replies
    }

    pub(crate) fn refuse_bad_syntax(&self, source: Source) -> Outcome<()> {
        let mut parser = Parser::new(source);
        while parser.next_statement() {
            drop(self.parse_statement(&mut parser).job?);
        }
        Ok(())
    }

    fn parse_statement(&self, parser: &mut Parser) -> Statement {
        let start = parser.span();
        let is_forced = parser.eat(":");
        let word = parser.text().to_string();
        // A user's name hides a command, so that a new command breaks no session.
        let is_hidden = start.source.module.is_none()
            && is_users_name(&self.engine, &word)
            && !parser.is_followed_by_operand();
        let may_be_command = is_forced || parser.kind() == TokenKind::Name && !is_hidden;
        let (kind, parsed) = match table::named(&word).filter(|_| may_be_command) {
            _ if parser.at_equation() || may_be_command && declares(&word) => {
                ("definition", definitions::declaration(parser))
            }
            Some(command) => {
                parser.advance();
                (command.name, command.read(parser))
            }
            None if may_be_command
                && (is_forced || parser.is_followed_by_operand())
                && !is_users_name(&self.engine, &word) =>
            {
                ("expression", help::unknown_command(parser).fail())
            }
            None => ("expression", expressions::expression(parser)),
        };
        let job = parsed.and_then(|job| parser.end_statement().map(|()| job));
        let span = if job.is_ok() { parser.since(&start) } else { parser.abandoned(&start) };
        Statement { kind, span, job }
    }

    /// A statement that a click stands for, in a form that no name of the user's can hide.
    pub(crate) fn unmistakable(&self, statement: &str) -> String {
        let parser = Parser::new(Source::new(statement));
        let is_hidden =
            table::named(parser.text()).is_some() && is_users_name(&self.engine, parser.text());
        format!("{}{statement}", if is_hidden { ":" } else { "" })
    }
}

fn is_users_name(engine: &Engine, word: &str) -> bool {
    is_name(word) && engine.store().get(None, Name::new(word)).is_some()
}

/// The help for a word that is nearly one of these.
fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    closest(word, known).map(|other| format!("did you mean `{other}`?"))
}
