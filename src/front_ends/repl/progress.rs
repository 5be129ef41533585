//! A line on standard error that says how long work is going.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::base::budget::Budget;
use crate::base::markup::grouped;

const DELAY: Duration = Duration::from_millis(600);
const INTERVAL: Duration = Duration::from_millis(200);

#[derive(Default)]
struct Work {
    started: Option<Instant>,
    report: String,
    /// The columns that the line takes now.
    width: usize,
}

#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<Work>>);

impl Work {
    fn draw(&mut self, line: &str) {
        let blank = " ".repeat(self.width.saturating_sub(line.len()));
        let _ = write!(io::stderr(), "\r{line}{blank}\r");
        self.width = line.len();
    }
}

impl Progress {
    pub fn start(budget: &mut Budget) -> Progress {
        let progress = Progress::default();
        if io::stderr().is_terminal() {
            let reporter = progress.clone();
            let ticker = progress.clone();
            budget.progress = Some(Arc::new(move |what, count| {
                reporter.work().report = format!("{} {what}, ", grouped(count))
            }));
            thread::spawn(move || {
                loop {
                    thread::sleep(INTERVAL);
                    ticker.tick();
                }
            });
        }
        progress
    }

    fn work(&self) -> MutexGuard<'_, Work> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn tick(&self) {
        let mut work = self.work();
        let elapsed = work.started.map(|started| started.elapsed()).unwrap_or_default();
        if elapsed > DELAY {
            let line =
                format!("working: {}{:.0} s; Ctrl-C stops it", work.report, elapsed.as_secs_f64());
            work.draw(&line);
        }
    }

    pub fn while_working<T>(&self, job: impl FnOnce() -> T) -> T {
        self.work().started = Some(Instant::now());
        let result = job();
        self.while_hidden(|| ());
        self.work().started = None;
        result
    }

    /// Takes the line away while something else is printed, and starts the clock again.
    pub fn while_hidden(&self, print: impl FnOnce()) {
        let mut work = self.work();
        if work.width > 0 {
            work.draw("");
        }
        print();
        (work.started, work.report) = (Some(Instant::now()), String::new());
    }
}
