//! Marks and feedback in the forms that Moodle and Canvas take.
//!
//! In a sheet, `<old|new>` is a cell before and after grading. All else must stay as it is.

use crate::course::archive;
use crate::*;

/// `FULL` earns 3 points, `PART` 1, and `ENDLESS` 1 with 2 undecided.
const EXERCISE: &str = "# Two steps\n```acp given\nact a, b\n```\n```acp answers\nP, Q\n```\n\
    ```acp check\nassert P ~ a\n```\n```acp check points=2\nassert states(Q) == 2\n```\n";
const FULL: &str = "P = a\nQ = b . delta\n";
const PART: &str = "P = a\nQ = b . b . b\n";
const ENDLESS: &str = "P = a\nX(n) = b . X(n + 1)\nQ = X(0)\n";

const MOODLE: &str = "\u{feff}Identifier,\"Full name\",Status,Grade,\"Maximum grade\",\
    \"Grade can be changed\",\"Online text\",\"Last modified (grade)\",\"Feedback comments\"\n";
const CANVAS: &str = "Student,ID,SIS Login ID,Section,Sheet 1 (500),Current Score\n\
    \x20   Points Possible,,,,3.00,(read only)\n";
const A: &str = "Student A_11_assignsubmission_file/a.acp";
const B: &str = "Student B_12_assignsubmission_file/a.acp";

type Files<'a> = [(&'a str, &'a str)];

fn class(files: &Files) -> TempDir {
    let folder = folder(&[("sheet-2.md", EXERCISE)]);
    let files = Vec::from_iter(files.iter().map(|(name, text)| (*name, text.as_bytes())));
    std::fs::write(folder.path().join("class.zip"), archive(&files)).unwrap();
    folder
}

fn grade(folder: &TempDir, options: &[&str]) -> Ran {
    acplab(folder.path(), &[&["grade", "sheet-2.md", "class.zip"], options].concat())
}

fn before_and_after(sheet: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let pieces = sheet.split(['<', '>']);
        pieces.map(|it| it.split('|').nth(side).unwrap_or(it)).collect()
    })
}

#[track_caller]
fn fills_encoded(files: &Files, sheet: &str, options: &[&str], encode: fn(&str) -> Vec<u8>) -> Ran {
    let folder = class(files);
    let [before, after] = before_and_after(sheet).map(|text| encode(&text));
    std::fs::write(folder.path().join("g.csv"), &before).unwrap();
    let ran = grade(&folder, &[&["--gradebook", "g.csv"], options].concat());
    let [filled, backup] = ["g.csv", "g.csv.1.bak"].map(|it| std::fs::read(folder.path().join(it)));
    let [filled, expected] = [&filled.unwrap(), &after].map(|it| it.escape_ascii().to_string());
    assert_eq!(filled, expected, "{}", ran.err);
    assert_eq!(backup.ok(), (before != after).then_some(before));
    ran
}

#[track_caller]
fn fills(files: &Files, sheet: &str, options: &[&str]) -> Ran {
    fills_encoded(files, sheet, options, |text| text.into())
}

#[test]
fn moodle_s_worksheet_gets_the_marks_and_nothing_else() {
    let sheet = format!(
        "{MOODLE}\"Participant 12\",\"Student A\",Submitted,<|33.33>,100.00,Yes,\"P = a,\n\"\"b\"\"\",-,\r\n\n\
         \"Participant 111\",\"Student C\",\"No submission\",,100.00,Yes,,-,\" Well, no \"\n\
         \"Participant 11\",\"Student A\",Submitted,\"<|100>\",100.00,Yes,,-,"
    );
    let files = [
        (A, FULL),
        ("Student A_12_assignsubmission_file/a.acp", PART),
        ("Student C_13_assignsubmission_file/a.acp", FULL),
    ];
    fills(&files, &sheet, &[]).ends(
        0,
        &[
            "2 marks written under `Grade`. Points out of 3 are scaled to its maximum of 100.",
            "not found in the gradebook: `Student C_13`\n",
            "not found in the download: `Student C 111`\n",
            "Student A_12,failed,1,3",
        ],
    );
}

#[test]
fn all_who_are_missing_are_named() {
    let rows = (100..400).map(|id| format!("Participant {id},Student X,None,,3,Yes,,-,\n"));
    let sheet =
        format!("{MOODLE}Participant 11,Student A,In,<|3>,3,Yes,,-,\n") + &String::from_iter(rows);
    assert_eq!(fills(&[(A, FULL)], &sheet, &[]).err.matches("`Student X").count(), 300);
}

