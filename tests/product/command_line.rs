//! Exit status, JSON, and `acplab test`.

use crate::*;

const UNDECIDED: &str =
    "set max_states 50; X(n) = when n * n < 9999: a . X(n + 1); assert deadlock_free(X(0))";

#[test]
fn the_worst_outcome_sets_the_exit_status() {
    let run = |statements: &str| acplab(root(), &["-e", &format!("act a, b; {statements}")]);
    run("assert a ~ a; check a ~ b").ends(0, &["false"]);
    run("assert a ~ b; 6 * 7").ends(1, &["assertion failed", "42"]);
    run(&format!("{UNDECIDED}; 6 * 7")).ends(3, &["assertion undecided", "42"]);
    run(&format!("{UNDECIDED}; assert a ~ b")).ends(1, &[]);
    run("prove a = b").ends(1, &[]);
    assert!(!run("assert a ~ b; nothing; 6 * 7").ends(2, &["unknown name"]).out.contains("42"));
    acplab(root(), &["run", "absent.acp"]).ends(2, &["absent.acp"]);
}

#[test]
fn piped_input_is_a_script_with_plain_output() {
    for arguments in [&[][..], &["run", "-"]] {
        let ran = piped(root(), arguments, "act a, b\nX = a\n  + b\ncheck X ~ a\n");
        assert!(!ran.ends(0, &["false"]).out.contains(['\x1b']) && !ran.out.contains("acp>"));
    }
}

#[test]
fn json_has_one_object_for_each_statement() {
    let ran =
        acplab(root(), &["--json", "-e", "act a, b\ncheck a . b <=_trace a . a\nassert a ~ a\nc"]);
    let objects = Vec::from_iter(
        ran.ends(2, &[]).out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()),
    );
    let column = |field: &str| {
        Value::from_iter(objects.iter().map(|object| object[field].clone())).to_string()
    };
    assert_eq!(column("kind"), r#"["definition","check","assert","expression"]"#);
    assert_eq!(column("status"), r#"["ok","ok","ok","error"]"#);
    assert_eq!(column("verdict"), r#"[null,"false","true",null]"#);
    assert_eq!(column("trace"), r#"[null,["a","b"],null,null]"#);
    assert_eq!((&objects[1]["side"], &objects[3]["error"]["line"]), (&"left".into(), &4.into()));
}

#[test]
fn test_shows_a_difference_and_update_records_it() {
    let notebook = "# Sums\n\n```acp\n1 + 1\n```\n\n```output\n3\n```\n\nThe end.\n";
    let folder = folder(&[
        ("deep/sums.md", notebook),
        ("fresh.acp", "let N = 1"),
        ("later.acp", "act N; assert N ~ N"),
    ]);
    acplab(folder.path(), &["test", "."]).ends(1, &["- 3", "+ 2", "2 passed, 1 failed"]);
    acplab(folder.path(), &["test", "--update", "."]).ends(0, &[]);
    assert_eq!(read(&folder, "deep/sums.md"), notebook.replace('3', "2"));
}

#[test]
fn file_names_are_relative_to_their_script() {
    let folder = folder(&[
        ("in/main.acp", "load \"part.acp\"; assert N == 3"),
        ("in/part.acp", "let N = 3"),
    ]);
    acplab(folder.path(), &["run", "in/main.acp"]).ends(0, &[]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut command = command(root());
    command.args(["-e", "act a; set max_lines 100000; table seq i in 1..1000: a(i)"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = command(root()).args(["-e", "1 + 1"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
}

#[test]
fn the_built_in_sessions_can_be_copied_out_without_loss() {
    let folder = folder(&[("book/misprints.md", "my notes")]);
    acplab(folder.path(), &["sessions"]).ends(0, &["misprints.md"]);
    acplab(folder.path(), &["sessions", "--copy", "book"]).ends(0, &["unchanged"]);
    assert_eq!(read(&folder, "book/misprints.md"), "my notes");
    acplab(folder.path(), &["run", "book/5-recursion/abp.md"])
        .ends(0, &["rooted branching bisimilar"]);
}

#[test]
fn it_has_a_version_and_completions() {
    acplab(root(), &["--version"]).ends(0, &[env!("CARGO_PKG_VERSION")]);
    acplab(root(), &["completions", "bash"]).ends(0, &["grade", "--update"]);
}
