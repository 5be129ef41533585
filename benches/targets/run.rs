//! Runs and measures whole processes, in a scratch folder that holds the models.

use std::fmt;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;
use wait4::Wait4;

use crate::Outcome;
use crate::models::Counts;

/// A job is repeated this often, unless its runs have taken [`ENOUGH_SECONDS`] before.
const MAX_RUNS: usize = 5;
const ENOUGH_SECONDS: f64 = 2.0;
/// Statements that lift the default limits.
pub const UNLIMITED: &str = "set max_states 100000000; set max_memory 16000";
/// Where reductions are written.
pub const OUTPUT: &str = "out.aut";

pub struct Run {
    pub seconds: f64,
    /// The peak resident set.
    pub bytes: f64,
    /// Standard output and standard error.
    pub text: String,
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.seconds {
            ..0.1 => write!(f, "{:.1} ms", self.seconds * 1e3)?,
            _ => write!(f, "{:.2} s", self.seconds)?,
        }
        write!(f, ", {:.0} MB", self.bytes / f64::from(1 << 20))
    }
}

pub struct Lab(TempDir);

pub fn is_on_path(program: &str) -> bool {
    Command::new(program).arg("--help").output().is_ok()
}

impl Lab {
    pub fn new() -> Outcome<Lab> {
        let lab = Lab(TempDir::new_in(env!("CARGO_TARGET_TMPDIR"))?);
        for model in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/models"))? {
            let model = model?;
            fs::copy(model.path(), lab.path(model.file_name()))?;
        }
        Ok(lab)
    }

    pub fn path(&self, file: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(file)
    }

    /// One run, which must succeed. `acplab` is the one that was just built.
    pub fn once(&self, program: &str, arguments: &[&str]) -> Outcome<Run> {
        // No tool is to pay for deleting another's file, or to be credited with it.
        if self.path(OUTPUT).exists() {
            fs::remove_file(self.path(OUTPUT))?;
        }
        let log = File::create(self.path("log"))?;
        let mut command =
            Command::new(if program == "acplab" { env!("CARGO_BIN_EXE_acplab") } else { program });
        command
            .args(arguments)
            .current_dir(&self.0)
            .stdin(Stdio::null())
            .stdout(log.try_clone()?)
            .stderr(log);
        let start = Instant::now();
        let used = command.spawn()?.wait4()?;
        let (seconds, text) =
            (start.elapsed().as_secs_f64(), fs::read_to_string(self.path("log"))?);
        if !used.status.success() {
            return Err(
                format!("{program} {arguments:?} ended with {}:\n{text}", used.status).into()
            );
        }
        Ok(Run { seconds, bytes: used.rusage.maxrss as f64, text })
    }

    pub fn measure(&self, program: &str, arguments: &[&str]) -> Outcome<Run> {
        median(|| self.once(program, arguments))
    }

    pub fn acplab(&self, statements: &str) -> Outcome<Run> {
        self.measure("acplab", &["-e", statements])
    }

    /// Programs in turn, of which the last must print the verdict. `None` if one is not on PATH.
    pub fn pipeline(&self, stages: &[(&str, &[&str])], verdict: bool) -> Outcome<Option<Run>> {
        if !stages.iter().all(|(program, _)| is_on_path(program)) {
            return Ok(None);
        }
        let all_stages = || {
            let mut total = Run { seconds: 0.0, bytes: 0.0, text: String::new() };
            for (program, arguments) in stages {
                let Run { seconds, bytes, text } = self.once(program, arguments)?;
                total =
                    Run { seconds: total.seconds + seconds, bytes: total.bytes.max(bytes), text };
            }
            if !total.text.trim_end().ends_with(&verdict.to_string()) {
                return Err(format!("{stages:?} does not end in {verdict}:\n{}", total.text).into());
            }
            Ok(total)
        };
        median(all_stages).map(Some)
    }

    /// What the header of [`OUTPUT`] says.
    pub fn written(&self) -> Outcome<Counts> {
        let mut header = String::new();
        BufReader::new(File::open(self.path(OUTPUT))?).read_line(&mut header)?;
        match numbers(&header)[..] {
            [_, transitions, states] => Ok(Counts { states, transitions }),
            _ => Err(format!("no .aut header: {header}").into()),
        }
    }
}

/// The run with the median time; of two, the faster.
pub fn median(job: impl Fn() -> Outcome<Run>) -> Outcome<Run> {
    let mut runs: Vec<Run> = Vec::new();
    while runs.len() < MAX_RUNS && runs.iter().map(|run| run.seconds).sum::<f64>() < ENOUGH_SECONDS
    {
        runs.push(job()?);
    }
    runs.sort_by(|first, second| first.seconds.total_cmp(&second.seconds));
    Ok(runs.swap_remove((runs.len() - 1) / 2))
}

pub fn numbers(text: &str) -> Vec<u64> {
    text.split(|character: char| !character.is_ascii_digit())
        .filter_map(|digits| digits.parse().ok())
        .collect()
}
