//! Everything that we ship as an example runs.

use crate::*;

#[test]
fn the_acceptance_scripts_pass() {
    acplab(root(), &["test", "tests/acceptance", "tests/files/files.acp"]).ends(0, &[" 0 failed"]);
}

/// A plain replay would let an older wording pass, and a cell without recorded output.
#[track_caller]
fn replay_exactly(paths: &[&str]) {
    let copy = folder(&[]);
    let mut pending = Vec::from_iter(paths.iter().map(|path| root().join(path)));
    while let Some(path) = pending.pop() {
        let target = copy.path().join(path.strip_prefix(root()).unwrap());
        if path.is_dir() {
            std::fs::create_dir(target).unwrap();
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            std::fs::copy(path, target).unwrap();
        }
    }
    let ran = acplab(copy.path(), &[&["test", "--update"], paths].concat());
    assert!(!ran.ends(0, &[" 0 failed"]).out.contains("recorded again"), "{}", ran.out);
}

#[test]
fn the_sessions_replay_exactly() {
    replay_exactly(&["sessions"]);
}

#[test]
fn the_manual_replays_exactly() {
    replay_exactly(&["README.md", "docs"]);
}

#[test]
fn the_index_leads_to_every_example_and_property() {
    let index = std::fs::read_to_string(root().join("sessions/README.md")).unwrap();
    assert_eq!(
        (index.matches("| example |").count(), index.matches("| property |").count()),
        (67, 12)
    );
    for (heading, link) in index.lines().filter_map(|row| row.split_once("| [")?.1.split_once("]("))
    {
        let notebook = root().join("sessions").join(link.split(['#', ')']).next().unwrap());
        assert!(
            std::fs::read_to_string(notebook).unwrap().contains(&format!("# {heading}\n")),
            "{link}"
        );
    }
}

#[test]
fn every_command_has_an_example_that_runs_and_a_row_in_the_manual() {
    let overview = says(&mut Session::new(), "help", Status::Ok, &[]);
    let rows = overview.lines().skip_while(|row| !row.starts_with("Definitions"));
    let rows = rows.take_while(|row| !row.starts_with("Topics"));
    let commands = Vec::from_iter(rows.flat_map(|row| row[26..].split(' ')));
    assert!(commands.contains(&"act") && commands.contains(&"quit"), "{overview}");
    let manual =
        std::fs::read_to_string(root().join("docs/commands.md")).unwrap().replace("\\|", "|");
    for command in commands {
        let help = says(&mut Session::new(), &format!("help {command}"), Status::Ok, &[]);
        let (about, example) = help.split_once("For example:\n").unwrap();
        assert!(example.contains(command));
        acplab(folder(&[]).path(), &["-e", example]).ends(0, &[]);
        let (usage, summary) = about.split_once('\n').unwrap();
        let summary = Vec::from_iter(summary.split_whitespace()).join(" ");
        let row = format!("| `{usage}` | {summary} |");
        assert!(manual.contains(&row), "docs/commands.md lacks\n{row}");
    }
}

#[test]
fn all_modules_can_be_used_together_and_keep_their_helpers() {
    let modules = says(&mut Session::new(), "help modules", Status::Ok, &["abp"]);
    let uses = String::from_iter(
        modules.lines().map(|row| format!("use {}\n", row.split_whitespace().next().unwrap())),
    );
    let session = &mut session(&uses);
    succeeds(session, "Fork_ = delta; let Halves_ = 3; assert deadlock_free(OrderedTable(3))");
    succeeds(
        session,
        "assert ABP({0, 1}) ~_rb PerfectChannel({0, 1}) and states(Scheduler(3)) == 24",
    );
}

#[test]
fn every_answer_has_a_type_and_fields_that_the_manual_names() {
    let manual = std::fs::read_to_string(root().join("docs/json.md")).unwrap();
    let mut pending = Vec::new();
    for page in [
        "claims",
        "commands",
        "exploring",
        "formulas",
        "games",
        "infinite",
        "language",
        "operators",
        "pictures",
        "prompt",
        "proofs",
        "syntax",
        "systems",
    ] {
        let ran = acplab(root(), &["--json", "run", &format!("docs/{page}.md")]);
        for reply in ran.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
            assert!(reply["text"] == "" || reply["answer"]["type"].is_string(), "{reply}");
            pending.push(reply["answer"].clone());
        }
    }
    let mut words = std::collections::BTreeSet::new();
    while let Some(value) = pending.pop() {
        words.extend(value["type"].as_str().map(str::to_string));
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Object(fields) => {
                words.extend(fields.keys().cloned());
                pending.extend(fields.into_values());
            }
            _ => {}
        }
    }
    assert!(words.contains("premises") && words.contains("story") && words.contains("pieces"));
    words.retain(|word| !manual.contains(&format!("`{word}`")));
    assert!(words.is_empty(), "docs/json.md lacks {words:?}");
}
