//! Tests of the program as users run it.

mod answers;
mod assumptions;
mod calculation;
mod command_line;
mod comparison;
mod course;
mod drawing;
mod files;
mod formulas;
mod fuzz;
mod gradebooks;
mod growth;
mod hints;
mod history;
mod imports;
mod laws;
mod layers;
mod layouts;
mod limits;
mod logic;
mod manual;
mod mistakes;
mod named_calls;
mod nets;
mod notebooks;
mod operators;
mod packing;
#[cfg(unix)]
mod prompt;
mod reasons;
mod replay;
mod report;
mod rules;
mod slides;
mod slips;
mod store;
mod terms;
mod unbounded;
mod variants;
mod walks;
#[cfg(target_os = "linux")]
mod workbench;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use acplab::{Session, Status};
use serde_json::Value;
use tempfile::TempDir;

struct Ran {
    code: i32,
    out: String,
    err: String,
}

fn command(folder: &Path) -> Command {
    command_of(env!("CARGO_BIN_EXE_acplab").as_ref(), folder)
}

fn command_of(program: &Path, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(folder)
        .env_remove("CLICOLOR_FORCE")
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY");
    for variable in ["XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"] {
        command.env_remove(variable);
    }
    command.env(
        "HOME",
        if folder == root() { Path::new(env!("CARGO_TARGET_TMPDIR")) } else { folder },
    );
    command
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn piped(folder: &Path, arguments: &[&str], input: &str) -> Ran {
    let mut command = command(folder);
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    Ran::of(child.wait_with_output().unwrap())
}

fn acplab(folder: &Path, arguments: &[&str]) -> Ran {
    piped(folder, arguments, "")
}

impl Ran {
    fn of(output: Output) -> Ran {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { code: output.status.code().unwrap_or(-1), out, err }
    }

    #[track_caller]
    fn ends(&self, code: i32, fragments: &[&str]) -> &Ran {
        let all = format!("{}{}", self.err, self.out);
        assert_eq!(self.code, code, "{all}");
        fragments
            .iter()
            .for_each(|fragment| assert!(all.contains(fragment), "no `{fragment}` in:\n{all}"));
        self
    }
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

fn session(statements: &str) -> Session {
    let mut session = Session::new();
    succeeds(&mut session, statements);
    session
}

/// Gives the last reply.
#[track_caller]
fn succeeds(session: &mut Session, statements: &str) -> Value {
    let replies = session.run(statements);
    for reply in &replies {
        assert_eq!(reply.status(), Status::Ok, "{statements}\n{}", reply.text());
    }
    serde_json::from_str(&replies.last().unwrap().json()).unwrap()
}

/// Gives the text of the last reply.
#[track_caller]
fn says(session: &mut Session, statements: &str, status: Status, fragments: &[&str]) -> String {
    let last = session.run(statements).pop().unwrap();
    let text = last.text();
    assert_eq!(last.status(), status, "{statements:.200}\n{text}");
    fragments
        .iter()
        .for_each(|fragment| assert!(text.contains(fragment), "no `{fragment}` in:\n{text}"));
    text
}