#[test]
fn a_worksheet_is_read_in_any_language_and_as_excel_saves_it() {
    let files = [(A, PART), (B, FULL)];
    let german = "ID,Vollständiger Name,Telefon,Raum,Status,Bewertung,Bestwertung,Änderbar,Geändert\r\n\
        Teilnehmer/in11,Student A,,7,Abgegeben - 2 Stunden zu spät,<|\"3,33\">,\"10,00\",Ja,-\r\n\
        Teilnehmer/in12,Student B,,7,Abgegeben,,\"10,00\",Nein,-\r\n";
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for encode in encodings {
        fills_encoded(&files, german, &[], encode)
            .ends(0, &["Late: `Student A_11`.", "cannot be changed: `Student B 12` (earned 10)"]);
    }
    // In English, Moodle reads no decimal comma.
    let resaved =
        MOODLE.replace(',', ";") + "Participant 11;Student A;In;<|3.33>;10,00;Yes;;-;\n;;;;;;;;\n";
    fills(&files, &resaved, &[]).ends(0, &[]);
}

#[test]
fn a_group_s_number_is_no_student_s() {
    let files = [
        ("Group A_12_assignsubmission_file/a.acp", FULL),
        ("Default group_assignsubmission_file/a.acp", PART),
    ];
    let rows = "Participant 11,In,Group A,<|3>,3,Yes\nParticipant 12,None,Group B,,3,Yes\n\
        Participant 13,In,Group A,<|3>,3,Yes\nParticipant 14,In,Default group,<|1>,3,Yes\n";
    for headings in ["Identifier,Status,Group,Grade,Maximum grade,Open", "a,b,c,d,e,f"] {
        fills(&files, &format!("{headings}\n{rows}"), &[]).ends(0, &[]);
    }
    let copies = [("Group A-Participant_13_assignsubmission_file_/a.acp", PART)];
    let headings = "Identifier,Status,Group,Grade,Maximum grade,Open\n";
    let rows = "Participant 11,In,Group A,,3,Yes\nParticipant 13,In,Group A,<|1>,3,Yes\n";
    fills(&copies, &format!("{headings}{rows}"), &[]).ends(0, &[]);
    let rows = "Participant 11,In,Group A,,3,Yes\nParticipant 13,In,group: A,,3,Yes\n";
    fills(&files, &format!("{headings}{rows}"), &[]).ends(2, &["several groups"]);
    fills(&files, &format!("{MOODLE}Participant 12,Student A,In,,3,Yes,,-,\n"), &[])
        .ends(2, &["that is the number of `Student A`", "no submission has a row"]);
}

#[test]
fn blind_marking_goes_by_number_and_anonymous_grading_by_nothing() {
    let files = [("Participant_11_assignsubmission_file/a.acp", FULL)];
    let blind =
        "Identifier,Status,Grade,Maximum grade\nParticipant 11,In,<|3>,3\nParticipant 12,No,,3\n";
    fills(&files, blind, &[]).ends(0, &["download: `Participant 12`"]);
    fills(&files, &format!("{MOODLE}Participant 11,Student A,In,<|3>,3,Yes,,-,\n"), &[])
        .ends(0, &[]);
    let without_names = MOODLE.replace("Full name", "Email address")
        + "Participant 11,a@example.org,In,<|3>,3,Yes,,-,\n";
    fills(&[(A, FULL)], &without_names, &[]).ends(0, &[]);
    let sheet = format!("{CANVAS}\"A, Student\",12345,a,S,,\n\"B, Student\",11,b,S,,\n");
    fills(&[("anon_12345_501_a.acp", FULL)], &sheet, &[]).ends(2, &["anonymous"]);
    fills(&[(A, FULL)], &sheet, &[]).ends(2, &["no submission has a row"]);
}

