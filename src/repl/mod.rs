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

use crate::course::{Guide, Tutor};
use crate::markup::Style;
use crate::session::{Reply, Session, Status};
use crate::syntax::{Diagnostic, Outcome, Source, quoted};
use crate::terminal::Context;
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
    let (console, mut session, home) = (&context.console, context.session(), Home::find());
    let progress = Progress::start(&mut session.engine.budget);
    let interrupt = session.engine.budget.interrupt.clone();
    // Without the handler, Ctrl-C ends the program, and the definitions can still be recovered.
    let _ = ctrlc::set_handler(move || interrupt.store(true, Relaxed));
    (session.is_interactive, session.recovery) = (true, home.latest_store());
    console.is_prompt.set(true);
    let mut prompt = Prompt { context, session: Rc::new(RefCell::new(session)), progress, home };
    let mut editor = prompt
        .editor()
        .map_err(|error| Diagnostic::new(format!("cannot use this terminal: {error}")))?;
    match &mut guide {
        Some(guide) => prompt.introduce(*guide, files),
        None => prompt.greet(files),
    }
    while !prompt.session.borrow().has_quit {
        let input = match editor.readline(PROMPT) {
            Ok(input) if input.trim().is_empty() => continue,
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                console.fail(
                    Diagnostic::new("that line is not UTF-8").help("set your terminal to UTF-8"),
                );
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
    fn editor(&self) -> rustyline::Result<Editor<Assistant, FileHistory>> {
        let colour = if self.context.console.has_colour() {
            ColorMode::Enabled
        } else {
            ColorMode::Disabled
        };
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
        self.home.start_from(self.session.borrow().engine.store().version());
        files.iter().for_each(|path| self.enter_with(guide, &loading(path)));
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

    fn greet(&mut self, files: &[PathBuf]) {
        let console = &self.context.console;
        let title = Style::Keyword.of(TITLE);
        console.say(text![
            title,
            ". Type ",
            Style::Code.of("help"),
            " for the commands. New here? Leave with ",
            Style::Code.of("quit"),
            " and run ",
            Style::Code.of("acplab tutorial"),
            "."
        ]);
        if self.session.borrow().recovery.is_some() {
            console
                .say(Style::Dim.of("`recover` brings back the definitions of your last session."));
        }
        home::start_up_file().iter().for_each(|path| _ = self.enter(&loading(path)));
        self.home.start_from(self.session.borrow().engine.store().version());
        files.iter().for_each(|path| _ = self.enter(&loading(path)));
    }

    fn enter(&mut self, input: &str) -> Vec<Reply> {
        let (session, mut replies) = (&mut *self.session.borrow_mut(), Vec::new());
        let input = session.continued(input).unwrap_or(input.to_string());
        session.engine.budget.interrupt.store(false, Relaxed);
        self.progress.while_working(|| {
            session.run_source(Source::new(&input), &mut |reply| {
                self.progress.while_hidden(|| self.context.console.show(&reply));
                replies.push(reply);
            })
        });
        session.engine.budget.interrupt.store(false, Relaxed);
        self.home.keep_store(session);
        replies
    }
}

fn loading(path: &Path) -> String {
    format!("load {}", quoted(&path.to_string_lossy()))
}
