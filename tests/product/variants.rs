//! A variant of an exercise for each student, and the drills.

use crate::*;

const COUNTER: &str = "# A counter

Count up to {{N}}, and then do {{End}}.

```acp given
act up, down
let N = pick(2..9)
End = pick({up + down, up . up, down})
```

```acp answers
P
```

```acp reference
let Ups(n) = if n == 1 then up else up . Ups(n - 1)
```

```acp check
# It counts to {{N}}
assert P ~ Ups(N) . End
```

```acp solution
P = (seq i in 1..N: up) . End
```
";

/// Worked out by another program, from the method in the manual. No release may change them.
const HANDED_OUT: [(&str, usize, &str); 8] = [
    ("s1", 4, "down"),
    ("s2", 6, "down"),
    ("11", 8, "up + down"),
    ("12", 3, "down"),
    ("Student É", 2, "down"),
    ("Student A", 7, "up . up"),
    ("1001", 8, "down"),
    ("1002", 5, "down"),
];

fn answer(id: &str) -> String {
    let (_, count, end) = HANDED_OUT.iter().find(|it| it.0 == id).unwrap();
    format!("P = {}({end})\n", "up . ".repeat(*count))
}

fn graded(files: &[(&str, &str)], options: &[&str]) -> (Vec<String>, Ran) {
    let folder = folder(&[&[("e.md", COUNTER)], files].concat());
    let ran = acplab(folder.path(), &[&["grade", "--json", "e.md", "class"], options].concat());
    let rows: Vec<Value> = serde_json::from_str(&ran.ends(0, &[]).out).unwrap();
    let text = |row: &Value, field: &str| row[field].as_str().unwrap().to_string();
    (rows.iter().map(|row| text(row, "variant") + " " + &text(row, "status")).collect(), ran)
}

#[test]
fn an_id_gets_the_same_variant_in_every_release_and_edition() {
    let edited = COUNTER
        .replace("Count up", "Please count up")
        .replace(
            "let N",
            "# it’s the student’s\nlet M = (\n  pick([n for n in 2..9, n != 3]))\nlet N",
        )
        .replace("{up + down, up . up, down}", "{down, up . up, up + down}");
    let folder = folder(&[("e.md", COUNTER), ("renamed.md", &edited)]);
    for (id, count, end) in HANDED_OUT {
        let loud = format!(" {} ", id.to_uppercase().replace('É', "E\u{301}"));
        for (file, id) in [("e.md", id), ("renamed.md", &loud)] {
            let task = acplab(folder.path(), &["exercise", file, "--student", id]);
            let shown = format!("to {count}, and then do `{end}`.");
            task.ends(0, &[&shown, &format!("End = {end}\n"), &format!("It counts to {count}")]);
            assert!(!task.out.contains("pick") && !task.out.contains("Ups"));
        }
    }
}

#[test]
fn an_attempt_needs_an_id_and_is_marked_by_that_variant() {
    let stated = answer("s1") + "# student: S1\n";
    let folder = folder(&[("e.md", COUNTER), ("a.acp", &answer("s1")), ("b.acp", &stated)]);
    let run =
        |arguments: &[&str]| acplab(folder.path(), &[&["exercise", "e.md"], arguments].concat());
    run(&[]).ends(0, &["only an example", "--student ID"]);
    run(&["a.acp"]).ends(2, &["--student ID"]);
    run(&["a.acp", "--student", "s1"]).ends(0, &["the id `s1`", "1 of 1"]);
    run(&["a.acp", "--student", "s2"]).ends(1, &["It counts to 6"]);
    run(&["b.acp"]).ends(0, &[]);
    acplab(folder.path(), &["grade", "e.md", "a.acp"]).ends(2, &["--by-student"]);
    acplab(folder.path(), &["render", "e.md"]).ends(0, &[]);
    assert!(read(&folder, "e.html").contains("only an example"));
}

