//! Which cells are given up after one has failed.
//!
//! "Run all" sends every cell at once, but a server passes them on one by one, so some arrive after
//! the failure. Those are given up that were sent before the front end could know of it.

use std::collections::VecDeque;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant, SystemTime};

use super::wire::Request;

/// The news of a failure waits until no cell has arrived for this long.
const QUIET: Duration = Duration::from_millis(250);

pub struct Queue {
    arriving: Receiver<Request>,
    /// What arrived before the news went out.
    early: VecDeque<Request>,
    failure: Option<Failure>,
}

/// By the clock of the front end that sent the failed cell, the time in which it knew nothing.
struct Failure {
    sender: String,
    sent: SystemTime,
    told: SystemTime,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Run,
    Abort,
}

impl Queue {
    pub fn new(arriving: Receiver<Request>) -> Queue {
        Queue { arriving, early: VecDeque::new(), failure: None }
    }

    /// `None` once the sockets are closed.
    pub fn next(&mut self) -> Option<(Request, Fate)> {
        if let Some(request) = self.early.pop_front() {
            return Some((request, Fate::Abort));
        }
        let request = self.arriving.recv().ok()?;
        let is_late = self.failure.as_ref().is_some_and(|failure| {
            failure.sender == request.sender()
                && request.sent().is_some_and(|sent| failure.sent < sent && sent < failure.told)
        });
        Some((request, if is_late { Fate::Abort } else { Fate::Run }))
    }

    /// To be called before the reply to the failed cell, on which work began at `begun`, is sent.
    pub fn give_up_after(&mut self, failed: &Request, begun: Instant) {
        let mut deadline = Instant::now() + QUIET;
        while let Ok(request) =
            self.arriving.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            if request.kind() == "execute_request" {
                deadline = Instant::now() + QUIET;
            }
            self.early.push_back(request);
        }
        // Half of the wait, in case the other clock is coarse.
        let unaware = begun.elapsed().saturating_sub(QUIET / 2);
        let sender = failed.sender().to_string();
        self.failure = failed.sent().map(|sent| Failure { sender, sent, told: sent + unaware });
    }
}
