//! Each submission is marked by a process of its own, so that none can disturb another.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::students::Submission;
use crate::front_ends::cli::arguments::Limits;
use crate::session::course::{Marks, Review};

/// After its time is up, a process gets this long to report by itself.
const GRACE: Duration = Duration::from_secs(2);

/// What a worker reads from its standard input.
#[derive(Serialize, Deserialize)]
pub struct Work {
    pub files: Vec<HandedIn>,
    /// The first line of the feedback.
    pub note: Option<String>,
    /// Whose variant it is.
    pub id: Option<String>,
    /// For a report on the class.
    pub is_reviewed: bool,
    pub shown_check: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct HandedIn {
    pub path: String,
    /// Or why there is none.
    pub text: Result<String, String>,
}

/// What a worker prints, as a line. The last one counts.
#[derive(Serialize, Deserialize)]
pub struct Report {
    pub marks: Value,
    /// For the student.
    pub text: String,
    pub review: Review,
}

impl Work {
    pub fn on(submission: &Submission) -> Work {
        let files = submission.files.iter().filter_map(|file| {
            Some(HandedIn {
                path: file.path.to_string_lossy().into(),
                text: submission.text_of(file)?,
            })
        });
        let note = submission.note.clone();
        Work { files: files.collect(), note, id: None, is_reviewed: false, shown_check: None }
    }
}

impl Report {
    pub fn of(marks: &Marks) -> Report {
        Report { marks: marks.json(), text: marks.report(), review: Review::default() }
    }
}

/// For each of `count` pieces of work; `None` where a process did not report in time.
pub fn reports(
    exercise: &Path,
    count: usize,
    work: &(dyn Fn(usize) -> Work + Sync),
    limits: Limits,
) -> io::Result<Vec<Option<Report>>> {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let indices = indices.take_while(|&index| index < count);
        Vec::from_iter(indices.map(|index| (index, report(exercise, &work(index), limits))))
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let done: Result<Vec<_>, _> = thread::scope(|scope| {
        let workers = Vec::from_iter((0..cores).map(|_| scope.spawn(take_turns)));
        workers.into_iter().map(|worker| worker.join()).collect()
    });
    let done = done.map_err(|_| io::Error::other("a worker has failed"))?;
    let mut results = Vec::from_iter(done.into_iter().flatten());
    results.sort_by_cached_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn report(exercise: &Path, work: &Work, limits: Limits) -> io::Result<Option<Report>> {
    let input = serde_json::to_vec(work)?;
    let mut child = Command::new(std::env::current_exe()?)
        .args(["exercise", "--worker"])
        .args(["--seconds", &limits.seconds.to_string()])
        .args(["--megabytes", &limits.megabytes.to_string()])
        .arg("--")
        .arg(exercise)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    let (sender, receiver) = mpsc::channel();
    let pipes = child.stdin.take().zip(child.stdout.take());
    thread::spawn(move || {
        let Some((mut to_child, from_child)) = pipes else { return };
        // A process that has died gives no report, which says enough.
        let _ = to_child.write_all(&input);
        drop(to_child);
        let _ = BufReader::new(from_child)
            .lines()
            .map_while(Result::ok)
            .try_for_each(|it| sender.send(it));
    });
    let end = Instant::now() + Duration::from_secs(limits.seconds.into()) + GRACE;
    let lines = std::iter::from_fn(|| {
        receiver.recv_timeout(end.saturating_duration_since(Instant::now())).ok()
    });
    let report = lines.filter_map(|line| serde_json::from_str(&line).ok()).last();
    // It has usually ended already.
    let _ = child.kill();
    child.wait()?;
    Ok(report)
}
