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
mod overview;
mod pictures;
mod play;
mod relations;
mod reply;
mod requirements;
mod runner;
pub(crate) mod scene;
mod settings;
mod suggestions;
mod table;
mod walk;

use std::path::PathBuf;
use std::rc::Rc;

pub(crate) use effects::{Effects, Facet, Role};
pub use reply::{Reply, Status};
pub(crate) use runner::{Turn, Watcher};
pub(crate) use suggestions::Input;
pub(crate) use table::COMMANDS;

use crate::engine::Engine;
use crate::language::host::{Files, Host};
use crate::language::syntax::{DECLARATION_WORDS, Outcome, Parser, Source, Span, TokenKind};

/// What a parsed statement does when it is run.
type Deed = Box<dyn FnOnce(&mut Session) -> Outcome<Reply>>;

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

    pub fn effects(&self) -> &'static Effects {
        Effects::of(self.kind)
    }

    pub fn reads(&self, facet: Facet) -> bool {
        matches!(facet, Facet::Store | Facet::Settings)
            || self.effects().reads.contains(&facet)
            || facet == Facet::Activity && walk::mentions_here(&self.span)
    }
}

/// What a number, `back` and `hint` refer to.
#[derive(Clone, Default)]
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

    /// It gives the replies that this one would, and what it does leaves this one as it is.
    pub(crate) fn copy(&self) -> Session {
        Session {
            engine: self.engine.clone(),
            is_interactive: self.is_interactive,
            recovery: self.recovery.clone(),
            has_quit: self.has_quit,
            settings: self.settings.clone(),
            activity: self.activity.clone(),
            walk: self.walk.clone(),
            shown_paths: self.shown_paths.clone(),
            changes: self.changes.clone(),
            transcript: self.transcript.clone(),
            loading: self.loading.clone(),
            proofs: self.proofs.clone(),
        }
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
            drop(self.parse_statement(&mut parser).deed?);
        }
        Ok(())
    }

    fn parse_statement(&self, parser: &mut Parser) -> Statement {
        let start = parser.span();
        let is_forced = parser.eat(":");
        let word = parser.text().to_string();
        // A user's name hides a command, so that a new command breaks no session.
        let is_hidden = start.source.module.is_none()
            && self.is_users_name(&word)
            && !parser.is_followed_by_operand();
        let may_be_command = is_forced || parser.kind() == TokenKind::Name && !is_hidden;
        let (kind, parsed) = match table::named(&word).filter(|_| may_be_command) {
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

    /// A statement that a click stands for, in a form that no name of the user's can hide.
    pub(crate) fn unmistakable(&self, statement: &str) -> String {
        let parser = Parser::new(Source::new(statement));
        let is_hidden = table::named(parser.text()).is_some() && self.is_users_name(parser.text());
        format!("{}{statement}", if is_hidden { ":" } else { "" })
    }

    fn is_users_name(&self, word: &str) -> bool {
        crate::language::syntax::is_name(word)
            && self.engine.store().get(None, crate::language::syntax::Name::new(word)).is_some()
    }
}