#[test]
fn canvas_s_column_is_chosen_only_if_it_is_certain() {
    let files = [("astudent_101_501_a.acp", PART), ("group1_102_502_a.acp", FULL)];
    let sheet = |title: &str, [first, second]: [&str; 2]| {
        format!(
            "LastName;FirstName;ID;SIS Login ID;Section;Notes;Quiz (500);{title} (501);Final Score (2025)\n\
             ;;;;;;;Manual Posting;\n    Points Possible;;;;;;3,00;1.000,00;(nur lesen)\n\
             A;Student;101;102;S;x;{first};{second};0,00\n"
        )
    };
    for title in ["Two Steps", "Sheet 2"] {
        fills(&files, &sheet(title, ["", "<|333,33>"]), &[])
            .ends(0, &[&format!("`{title} (501)`")]);
    }
    for name in ["quiz", "500", "Quiz (500)"] {
        fills(&files, &sheet("Sheet 2", ["<|1>", ""]), &["--column", name]).ends(0, &[]);
    }
    let doubts: [(&str, &[&str]); 3] = [
        ("Sheet 21", &[]),
        ("Quiz", &["--column", "Quiz"]),
        ("Sheet 2", &["--column", "Final Score"]),
    ];
    for (title, options) in doubts {
        let listed = format!("it has `Quiz (500)`, `{title} (501)`\n");
        assert_eq!(fills(&files, &sheet(title, ["", ""]), options).ends(2, &[&listed]).out, "");
    }
    let unbounded = CANVAS.replace("3.00", "0.00") + "\"B, Student\",102.0,b,S,<|3>,\n";
    fills(&files, &unbounded, &[]).ends(0, &["not scaled"]);
}

#[test]
fn a_mark_that_is_there_or_in_doubt_is_left_to_the_teacher() {
    let files = [
        ("a_101_501_a.acp", FULL),
        ("b_102_502_a.acp", FULL),
        ("c_103_503_a.acp", FULL),
        ("d_104_504_a.acp", ENDLESS),
        ("e_105_505_a.pdf", "%PDF-"),
    ];
    let sheet = |first: &str| {
        format!(
            "{CANVAS}A,101,a,S,{first},\nB,102,b,S,3.00,\nC,103,c,S,EX,\nD,104,d,S,,\nE,105,e,S,<|0>,\n"
        )
    };
    let told = ["`C 103` (has EX", "undecided: `D 104` (1 to 3)", "yourself: `E 105`"];
    fills(&files, &sheet("2.50"), &["--seconds", "1"])
        .ends(0, &told)
        .ends(0, &["`--replace-marks`: `A 101` (has 2.50, earned 3)\n"]);
    fills(&files, &sheet("<2.50|3>"), &["--seconds", "1", "--replace-marks"])
        .ends(0, &told)
        .ends(0, &["replaced: `A 101` (had 2.50, earned 3)\n"]);
}

#[test]
fn a_name_counts_only_without_a_number_and_if_it_is_unique() {
    let files = [
        ("student_a.acp", FULL),
        ("Student B.acp", FULL),
        ("Student C.acp", FULL),
        ("C Student.acp", PART),
        ("Student D/", ""),
    ];
    let rows = "\"A, Student\",101,a,S,<|3>,\n\"B, Student\",102,b,S,,\n\"B, Student\",103,b2,S,,\n\
        \"C, Student\",104,c,S,,\n\"D, Student\",105,d,S,,\n";
    fills(&files, &format!("{CANVAS}{rows}"), &[]).ends(
        0,
        &["`student_a` as `A, Student 101`", "`Student B` (several rows", "`Student C` (another"],
    );
}

#[test]
fn a_wrong_file_stops_the_run_before_grading() {
    let row = "Participant 11,Student A,In,,3,Yes,,-,\n";
    let cases = [
        (String::new(), "is empty"),
        ("PK\x03\x04".into(), "workbook"),
        (
            "First name,Last name,Email address,Sheet 2 (Real)\nStudent,A,a,-\n".into(),
            "no gradebook",
        ),
        (MOODLE.replace("Maximum grade", "Scale") + &row.replace('3', "\"Fail\nPass\""), "scale"),
        (format!("{MOODLE}{row}{row}"), "line 3: an earlier row has the number `11`"),
        (format!("{MOODLE}{}", row.replace("Student A", "A, Student")), "line 2: this row has 10"),
        (format!("{MOODLE}{row}{}", row.replace("In", "\"In")), "line 3: a `\"` is missing"),
        (format!("{MOODLE}{row}Participant 12,B,In,,4,Yes,,-,\n"), "line 3: the maximum is `4`"),
        (format!("{CANVAS}A,101,a\n"), "line 3: this row has 3 cells"),
        (format!("Sheet 2,,,,,,,,\n{MOODLE}{row}"), "must be in the first row"),
        (
            "Student,ID,Section,Quiz (1),Sheet 2 (2)\nPoints Possible,,,3,#REF!\n".into(),
            "line 2: `Sheet 2 (2)` has `#REF!`",
        ),
    ];
    for (sheet, why) in cases {
        assert_eq!(fills(&[(A, FULL)], &sheet, &[]).ends(2, &[why]).out, "");
    }
    let sheet = format!("{MOODLE}{row}");
    fills(&[(A, FULL)], &sheet, &["-o", "./g.csv"]).ends(2, &["is named for two outputs"]);
    fills(&[(A, FULL)], &sheet, &["--column", "Status"]).ends(2, &["from `Grade`"]);
}

