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

use crate::course::Tutor;
use crate::markup::Style;
use crate::session::{Reply, Session, Status};
use crate::syntax::{Diagnostic, Outcome, Source, quoted};
use crate::terminal::Context;
use editing::Assistant;
use home::Home;
use progress::Progress;

const PROMPT: &str = "acp> ";
const HISTORY_SIZE: usize = 5_000;

struct Prompt<'a> {
    context: &'a Context,
    session: Rc<RefCell<Session>>,
    progress: Progress,
    home: Home,
}

pub fn run(context: &Context, files: &[PathBuf], mut tutor: Option<Tutor>) -> Outcome<Status> {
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
    prompt.greet(tutor.as_ref(), files);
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
        let lesson = tutor
            .as_mut()
            .and_then(|tutor| tutor.command(&input, &mut prompt.session.borrow_mut()));
        let lines = lesson.unwrap_or_else(|| {
            let replies = prompt.enter(&input);
            tutor
                .as_mut()
                .map(|tutor| tutor.react(&replies, &mut prompt.session.borrow_mut()))
                .unwrap_or_default()
        });
        lines.into_iter().for_each(|line| console.say(line));
        tutor.take_if(|tutor| tutor.is_over());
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

    fn greet(&mut self, tutor: Option<&Tutor>, files: &[PathBuf]) {
        let console = &self.context.console;
        let title = Style::Keyword.of(concat!("acplab ", env!("CARGO_PKG_VERSION")));
        if let Some(tutor) = tutor {
            console.say(text![
                title,
                ": the tutorial. Type ",
                Style::Code.of("hint"),
                " when you are stuck, and ",
                Style::Code.of("quit"),
                " to leave."
            ]);
            return tutor
                .introduce(&mut self.session.borrow_mut())
                .into_iter()
                .for_each(|line| console.say(line));
        }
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
        home::start_up_file().iter().for_each(|path| self.load(path));
        self.home.start_from(self.session.borrow().engine.store().version());
        files.iter().for_each(|path| self.load(path));
    }

    fn load(&mut self, path: &Path) {
        self.enter(&format!("load {}", quoted(&path.to_string_lossy())));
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