#[test]
fn each_student_is_marked_by_their_own_and_a_copy_fails() {
    let [first, second] = [
        "class/Student A_11_assignsubmission_file/a.acp",
        "class/Student B_12_assignsubmission_file/a.acp",
    ];
    let copied = answer("11");
    assert_eq!(
        graded(&[(first, &copied), (second, &copied)], &["--by-student"]).0,
        ["11 passed", "12 failed"]
    );
    let folders =
        [("class/Student A/a.acp", &*answer("Student A")), ("class/s2/a.acp", &answer("s2"))];
    assert_eq!(graded(&folders, &["--by-student"]).0, ["student a passed", "s2 passed"]);

    let (own, other) = (answer("1001") + "# student: 1001", answer("1002"));
    let sheet = "Identifier,Full name,ID number,Status,Grade,Maximum Grade,Grade can be changed\n\
        Participant 11,Student A,1001,Submitted,,1.00,Yes\nParticipant 12,Student B,1002,Submitted,,1.00,Yes\n";
    let files = [(first, &*own), (second, &other), ("g.csv", sheet)];
    let (rows, ran) = graded(&files, &["--by-student"]);
    assert_eq!(rows, ["11 undecided", "12 failed"]);
    ran.ends(0, &["are for another id", "--variant-by"]);
    assert_eq!(graded(&files, &["--variant-by", "stated"]).0, ["1001 passed", " undecided"]);
    let unsure = folder(&[&[("e.md", COUNTER)], &files[..]].concat());
    acplab(unsure.path(), &["grade", "e.md", "class", "--gradebook", "g.csv"])
        .ends(2, &["--variant-by"]);
    assert_eq!(read(&unsure, "g.csv"), sheet);
    let page = format!("<html><body><p>{}</p><p># student: 1002</p></body></html>", answer("1002"));
    assert_eq!(graded(&[("class/a.html", &page)], &["--variant-by", "stated"]).0, ["1002 passed"]);
    let by_column = ["--gradebook", "g.csv", "--variant-by", "ID number"];
    assert_eq!(graded(&files, &by_column).0, ["1001 passed", "1002 passed"]);
}

#[test]
fn a_variant_whose_solution_fails_is_named_and_costs_nobody_points() {
    let flawed = COUNTER.replace("P = (seq", "P = if N == 7 then down else (seq");
    let folder =
        folder(&[("e.md", COUNTER), ("flawed.md", &flawed), ("class/Student A/a.acp", "P = up")]);
    acplab(folder.path(), &["test", "e.md"]).ends(0, &["tried in 24 variants"]);
    acplab(folder.path(), &["test", "flawed.md"]).ends(1, &["`--student 5`", "let N = 7"]);
    let ran = acplab(folder.path(), &["grade", "flawed.md", "class", "--by-student"]);
    ran.ends(0, &["own solution does not pass", "Student A,undecided"]);
}

#[test]
fn a_slip_of_the_teacher_s_is_placed() {
    for (old, new, fragments) in [
        ("pick(2..9)", "pick(9..2)", ["nothing to pick from", "e.md:7"]),
        ("pick(2..9)", "pick(2, 9)", ["one set or sequence", "e.md:7"]),
        ("let N =", "let N = 1; let f(n) = pick(0..n); let M =", ["sees no parameter", "e.md:7"]),
        ("let N = pick(2..9)", "formula N = pick({<up>true})", ["expected", "e.md:7"]),
        ("{{End}}", "{{Ups}}", ["`Ups` is no given value", "line 3"]),
    ] {
        let folder = folder(&[("e.md", &COUNTER.replace(old, new))]);
        acplab(folder.path(), &["exercise", "e.md", "--student", "s1"]).ends(2, &fragments);
    }
}

