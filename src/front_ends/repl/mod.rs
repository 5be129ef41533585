//! The prompt.

mod editing;
mod home;
mod progress;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use crate::base::markup::Style;
use crate::front_ends::machine::signals::uninterrupted;
use crate::front_ends::terminal::Context;
use crate::language::syntax::{Diagnostic, Outcome, Parser, Source, quoted};
use crate::session::commands::{Reply, Session, Statement, Status, Turn, Watcher};
use crate::session::course::{Guide, Tutor};
use editing::Assistant;
use home::Home;
use progress::Progress;

const TITLE: &str = concat!("acplab ", env!("CARGO_PKG_VERSION"));
const PROMPT: &str = "acp> ";
const HISTORY_SIZE: usize = 5_000;

struct Prompt<'a> {
    context: &'a Context,
    session: Rc<RefCell<Session>>,
    progress: Progress,
    home: Home,
}

/// Goes on where the learner left off.
pub fn tutorial(context: &Context) -> Outcome<Status> {
    run(context, &[], Some(&mut Tutor::resuming(Home::find().progress())))
}

pub fn run(
    context: &Context,
    files: &[PathBuf],
    mut guide: Option<&mut dyn Guide>,
) -> Outcome<Status> {
    let mut prompt = Prompt::new(context);
    let mut editor = prompt
        .editor()
        .map_err(|error| Diagnostic::new(format!("cannot use this terminal: {error}")))?;
    match &mut guide {
        Some(guide) => prompt.introduce(*guide, files),
        None => prompt.greet(files),
    }
    while !prompt.session.borrow().has_quit() {
        let input = match editor.readline(PROMPT) {
            Ok(input) if input.trim().is_empty() => continue,
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                let error = Diagnostic::new("that line is not UTF-8");
                context.console.fail(error.help("set your terminal to UTF-8"));
                continue;
            }
            Err(_) => break,
        };
        // Appended at once and under a lock, so that two prompts both keep theirs.
        let _ = editor.add_history_entry(input.trim_end()).and_then(|_| {
            prompt.home.history().map_or(Ok(()), |path| editor.append_history(&path))
        });
        match &mut guide {
            Some(guide) => prompt.enter_with(*guide, &input),
            None => _ = prompt.enter(&input),
        }
        guide.take_if(|guide| guide.is_over());
    }
    // Freeing a large cache takes time, and the program is about to end.
    std::mem::forget(prompt.session);
    Ok(Status::Ok)
}