#[test]
fn the_uploads_may_lie_among_the_submissions() {
    let sheet = format!("{MOODLE}Participant 11,Student A,In,,3,Yes,\"\nP = a\n\",-,\n");
    let folder = folder(&[("e.md", EXERCISE), (&format!("in/{A}"), FULL), ("in/g.txt", &sheet)]);
    for written in ["1 mark written", "0 marks written"] {
        let arguments =
            ["grade", "e.md", "in", "--gradebook", "in/g.txt", "--feedback", "in/f.zip"];
        acplab(folder.path(), &arguments).ends(0, &["Layout: Moodle, 1 student.\n", written]);
    }
    assert!(!folder.path().join("in/f.zip.1.bak").exists());
}

fn feedback(files: &Files) -> (Ran, Vec<(String, String)>) {
    let folder = class(files);
    let ran = grade(&folder, &["--feedback", "f.zip"]);
    let file = std::fs::File::open(folder.path().join("f.zip")).unwrap();
    let mut zip = zip::ZipArchive::new(file).unwrap();
    let entries = (0..zip.len()).map(|index| {
        let entry = zip.by_index(index).unwrap();
        (
            String::from_utf8(entry.name_raw().into()).unwrap(),
            std::io::read_to_string(entry).unwrap(),
        )
    });
    (ran, entries.collect())
}

#[test]
fn moodle_finds_the_owner_of_each_file_of_feedback() {
    let (ran, entries) = feedback(&[
        ("Default group_assignsubmission_file/a.acp", FULL),
        ("Student_12_É (x)_11_assignsubmission_file/a.acp", FULL),
        ("~Student B_12_assignsubmission_onlinetext_/a.html", PART),
    ]);
    ran.ends(0, &["Moodle will skip their feedback: `Default group`"]);
    // Moodle skips hidden files, and cuts a name at its first four underscores.
    let shown = entries.iter().filter(|(name, _)| !name.starts_with(['.', '~']));
    let taken = shown.filter_map(|(name, text)| match Vec::from_iter(name.splitn(5, '_'))[..] {
        [_, id, "assignsubmission", "file", "feedback.txt"] => Some((id, text.lines().last()?)),
        _ => None,
    });
    assert_eq!(Vec::from_iter(taken), [("11", "3 of 3 points"), ("12", "1 of 3 points")]);
    assert_eq!(feedback(&[("a_LATE_101_501_a.acp", FULL)]).1[0].0, "a_101.txt");
}

#[test]
fn lateness_is_shown_only_if_there_is_any() {
    let ends = |ran: Ran| {
        let rows = csv::Reader::from_reader(ran.out.as_bytes()).into_records().flatten();
        Vec::from_iter(rows.map(|row| format!("{} {}", &row[2], &row[row.len() - 1])))
    };
    let by_student = |files: &Files| grade(&class(files), &["--by-student"]);
    let canvas = by_student(&[("a_LATE_101_501_a.acp", FULL), ("b_102_502_a.acp", FULL)]);
    canvas.ends(0, &["Late: `a_101`.", ",student,id,late\n"]);
    assert_eq!(ends(canvas), ["3 true", "3 false"]);
    assert_eq!(
        ends(by_student(&[("Submissions/F_G_a_311/Late Submission - a.acp", FULL)])),
        ["3 true"]
    );
    assert_eq!(ends(by_student(&[(A, FULL)])), ["3 11"]);
    let sheet = format!(
        "{MOODLE}Participant 11,Student A,Submitted for grading - 5 mins 2 secs late -  - ,<|3>,3,Yes,,-,\n\
         Participant 12,Student B,Submitted for grading -  - ,<|3>,3,Yes,Sorry - 1 day late,-,\n"
    );
    assert_eq!(ends(fills(&[(A, FULL), (B, FULL)], &sheet, &[])), ["3 true", "3 false"]);
}

#[test]
fn the_file_of_marks_is_named_on_standard_error() {
    let folder = folder(&[("e.md", EXERCISE), ("in/a.acp", FULL)]);
    for name in ["marks.csv", "marks.xlsx"] {
        let run = acplab(folder.path(), &["grade", "e.md", "in", "-o", name]);
        assert_eq!(run.out, "");
        run.ends(0, &[&format!("Wrote {name}\n")]);
    }
}