#[test]
fn the_teacher_s_own_pick_and_braces_stay_as_they_are() {
    for (given, shown) in [
        ("G = pick({1, 2}) . a\nact pick", "pick({1, 2})"),
        ("let pick(s) = a\nG = pick({1, 2})", "pick({1, 2})"),
        ("load \"own.acp\"\nG = pick({1, 2})", "pick({1, 2})"),
        ("lts G { init pick(0); pick(0) --a--> pick(1) }", "pick(0)"),
    ] {
        let exercise = format!(
            "Block {{{{a}}}} in {{{{n}}}}, $x^{{{{n}}}}$.\n```acp given\nact a; let n = 3\n{given}\n```\n```acp answers\nP\n```\n```acp check\nassert P ~ G\n```\n"
        );
        let folder = folder(&[("e.md", &exercise), ("own.acp", "act pick"), ("a.acp", "P = G")]);
        acplab(folder.path(), &["exercise", "e.md"])
            .ends(0, &["Block {{a}} in 3, $x^{{n}}$.", shown]);
        acplab(folder.path(), &["exercise", "e.md", "a.acp"]).ends(0, &["1 of 1"]);
    }
}

#[test]
fn a_placeholder_keeps_a_table_and_a_formula_whole() {
    let task = "| {{Both}} | 2 |\n|---|---|\n\n$a^{{M}}$\n\nCount up";
    let text =
        COUNTER.replace("Count up", task).replace("let N", "let M = 13; Both = up || down\nlet N");
    let ran = acplab(folder(&[("e.md", &text)]).path(), &["exercise", "e.md"]);
    ran.ends(0, &["| `up \\|\\| down` | 2 |", "$a^{13}$"]);
}

#[test]
fn a_placeholder_and_a_solution_use_their_own_pick() {
    let exercise = "Count to {{N}}.\n```acp given\nact a; let pick(s) = 100; let N = pick({1, 2})\n```\n```acp check\nassert true\n```\n";
    let solved = "```acp given\nact a\n```\n```acp answers\nP\n```\n```acp check\nassert P ~ a\n```\n```acp solution\nact b; pick(n) = a\nP = pick(1)\n```\n";
    let folder = folder(&[("e.md", exercise), ("solved.md", solved)]);
    acplab(folder.path(), &["exercise", "e.md", "--student", "s1"])
        .ends(0, &["Count to 100.", "the same for all"]);
    acplab(folder.path(), &["test", "solved.md"]).ends(0, &[]);
}

/// The drills' own solutions draw on their reference; these come from the task alone.
#[test]
fn the_drills_differ_each_time_and_can_be_solved_from_what_they_show() {
    let folder = folder(&[]);
    let mut verdicts = Vec::new();
    for drill in ["drill-bisimilar", "drill-formula", "drill-proof"] {
        let given = |number: usize| {
            let task =
                acplab(folder.path(), &["exercise", drill, "--student", &number.to_string()]);
            Vec::from_iter(task.out.lines().filter(|it| it.starts_with("    "))).join("\n")
        };
        let tasks = Vec::from_iter((1..=12).map(given));
        assert!(std::collections::BTreeSet::from_iter(&tasks).len() >= 11);
        for (number, given) in (1..).zip(&tasks) {
            let session = &mut session(given);
            let mut telling = |other: &str| {
                let reply = succeeds(session, &format!("check P ~ {other}"));
                let formula = reply["formula"].as_str()?;
                let holds =
                    succeeds(session, &format!("check P |= {formula}"))["verdict"] == "true";
                Some(format!("{}({formula})", if holds { "" } else { "not " }))
            };
            let answer = match drill {
                "drill-formula" => format!(
                    "formula Tell = {} and {}",
                    telling("Q").unwrap(),
                    telling("R").unwrap()
                ),
                "drill-bisimilar" => {
                    let formula = telling("Q");
                    verdicts.push(formula.is_some());
                    let Some(formula) = formula else { continue };
                    format!("let Same = false; formula Tell = {formula}")
                }
                _ => {
                    succeeds(session, "assert Left ~_rb Right");
                    continue;
                }
            };
            std::fs::write(folder.path().join("a.acp"), answer).unwrap();
            acplab(folder.path(), &["exercise", drill, "a.acp", "--student", &number.to_string()])
                .ends(0, &[]);
        }
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}
