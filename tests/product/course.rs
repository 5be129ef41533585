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
fn a_cell_that_fails_gives_an_answer_but_replaces_none() {
    let right = "```acp\nP = a . a\n```\n";
    let (rows, _) = graded(&[
        ("after.md", &format!("{right}```acp fails\nP = b\nassert P ~ a\n```\n")),
        ("dropped.md", &format!("{right}```acp fails\ndrop P\ninfo P\n```\n")),
        ("inside.md", "```acp fails\nP = a . a\nchek P ~ P\n```\n"),
    ]);
    assert!(rows.len() == 3 && rows.iter().all(|row| row["points"] == 5), "{rows:#?}");
}

#[test]
fn no_check_writes_a_file() {
    let exercise = format!("{EXERCISE}```acp check\nexport P to \"p.aut\"\nassert P ~ P\n```\n");
    let folder = folder(&[("e.md", &exercise), ("mine.acp", "P = a . a")]);
    acplab(folder.path(), &["exercise", "e.md", "mine.acp"])
        .ends(2, &["cannot be read or written"]);
    assert!(!folder.path().join("p.aut").exists());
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
    attempt.ends(
        1,
        &["2 of 5 points", "This formula holds for your process but not for the reference"],
    );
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

/// A right answer to `4-root`.
pub const ROOT: &str = "P = tau . a\nQ = a\nR = b\n";

pub fn rows(files: &[(&str, &str)], arguments: &[&str]) -> Vec<Value> {
    let ran = acplab(folder(files).path(), &[&["grade", "--json"], arguments].concat());
    serde_json::from_str(&ran.ends(0, &[]).out).unwrap()
}

pub fn attempt(exercise: &str, answer: &str) -> Ran {
    acplab(folder(&[("a.acp", answer)]).path(), &["exercise", exercise, "a.acp"])
}

#[test]
fn a_slip_is_named_and_costs_nothing() {
    let slips = [
        ("Ann Lee, group B\nStudent number 1\nROOT", "Line 2 was left out"),
        ("// mine\nP = tau . a // silent\nQ = a\nR = b\n/* or\nR = a\n*/", "Line 1 has a comment"),
        ("check a ~ ~ a; ROOT", "Line 1 was left out"),
        ("X = (a .\nROOT", "Line 1 was left out"),
        ("lts L {\n init 0\n 0 -a-> 1\n}\nROOT", "Lines 1 to 4 were left out"),
        ("ROOTact P\n", "Line 4 was left out"),
    ];
    for (answer, note) in slips {
        attempt("4-root", &answer.replace("ROOT", ROOT)).ends(0, &[note, "2 of 2 points"]);
    }
}

#[test]
fn an_answer_counts_in_any_form() {
    let notebook = serde_json::json!({
        "cells": [{"cell_type": "code", "metadata": {}, "outputs": [], "source": ROOT}],
        "metadata": {}, "nbformat": 4, "nbformat_minor": 4,
    });
    let transcript = "$ acplab\nacplab 0.1.0. Type help\nacp> P = (tau .\n  a)\nQ = a\nacp> R = b\n\
        acp> list\nR = a\nacp> check P ~_b Q\ntrue: P and Q are branching bisimilar.\n";
    let page = "<html><head><style>p {}</style></head><body><p>P&nbsp;= <b>tau</b> . a<br />\
        Q = when 1 &lt; 2: a</p><div>R = &#98;</div></body></html>";
    let files = [
        ("in/a.ipynb", &notebook.to_string()[..]),
        ("in/b.txt", transcript),
        ("in/c.md", &format!("Mine:\n\n```\n{ROOT}```\n")),
        ("in/d.md", &format!("```acp\nact a, b\n```\n\n```text\n{ROOT}```\n")),
        ("in/e.md", ROOT),
        ("in/f.txt", &format!("```acp\n{ROOT}```\n")),
        ("in/onlinetext.html", page),
    ];
    for row in rows(&files, &["4-root", "in"]) {
        assert!(row["points"] == 2 && row["feedback"] == "", "{row:#}");
    }
}

#[test]
fn what_is_taken_back_is_not_graded() {
    for sequel in
        ["R = a; undo", "drop R; undo", "reset; undo", "use abp; undo", "R = a; act a; undo; undo"]
    {
        attempt("4-root", &format!("{ROOT}{sequel}")).ends(0, &["2 of 2 points"]);
    }
    for sequel in ["undo", "drop R", "reset"] {
        attempt("4-root", &format!("{ROOT}{sequel}")).ends(2, &["0 of 2 points"]);
    }
    attempt("4-root", &format!("undo; undo; undo; reset; {ROOT}")).ends(0, &[]);
    attempt("2-locks", "drop comm get | lend; drop First; Second = delta")
        .ends(2, &["fixes what communicates", "0 of 3 points"]);
}

#[test]
fn a_wrong_answer_gets_no_full_marks_and_an_idle_one_none() {
    attempt("6-linear", "Linear = a . X; X = d . a . a . X")
        .ends(1, &["2 of 3 points", "d . a . a . X, in X"]);
    attempt(
        "5-brackets",
        "Nest = N(0); N(99) = open . close; N(n) = open . (close + N(n + 1) . close)",
    )
    .ends(1, &["0 of 3 points", "`N` has parameters"]);
    let levels = (0..40).map(|n| format!("N{n} = open . (close + N{} . close)\n", n + 1));
    attempt("5-brackets", &format!("Nest = N0\n{}N40 = open . close", String::from_iter(levels)))
        .ends(1, &["0 of 3 points", "the reference can"]);
    attempt("2-locks", "Second = delta")
        .ends(1, &["0 of 3 points", "It counts only if this passes"]);
    let tested = acplab(root(), &["test", "sessions/exercises"]);
    assert!(!tested.ends(0, &[]).out.contains("lazy"), "{}", tested.out);
}

#[test]
fn a_teacher_is_told_what_earns_points_unfairly() {
    let lax = "```acp given\nact a, b\n```\n```acp answers\nP\n```\n\
        ```acp check\nassert deadlock_free(P)\n```\n```acp solution\nP = a . b\n```\n";
    acplab(folder(&[("lax.md", lax)]).path(), &["test", "lax.md"])
        .ends(0, &["note: a lazy answer: `P = tau` earns 1 of 1 point", "`P = a + b` earns 1"]);
}

#[test]
fn feedback_is_true_and_in_words() {
    attempt("2-handshake", "comm give | take = pass; let H = {give}")
        .ends(1, &["your process can do take, but the reference cannot", "the run [take, sell]"]);
    attempt("1-lift", "lts Lift { init 0 }").ends(1, &["does not hold", "the reference can do"]);
    attempt("2-handshake", "let H = {give, take}")
        .ends(1, &["does not hold: <any* . sell>true", "fails <sell>true wherever any* leads"]);
    attempt("5-solutions", "P = a . b; Q = c").ends(1, &["can do c"]);
    attempt("1-lift", "lts lift { init 0 }").ends(2, &["`lift`; did you mean `Lift`"]);
    attempt("4-root", &format!("{ROOT}X(n) = a; X(0) = b")).ends(0, &["can never match"]);
    let session = &mut session(
        "act a; X(n) = when n < 1: a . X(n + 1) + when n == 1: a; Y = a . when false: a",
    );
    succeeds(session, "assert only \"+\", \".\" in X(0); assert only \".\", \"delta\" in Y");
    says(session, "only \".\" in Y", Status::Ok, &["false", "`when`"]);
    says(session, "only \"+\" in a + delta", Status::Ok, &["false", "`delta`"]);
}

#[test]
fn points_may_be_halves() {
    let halves =
        EXERCISE.replace("points=3", "points=1.5").replace("points=2", "points=0.25 needs=1");
    let files = [("e.md", &halves[..]), ("a.acp", "P = a . a"), ("b.acp", "P = a")];
    acplab(folder(&files).path(), &["grade", "e.md", "a.acp", "b.acp"])
        .ends(0, &["a.acp,passed,1.75,1.75,0,", "b.acp,failed,0,1.75,0,failed,failed"]);
    for mark in ["points=1,5", "points=0.125", "points=-1", "needs=3"] {
        let bad = EXERCISE.replace("points=3", mark);
        acplab(folder(&[("e.md", &bad)]).path(), &["exercise", "e.md"]).ends(2, &["line"]);
    }
}

pub fn archive(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn a_platform_s_archive_gives_a_row_and_a_file_for_each_student() {
    let own = archive(&[("work/a.acp", ROOT.as_bytes())]);
    let class = archive(&[
        ("Zoë Lee_11_assignsubmission_file_/p.acp", b"P = tau . a"),
        ("Zoë Lee_11_assignsubmission_file_/scan.pdf", b"%PDF-"),
        ("Zoë Lee_11_assignsubmission_onlinetext_/onlinetext.html", b"<p>Q = a</p><p>R = b</p>"),
        ("Bo_12_assignsubmission_file_/", b""),
        ("Cy_13_assignsubmission_file_/all.zip", &own),
        ("Dee_14_assignsubmission_file_a.acp", b"P = a; Q = a; R = a"),
        ("Dee_14_assignsubmission_file_a-1.acp", ROOT.as_bytes()),
        ("../../up.acp", b"P = a"),
        ("Thumbs.db", b"\0"),
        ("__MACOSX/._x", b"\0"),
    ]);
    let folder = folder(&[("deep/keep", "")]);
    let place = folder.path().join("deep");
    std::fs::write(place.join("class.zip"), class).unwrap();
    let arguments =
        ["grade", "4-root", "class.zip", "--by-student", "--feedback", "notes", "--json"];
    let rows: Vec<Value> =
        serde_json::from_str(&acplab(&place, &arguments).ends(0, &[]).out).unwrap();
    let summary = |row: &Value| {
        format!("{} {} {}", row["student"], row["id"], row["points"]).replace('"', "")
    };
    let expected = ["Bo 12 0", "Cy 13 2", "Dee 14 2", "Zoë Lee 11 2", "up  0"];
    assert_eq!(Vec::from_iter(rows.iter().map(summary)), expected);
    assert!(read(&folder, "deep/notes/Bo_12.txt").contains("Nothing was handed in"));
    assert!(read(&folder, "deep/notes/Zoë Lee_11.txt").contains("2 of 2 points"));
    assert_eq!(place.join("notes").read_dir().unwrap().count(), expected.len());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn an_archive_has_limits() {
    let folder = folder(&[("broken.zip", "PK")]);
    let large = archive(&[("a.acp", &vec![b' '; 17 << 20]), ("b.acp", ROOT.as_bytes())]);
    std::fs::write(folder.path().join("large.zip"), large).unwrap();
    acplab(folder.path(), &["grade", "4-root", "large.zip"])
        .ends(0, &["limit of 16 MB", "b.acp,passed"]);
    acplab(folder.path(), &["grade", "4-root", "broken.zip"])
        .ends(2, &["cannot read `broken.zip`"]);
}

#[test]
fn litter_and_the_marks_themselves_get_no_row() {
    let folder = folder(&[("in/é.acp", ROOT), ("in/Thumbs.db", "\0"), ("in/x/desktop.ini", "")]);
    for _ in 0..2 {
        acplab(folder.path(), &["grade", "4-root", "in", "-o", "in/marks.csv"]).ends(0, &[]);
        assert_eq!(read(&folder, "in/marks.csv").lines().count(), 2);
    }
    acplab(folder.path(), &["grade", "4-root", "in", "-o", "in/marks.xlsx"]).ends(0, &[]);
    let file = std::fs::File::open(folder.path().join("in/marks.xlsx")).unwrap();
    let mut workbook = zip::ZipArchive::new(file).unwrap();
    let strings =
        std::io::read_to_string(workbook.by_name("xl/sharedStrings.xml").unwrap()).unwrap();
    assert!(strings.contains("é.acp") && !strings.contains("marks.csv"), "{strings}");
}

fn model_answers() -> Vec<String> {
    let tutorial = std::fs::read_to_string(root().join("sessions/tutorial.md")).unwrap();
    let cells = tutorial.split("```acp expect").skip(1);
    cells.map(|cell| format!("{}\n", cell.lines().nth(1).unwrap())).collect()
}

#[test]
fn the_tutorial_judges_by_meaning() {
    let mut answers = model_answers();
    answers[3] = "Machine = Once . Machine\n".into();
    answers[5] = "1\n2\n".into();
    answers[6] =
        "check Moody ~_tr Moody\ncheck Machine ~ Moody\ncheck (Moody) ~_trace Once^w\n".into();
    answers[8] = "find deadlock in Cafe(Machine)\nfind deadlock in Cafe( Moody )\n".into();
    let ran = piped(folder(&[]).path(), &["tutorial"], &answers.concat());
    ran.ends(
        0,
        &["no coffee so far", "The question is about", "this step is about `~_t", "now try"],
    );
    assert_eq!(ran.out.matches("Well done.").count(), answers.len(), "{}", ran.out);
}

#[test]
fn the_tutorial_says_why_not_and_hints_before_it_answers() {
    let typed = "act coin, tea, coffee\nonce = coin . coin . tea\nOnce = coin . tea\nanswer\n";
    let ran = piped(folder(&[]).path(), &["tutorial"], typed);
    ran.ends(0, &["did you mean `once`", "After [coin]", "Three actions"]);
    assert!(!ran.out.contains("Once = coin . coin . tea"), "{}", ran.out);
    piped(folder(&[]).path(), &["tutorial"], &format!("{typed}answer\n"))
        .ends(0, &["Once = coin . coin . tea"]);
}

#[test]
fn the_tutorial_goes_on_at_any_step_and_survives_a_changed_definition() {
    let home = folder(&[]);
    let answers = model_answers();
    for (index, answer) in answers.iter().enumerate() {
        piped(home.path(), &["tutorial"], answer)
            .ends(0, &[&format!("{}/", index + 1), "Well done."]);
    }
    let detour =
        format!("{}Machine = coin\n{}again\n{}", answers[..6].concat(), answers[6], answers[6]);
    piped(home.path(), &["tutorial"], &detour).ends(0, &["1/", "`again` restores it", "8/"]);
}

#[test]
fn an_exercise_can_be_done_at_the_prompt() {
    let typed = "Linear = a . (d . a . a . Linear)\nsubmit\nlinearize Pair\n\
        Linear = a . X; X = d . Y; Y = a . Linear + a . Z; Z = a . X\nsubmit\n";
    piped(folder(&[]).path(), &["exercise", "6-linear", "--prompt"], typed)
        .ends(0, &["0 of 3 points", "3 of 3 points"]);
    piped(folder(&[]).path(), &["exercise", "1-lift", "--prompt"], "Wanted\n")
        .ends(0, &["unknown name"]);
}

#[test]
fn the_file_that_the_prompt_advises_has_the_proof() {
    let home = folder(&[]);
    let proof = "prove hide({i}, a . (i . (b + c) + b) . i) \
        = hide({i}, a) . hide({i}, i . (b + c) + b) . hide({i}, i) by TI4 \
        = a . hide({i}, i . (b + c) + b) . tau by TI1, TI2 \
        = a . (hide({i}, i) . (hide({i}, b) + hide({i}, c)) + hide({i}, b)) . tau by TI3, TI4 \
        = a . (tau . (b + c) + b) . tau by TI1, TI2 = a . (b + c) by B1, B2";
    let saving = |exercise: &str, typed: &str, file: &str| {
        let typed = format!("{typed}\nsave \"{file}\"\n");
        piped(home.path(), &["exercise", exercise, "--prompt"], &typed).out
    };
    let warning = "this file does not have your proofs";
    let said = saving("6-silent", proof, "answer.md");
    assert!(said.contains("`save \"answer.md\"` keeps it") && !said.contains(warning), "{said}");
    acplab(home.path(), &["exercise", "6-silent", "answer.md"]).ends(0, &["3 of 3 points"]);
    assert!(saving("6-silent", proof, "answer.acp").contains(warning));
    std::fs::write(home.path().join("p.acp"), proof).unwrap();
    std::fs::write(home.path().join("outer.acp"), "load \"p.acp\"").unwrap();
    for typed in ["load \"p.acp\"", "load \"outer.acp\"", "load \"loaded.md\""] {
        assert!(!saving("6-silent", typed, "loaded.md").contains(warning));
        acplab(home.path(), &["exercise", "6-silent", "loaded.md"]).ends(0, &["3 of 3 points"]);
    }
    std::fs::write(home.path().join("bad.acp"), format!("{proof}\n(")).unwrap();
    std::fs::write(home.path().join("inner.md"), "```acp fails\nload \"bad.acp\"\n```\n").unwrap();
    for (typed, points) in [
        ("load \"bad.acp\"", "0 of 3 points"),
        ("load \"inner.md\"", "0 of 3 points"),
        ("load \"p.acp\"; load \"missing.acp\"", "3 of 3 points"),
    ] {
        let said = saving("6-silent", &format!("{typed}\nsubmit"), "broken.md");
        assert!(said.contains(points), "{said}");
    }
    let said = saving("6-linear", "Linear = a", "other.acp");
    assert!(said.contains("`save \"answer.acp\"` keeps it") && !said.contains(warning), "{said}");
}
