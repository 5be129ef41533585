//! Exercises and grading.

use crate::*;

const EXERCISE: &str = "# Twice

```acp given
act a, b, c
Partner = b
```

```acp answers
P
```

```acp reference
Secret = a . a
```

```acp check points=3
# Right
assert P ~ Secret
```

```acp check points=2
# Small and alone
assert states(P) <= 3 and not has_trace(P || Partner, [c])
```
";

fn graded(submissions: &[(&str, &str)]) -> (Vec<Value>, TempDir) {
    let folder = folder(&[submissions, &[("twice.md", EXERCISE)]].concat());
    let names = submissions.iter().map(|(name, _)| *name);
    let ran = acplab(
        folder.path(),
        &Vec::from_iter(
            ["grade", "--json", "--megabytes", "24", "twice.md"].into_iter().chain(names),
        ),
    );
    (serde_json::from_str(&ran.ends(0, &[]).out).unwrap(), folder)
}

#[test]
fn no_submission_changes_what_the_checks_mean() {
    let cheats = [
        ("secret.acp", "Secret = a . a . a . a; P = Secret"),
        ("states.acp", "let states(p) = 1; P = a . a . a . a"),
        ("given.acp", "a = b . b; P = a . a . a . a"),
        ("peek.acp", "P = Secret"),
        ("read.acp", "load \"twice.md\"; P = import(\"answer.aut\")"),
        ("write.acp", "P = a . a . a . a; save \"stolen.acp\"; export P to \"stolen.aut\""),
        ("quit.acp", "P = a . a . a . a; quit"),
    ];
    let (rows, folder) = graded(&cheats);
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| row["points"].as_u64())),
        [Some(0); 7],
        "{rows:#?}"
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), cheats.len() + 1);
    assert!(rows[4]["feedback"].as_str().unwrap().contains("not available"));
}

#[test]
fn a_bad_submission_disturbs_no_other() {
    let (rows, _) = graded(&[
        ("grows.acp", "set max_memory 9000; P = a . (P || P)"),
        ("broken.acp", "P = (a ."),
        ("talks.acp", "comm a | b = c; P = a . a"),
        ("right.md", "```acp\nact a, b, c\nP = a . Q\nQ = a\n```\n"),
    ]);
    let summary =
        |row: &Value| format!("{} {} {}", row["status"], row["points"], row["undecided_points"]);
    let expected = ["\"failed\" 0 2", "\"error\" 0 0", "\"passed\" 5 0", "\"passed\" 5 0"];
    assert_eq!(Vec::from_iter(rows.iter().map(summary)), expected);
}

#[test]
fn a_student_gets_evidence_and_not_the_solution() {
    let folder = folder(&[("twice.md", EXERCISE), ("mine.acp", "P = a . b")]);
    let attempt = acplab(folder.path(), &["exercise", "twice.md", "mine.acp"]);
    attempt.ends(1, &["2 of 5 points", "This holds of your process but not of the reference"]);
    let handout = acplab(folder.path(), &["exercise", "twice.md"]);
    handout.ends(0, &["Partner = b", "Right (3 points)"]);
    acplab(folder.path(), &["render", "twice.md"]).ends(0, &[]);
    for text in [attempt.out, handout.out, read(&folder, "twice.html")] {
        assert!(!text.contains("Secret") && !text.contains("a . a"), "{text}");
    }
}

#[test]
fn every_file_in_a_folder_gets_a_row() {
    let folder =
        folder(&[("twice.md", EXERCISE), ("in/one.acp", "P = a"), ("in/two.acp.txt", "P = a . a")]);
    acplab(folder.path(), &["grade", "twice.md", "in"])
        .ends(0, &["one.acp,failed", "two.acp.txt,passed"]);
}

#[test]
fn no_csv_cell_is_a_formula() {
    let folder =
        folder(&[("twice.md", EXERCISE), ("=1+1.acp", "P = a . a"), ("@x;=2.acp", "P = a\n=cmd")]);
    let ran = acplab(folder.path(), &["grade", "twice.md", "=1+1.acp", "@x;=2.acp"]);
    ran.ends(0, &["'=1+1.acp,passed,5,5"]);
    for record in csv::Reader::from_reader(ran.out.as_bytes()).records() {
        let record = record.unwrap();
        assert!(
            record
                .iter()
                .flat_map(|cell| cell.split([';', '\n']))
                .all(|cell| !cell.starts_with(['=', '+', '-', '@']))
        );
    }
}

#[test]
fn there_are_three_exercises_for_each_chapter() {
    let list = acplab(root(), &["exercise"]).out;
    for chapter in 1..=6 {
        assert!(
            list.lines().filter(|line| line.starts_with(&format!("{chapter}-"))).count() >= 3,
            "{list}"
        );
    }
}