impl Prompt<'_> {
    fn new(context: &Context) -> Prompt<'_> {
        let mut session = context.session();
        let progress = uninterrupted(|| Progress::start(session.budget_mut()));
        let interrupt = session.budget().interrupt.clone();
        // Without the handler, Ctrl-C ends the program, and the definitions can still be recovered.
        let _ = uninterrupted(|| ctrlc::set_handler(move || interrupt.store(true, Relaxed)));
        let home = Home::find();
        home.open_stores(&mut session);
        context.console.is_prompt.set(true);
        Prompt { context, session: Rc::new(RefCell::new(session)), progress, home }
    }

    fn editor(&self) -> rustyline::Result<Editor<Assistant, FileHistory>> {
        let has_colour = self.context.console.has_colour;
        let colour = if has_colour { ColorMode::Enabled } else { ColorMode::Disabled };
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .color_mode(colour)
            .max_history_size(HISTORY_SIZE)?;
        let mut editor = Editor::with_config(config.build())?;
        editor.set_helper(Some(Assistant::new(self.session.clone())));
        // There is none on the first run.
        let _ = self.home.history().map(|path| editor.load_history(&path));
        Ok(editor)
    }

    fn introduce(&mut self, guide: &mut dyn Guide, files: &[PathBuf]) {
        let console = &self.context.console;
        console.say(text![Style::Keyword.of(TITLE), guide.greeting()]);
        let lines = guide.introduce(&mut self.session.borrow_mut());
        lines.into_iter().for_each(|line| console.say(line));
        self.home.start_from(&self.session.borrow());
        files.iter().for_each(|path| self.enter_with(guide, &loading(path)));
    }

    fn greet(&mut self, files: &[PathBuf]) {
        let console = &self.context.console;
        let [help, quit, tutorial] =
            ["help", "quit", "acplab tutorial"].map(|it| Style::Code.of(it));
        let advice = text!["New here? Leave with ", quit, " and run ", tutorial, "."];
        let title = Style::Keyword.of(TITLE);
        console.say(text![title, ". Type ", help, " for the commands. ", advice]);
        let earlier = self.session.borrow().kept_stores().len();
        if earlier > 0 {
            let more = if earlier > 1 { "; `recover list` has older ones" } else { "" };
            let offer =
                format!("`recover` brings back the definitions of your last session{more}.");
            console.say(Style::Dim.of(offer));
        }
        home::start_up_file().iter().for_each(|path| _ = self.answer(&loading(path)));
        self.home.start_from(&self.session.borrow());
        files.iter().for_each(|path| _ = self.enter(&loading(path)));
    }

    fn enter_with(&mut self, guide: &mut dyn Guide, input: &str) {
        let own = guide.command(input, &mut self.session.borrow_mut());
        let lines = own.unwrap_or_else(|| {
            let replies = self.enter(input);
            guide.react(&replies, &mut self.session.borrow_mut())
        });
        lines.into_iter().for_each(|line| self.context.console.say(line));
        guide.progress().into_iter().for_each(|done| self.home.keep_progress(done));
    }

    fn enter(&mut self, input: &str) -> Vec<Reply> {
        let continued = self.session.borrow().continued(input);
        let replies = self.answer(continued.as_deref().unwrap_or(input));
        let console = &self.context.console;
        self.home.keep_store(&self.session.borrow()).into_iter().for_each(|it| console.warn(it));
        let tip = match replies.last().map(|last| (last.kind, last.status)) {
            Some((_, Status::Error)) if input.trim().contains('\n') => {
                "Your lines are not lost: the Up key brings them back to mend."
            }
            Some(("prove", Status::False)) if continued.is_some() => {
                "A line that begins with `=` takes the place of the last step."
            }
            _ => return replies,
        };
        console.tip(&text![tip]);
        replies
    }

    fn answer(&mut self, input: &str) -> Vec<Reply> {
        let Prompt { context, progress, home, .. } = self;
        let session = &mut *self.session.borrow_mut();
        let mut answering =
            Answering { context, progress, home, was_reset: false, replies: Vec::new() };
        session.budget().interrupt.store(false, Relaxed);
        let parser = Parser::new(Source::new(input));
        progress.while_working(|| session.run_watched(parser, &mut answering));
        answering.note_reset(session);
        session.budget().interrupt.store(false, Relaxed);
        answering.replies
    }
}

/// Shows each reply, and keeps the store before each statement that may empty it, or may never end.
struct Answering<'a> {
    context: &'a Context,
    progress: &'a Progress,
    home: &'a mut Home,
    was_reset: bool,
    replies: Vec<Reply>,
}

impl Answering<'_> {
    fn note_reset(&mut self, session: &mut Session) {
        if std::mem::take(&mut self.was_reset) {
            self.home.note_reset(session);
        }
    }
}

impl Watcher for Answering<'_> {
    fn before(&mut self, session: &mut Session, next: &Statement) -> Turn {
        self.note_reset(session);
        let is_due = next.kind != "definition";
        if let Some(warning) = is_due.then(|| self.home.keep_store(session)).flatten() {
            self.progress.while_hidden(|| self.context.console.warn(warning));
        }
        Turn::Run
    }

    fn loaded(&mut self, reply: Reply) {
        self.progress.while_hidden(|| self.context.console.show(&reply));
        self.was_reset |= reply.kind == "reset";
        self.replies.push(reply);
    }

    fn after(&mut self, _: &mut Session, reply: Reply) -> bool {
        let goes_on = reply.status != Status::Error;
        self.loaded(reply);
        goes_on
    }
}

fn loading(path: &Path) -> String {
    format!("load {}", quoted(&path.to_string_lossy()))
}
