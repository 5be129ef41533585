//! Whose each file of a download is.

use crate::course::{ROOT, archive};
use crate::*;

/// Of `4-root`, for which `ROOT` earns 2 points, as do the two halves together.
const WRONG: &str = "P = a\nQ = b\nR = b\n";
const HALF: &str = "P = tau . a\n";
const OTHER_HALF: &str = "Q = a\nR = b\n";

type Files<'a> = [(&'a str, &'a str)];

fn grade(folder: &TempDir, arguments: &[&str]) -> Ran {
    let fixed = ["grade", "4-root", "--by-student", "--format", "json"];
    acplab(folder.path(), &[&fixed, arguments].concat())
}

fn zipped(files: &Files) -> Vec<u8> {
    archive(&Vec::from_iter(files.iter().map(|(name, text)| (*name, text.as_bytes()))))
}

fn grade_archive(bytes: &[u8], options: &[&str]) -> Ran {
    let folder = folder(&[]);
    std::fs::write(folder.path().join("class.zip"), bytes).unwrap();
    grade(&folder, &[&["class.zip"], options].concat())
}

fn download(files: &Files) -> Ran {
    grade_archive(&zipped(files), &[])
}

impl Ran {
    /// The rows are `title=points`, and standard error has this line.
    #[track_caller]
    fn has_rows(&self, told: &str, expected: &[&str]) -> &Ran {
        let rows: Vec<Value> = serde_json::from_str(&self.ends(0, &[]).out).unwrap();
        let summary =
            |row: &Value| format!("{}={}", row["submission"].as_str().unwrap(), row["points"]);
        assert_eq!(Vec::from_iter(rows.iter().map(summary)), expected, "{}", self.err);
        assert!(self.err.contains(told), "{}", self.err);
        self
    }
}

#[test]
fn moodle_in_folders_or_flat_and_in_any_wrapper() {
    download(&[
        ("PT_2025_26_hw1/Student A_11_assignsubmission_file/sheet_2_1_a.acp", HALF),
        ("PT_2025_26_hw1/Student A_11_assignsubmission_onlinetext/x.html", "<p>Q = a<p>R = b</p>"),
        ("PT_2025_26_hw1/Student A_12_assignsubmission_file_lee_101_501_a.acp", WRONG),
        ("PT_2025_26_hw1/Default group_assignsubmission_file/a.acp", ROOT),
        ("PT_2025_26_hw1/grades.xlsx", "PK"),
        ("__MACOSX/PT_2025_26_hw1/._x", ""),
    ])
    .has_rows(
        "Layout: Moodle, 3 students. Not read: `grades.xlsx`.",
        &["Default group=2", "Student A_11=2", "Student A_12=0"],
    );
    let own = archive(&[("work/a.acp", ROOT.as_bytes())]);
    let class = archive(&[("Participant_7_assignsubmission_file/all.zip", &own)]);
    grade_archive(&archive(&[("pt_101_501_hw.zip", &class)]), &[])
        .has_rows("Moodle, 1 student.", &["Participant_7=2"]);
}

#[test]
fn canvas_with_late_anonymous_and_group_work() {
    let link = "<html><head><meta http-equiv=\"Refresh\" content=\"0; url=https://example.org/a\">";
    download(&[
        ("studenta_101_999_z.acp", WRONG),
        ("studenta_101_1000_a-1.acp", ROOT),
        ("studentb_LATE_102_502_2_1_a.acp", ROOT),
        ("group_1_103_503_a.acp", ROOT),
        ("group_2_104_504_a.acp", WRONG),
        ("studentc_105_link.html", link),
        ("student_d106_question_70_505_a.acp", ROOT),
    ])
    .has_rows(
        "Canvas, 6 students",
        &[
            "group_1_103=2",
            "group_2_104=0",
            "student_d_106=2",
            "studenta_101=2",
            "studentb_102=2",
            "studentc_105=0",
        ],
    )
    .ends(0, &["links are not followed: https://example.org/a"]);
    download(&[
        ("anon_Ab3dE_501_one.acp", HALF),
        ("anon_Ab3dE_502_two.acp", OTHER_HALF),
        ("LATE_anon_00471_503_one.acp", WRONG),
    ])
    .has_rows("Canvas, 2 students", &["anon_00471=0", "anon_Ab3dE=2"]);
    download(&[("studenta_101_501_p.acp", HALF), ("studenta_101_502_q.acp", OTHER_HALF)])
        .has_rows("Canvas, 1 student", &["studenta_101=2"]);
}

#[test]
fn blackboard_counts_the_latest_attempt_and_the_text_in_its_receipt() {
    let receipt = |student: &str, typed: &str| {
        format!(
            "Name: {student}\nAssignment: Sheet_2\n\nSubmission Field:\n{typed}\n\n\
             Comments:\nR = a was my first idea\n\nFiles:\n\tOriginal filename: a.acp\n"
        )
    };
    let ran = download(&[
        ("Sheet_2_user_a_attempt_2025-10-03-11-59-02.txt", &receipt("Student A (user_a)", "None.")),
        ("Sheet_2_user_a_attempt_2025-10-03-11-59-02_a.acp", ROOT),
        ("Sheet_2_user_a_attempt_2025-09-30-23-00-00_z.acp", WRONG),
        ("Sheet_2_b_attempt_2025-10-01-10-00-00_a.acp", ROOT),
        ("Sheet_2_b_attempt_2025-10-02-10-00-00_a.acp", HALF),
        (
            "Sheet_2_c_attempt_2025-10-01-10-00-00.txt",
            &receipt("Student C (c)", "<p>P = tau . a</p>"),
        ),
        ("Sheet_2_c_attempt_2025-10-01-10-00-00_notes.txt", OTHER_HALF),
    ]);
    ran.has_rows("Blackboard, 3 students. 2 made", &["Student A_user_a=2", "Student C_c=2", "b=0"])
        .ends(0, &["Of 2 attempts, only the latest counts: that of 2025-10-03-11-59-02."]);
    assert!(!ran.out.contains("left out"), "{}", ran.out);
    download(&[
        ("Blad_2_1000001_poging_2025-10-03-11-59-02_a.acp", ROOT),
        ("Blad_2_1000002_poging_2025-10-03-11-59-02_a.acp", WRONG),
    ])
    .has_rows("Blackboard, 2 students", &["1000001=2", "1000002=0"]);
}

#[test]
fn brightspace_orders_attempts_by_time() {
    let earlier_and_later = [
        ("Sep 30, 2025 1159 PM", "Oct 1, 2025 1205 AM"),
        ("Oct 3, 2025 926 AM", "Oct 3, 2025 1005 AM"),
        ("Oct 3, 2025 1230 PM", "Oct 3, 2025 105 PM"),
        ("Dec 31, 2025 2026", "Jan 2, 2026 0800"),
        ("9 mei 2025 2300", "10 juni 2025 100"),
        ("2025-10-03 9_05 PM", "2025-10-03 10_00 PM"),
    ];
    let mut names = Vec::new();
    for ((earlier, later), id) in earlier_and_later.into_iter().zip(1..) {
        names.push((format!("{id}-500 - Student A - {earlier}/z.acp"), WRONG));
        names.push((format!("{id}-500 - Student A - {later} - a - b.acp"), ROOT));
    }
    let mut files = Vec::from_iter(names.iter().map(|(name, text)| (name.as_str(), *text)));
    files.extend([
        ("7-500 - Group 1 - Student B - Oct 1, 2025 900 AM/a.acp", ROOT),
        ("7-500 - Group 1 - Student C - Oct 2, 2025 900 AM/a.acp", HALF),
        ("index.html", "<html>"),
    ]);
    let rows = Vec::from_iter((1..=6).map(|id| format!("Student A_{id}=2")));
    let expected =
        Vec::from_iter(["Group 1_7=0"].into_iter().chain(rows.iter().map(String::as_str)));
    download(&files).has_rows("Brightspace, 7 students", &expected);
    download(&[
        ("1-500 - Student A - 03-04-2025 900/a.acp", ROOT),
        ("1-500 - Student A - 04-03-2025 900/a.acp", ROOT),
    ])
    .ends(2, &["which attempt of Student A is the latest", "03-04-2025"]);
}

#[test]
fn ilias_with_its_table_teams_and_late_files() {
    download(&[
        ("Process_Theory_Sheet_2/Abgaben/Family_A_usera_311/Late Submission - a.acp", ROOT),
        ("Process_Theory_Sheet_2/Abgaben/Family_A_usera_311/a.acp", WRONG),
        ("Process_Theory_Sheet_2/Abgaben/Family_B_userb_312/a.acp", ROOT),
        ("Process_Theory_Sheet_2/Abgaben/Family_B_userb_312/a (2).acp", WRONG),
        ("Process_Theory_Sheet_2/Feedback_files/review.txt", "Good"),
        ("Process_Theory_Sheet_2/Sheet_2.xlsx", "PK"),
    ])
    .has_rows("ILIAS, 2 students", &["Family_A_usera_311=2", "Family_B_userb_312=0"]);
    download(&[
        ("HW/Submissions/Team 5/Family_A_usera_311/p.acp", HALF),
        ("HW/Submissions/Team 5/Family_B_userb_312/q.acp", OTHER_HALF),
    ])
    .has_rows("ILIAS, 1 student", &["Team 5=2"]);
}

#[test]
fn a_student_s_own_names_are_no_platform_s() {
    let names = [
        "sheet_2_1_answer.acp",
        "sheet_2_text.html",
        "lee_12345_67890_a.acp",
        "Student A_11_assignsubmission_file_a.acp",
        "hw_me_attempt_2025-10-03-11-59-02_a.acp",
        "my_answer_v_2/a.acp",
    ];
    for name in names {
        let [first, second] = ["a", "b"].map(|student| format!("PT_hw_1_2025/{student}/{name}"));
        download(&[(&first, ROOT), (&second, WRONG)])
            .has_rows("Layout: plain folders and files, 2 students.", &["a=2", "b=0"]);
    }
    download(&[("a_2_1_x.acp", ROOT), ("b_2_1_x.acp", WRONG)])
        .has_rows("plain", &["a_2_1_x=2", "b_2_1_x=0"]);
    download(&[
        ("Student A_11_assignsubmission_file/a.acp", ROOT),
        ("sheet_2_1_answer.acp", WRONG),
    ])
    .has_rows("not named by the platform", &["Student A_11=2", "sheet_2_1_answer=0"]);
}

#[test]
fn the_class_is_found_in_its_wrapper() {
    let both = ["a=2", "b=0"];
    download(&[("class/a.acp", ROOT), ("class/b.acp", WRONG)]).has_rows("2 students", &both);
    download(&[("hw/in/a/x.acp", ROOT), ("hw/in/b/x.acp", WRONG), ("hw/list.xlsx", "PK")])
        .has_rows("Not read: `list.xlsx`", &both);
    download(&[("in/a/x.acp", ROOT), ("in/b/x.acp", WRONG), ("task.pdf", "%PDF-")])
        .has_rows("3 students", &["a=2", "b=0", "task=0"]);
    download(&[("a/p.acp", HALF), ("a/q.acp", OTHER_HALF)]).has_rows("1 student", &["a=2"]);
    download(&[("a/v2/x.acp", WRONG), ("a/v10/x.acp", ROOT), ("b.acp", WRONG)])
        .has_rows("is graded as one student", &both);
    download(&[
        ("PT_hw_group_1/a/x", ROOT),
        ("PT_hw_group_1/b/x", WRONG),
        ("PT_hw_group_2/c/x", ROOT),
    ])
    .ends(0, &["PT_hw_group_1` holds several answers"]);
    download(&[("1/a.acp", WRONG), ("1/b.acp", ROOT), ("2/c.acp", WRONG), ("2/d.acp", WRONG)])
        .has_rows("is graded as one student", &["1=2", "2=0"]);
    let deep = "d/".repeat(20_000) + "a.acp";
    download(&[(&format!("a/{deep}"), ROOT), ("b.acp", WRONG)]).has_rows("2 students", &both);
}

#[test]
fn no_student_is_merged_or_dropped_in_silence() {
    download(&[("sheet_10_1234567_a.acp", ROOT), ("sheet_10_1234568_b.acp", WRONG)])
        .ends(2, &["may be named by Canvas"]);
    download(&[
        ("sheet_10_1234567_a.acp", ROOT),
        ("sheet_10_1234568_b.acp", WRONG),
        ("hw_11_1234569_c.acp", ROOT),
    ])
    .ends(0, &["`sheet_10_` hold several answers"]);
    download(&[("a/x.acp", ROOT), ("b/x.acp", ROOT), ("late/c.acp", ROOT), ("late/d.acp", WRONG)])
        .ends(0, &["late` holds several answers"]);
    download(&[("hw/a.acp", ROOT), ("hw/b.acp", "I did not manage.")])
        .ends(0, &["is graded as one student"]);
    download(&[
        ("a/process_theory_ex_1/x.acp", HALF),
        ("a/process_theory_ex_2/x.acp", OTHER_HALF),
        ("b/process_theory_ex_1/x.acp", HALF),
        ("b/process_theory_ex_2/x.acp", "Q = b"),
    ])
    .has_rows("plain", &["a=2", "b=0"]);
    download(&[("studenta_101_501_a.acp", ROOT), ("studentb_102_502_a.acp.bak", ROOT)])
        .has_rows("Canvas, 2 students", &["studenta_101=2", "studentb_102=0"]);
}

#[test]
fn a_remark_or_another_file_takes_no_answer_away() {
    download(&[
        ("a/answer.acp", ROOT),
        ("a/scratch.acp", "reset"),
        ("b/answer.acp", &format!("{ROOT}\nExample 1: P = a")),
        ("c/answer.html", "<p>P = tau . a</p><p>Q = a</p><p># last\nR = b</p>"),
    ])
    .has_rows("3 students", &["a=2", "b=2", "c=2"]);
    let rest = OTHER_HALF.replace('\n', "<br>");
    download(&[
        ("a/answer.acp", &format!("X(0) = b\nP = X(0)\n{OTHER_HALF}")),
        ("a/answer-2.acp", &format!("reset\nX(n) = tau . a\nP = X(0)\n{OTHER_HALF}")),
        ("b/one.acp", HALF),
        ("b/two.acp", &format!("reset\n{OTHER_HALF}")),
        ("c/answer.acp", &format!("P = a\nundo\n(a) {HALF}{OTHER_HALF}")),
        ("d/answer.acp", &format!("P = a\ndrop P\n(a) {HALF}{OTHER_HALF}")),
        ("e/answer.md", &format!("```acp fails\nP = a\n```\n```acp\n(a) {HALF}{OTHER_HALF}```")),
        ("f/answer.html", &format!("<p>act e # new\n{HALF}</p><p>{rest}</p>")),
        ("g/answer.html", "Q = a; R = b; P =<br>(tau . a)"),
    ])
    .has_rows("7 students", &["a=2", "b=2", "c=2", "d=2", "e=2", "f=2", "g=2"]);
    download(&[
        ("a/answer.acp", &format!("P = a\ndrop P\n(a) P = b\n(a) {HALF}{OTHER_HALF}")),
        ("b/answer.html", &format!("<p>act c\n{HALF}# done</p><p>{rest}</p>")),
    ])
    .has_rows("2 students", &["a=2", "b=2"]);
}

#[test]
fn a_reset_reaches_earlier_files_only_if_it_costs_no_answer() {
    download(&[
        ("a/1.acp", HALF),
        ("a/2.md", &format!("```acp\nreset\n{OTHER_HALF}```\n```acp fails\nP = a\n```")),
        ("b/1.acp", "P = a; Q = a"),
        ("b/2.acp", &format!("reset\n{HALF}R = b")),
        ("c/1.acp", HALF),
        ("c/2.acp", &format!("P = a\nreset\n{OTHER_HALF}")),
        ("d/1.acp", &format!("X(0) = b\nP = X(0)\n{OTHER_HALF}")),
        ("d/2.acp", "reset\nX(n) = tau . a\nP = X(0); Q = a; R = b"),
        ("e/1.acp", "H = tau . a\nP = H"),
        ("e/2.acp", &format!("reset\nundo\nP = H\n{OTHER_HALF}")),
        ("f/1.acp", "H = tau . a"),
        ("f/2.acp", &format!("reset\nP = H\n{OTHER_HALF}")),
        ("g/1.acp", &format!("X(0) = b\nP = X(0)\n{OTHER_HALF}")),
        ("g/2.acp", &format!("reset\nX(n) = tau . a\nP = X(0)\n{OTHER_HALF}")),
        ("g/3.acp", "reset\nT = a"),
    ])
    .has_rows("7 students", &["a=2", "b=2", "c=2", "d=2", "e=2", "f=2", "g=2"])
    .ends(0, &["resets only its own file, or `P` would be lost"]);
    download(&[("a/1.acp", "P = a\nF = <a>true"), ("a/2.acp", "reset"), ("b/1.acp", ROOT)])
        .ends(0, &["is taken as a formula"]);
}

#[test]
fn a_diamond_is_no_line_break() {
    let task = "```acp given\nact a, br\n```\n```acp answers\nF\n```\n\
        ```acp check\nassert br . a |= F\n```\n";
    let folder = folder(&[("e.md", task), ("a.acp", "formula F = <br>(<a>true)")]);
    acplab(folder.path(), &["exercise", "e.md", "a.acp"]).ends(0, &["1 of 1"]);
}

#[test]
fn doubt_stops_the_run_and_layout_settles_it() {
    let cases: [(&Files, &str, &str, &[&str]); 4] = [
        (
            &[("sheet_2_1_a.acp", ROOT), ("sheet_2_1_b.acp", WRONG)],
            "may be named by Canvas",
            "folders",
            &["sheet_2_1_a=2", "sheet_2_1_b=0"],
        ),
        (
            &[("Student A_11_assignsubmission_file/a.acp", ROOT), ("b_LATE_12_500_a.acp", WRONG)],
            "as by Canvas",
            "moodle",
            &["Student A_11=2", "b_LATE_12_500_a=0"],
        ),
        (&[("hw/a.acp", ROOT), ("hw/b.acp", WRONG)], "several files", "files", &["a=2", "b=0"]),
        (
            &[("a/1/x", WRONG), ("a/2/x", ROOT), ("b/1/x", ROOT), ("b/2/x", WRONG)],
            "holds several answers",
            "folders",
            &["a=2", "b=0"],
        ),
    ];
    for (files, why, layout, rows) in cases {
        let stopped = download(files);
        assert_eq!(stopped.ends(2, &["the layout is in doubt", why, "--layout"]).out, "");
        grade_archive(&zipped(files), &["--layout", layout]).has_rows("Layout: ", rows);
    }
    let numbered = zipped(&[("s_2_1_a.acp", HALF), ("s_2_2_b.acp", OTHER_HALF)]);
    grade_archive(&numbered, &["--layout", "canvas"]).has_rows("Canvas", &["s_2=2"]);
    grade_archive(&numbered, &["--layout", "moodle"]).ends(2, &["a download from Moodle"]);
}

#[test]
fn several_paths_are_classes_or_students() {
    let folder = folder(&[
        ("m/Student A_11_assignsubmission_file/a.acp", ROOT),
        ("m/Student B_12_assignsubmission_file/a.acp", WRONG),
        ("c/studentc_101_501_a.acp", ROOT),
        ("one/a/sheet_2_text.html", ROOT),
        ("one/b/sheet_2_text.html", WRONG),
        ("two/a/x.acp", WRONG),
    ]);
    let moodle = ["m/Student A_11_assignsubmission_file", "m/Student B_12_assignsubmission_file"];
    grade(&folder, &moodle).has_rows("Moodle, 2", &["Student A_11=2", "Student B_12=0"]);
    grade(&folder, &["m", "c"]).has_rows(
        "Moodle, 2 students; Canvas, 1 student",
        &["Student A_11=2", "Student B_12=0", "studentc_101=2"],
    );
    grade(&folder, &["one/a", "one/b"]).has_rows("plain", &["a=2", "b=0"]);
    let [first, second] = [("one", 2), ("two", 0)]
        .map(|(class, points)| format!("{}={points}", Path::new(class).join("a").display()));
    grade(&folder, &["one", "two"]).has_rows("share a name", &["b=0", &first, &second]);
}

#[test]
fn names_are_read_in_their_code_page() {
    let names: [(&[u8], &str); 8] = [
        (b"\x95\x5c", "表"),
        (b"\x95\x5c\x8e\xa6 \x96\xbc\x91\x4f", "表示 名前"),
        (b"\xd1\xa7\xc9\xfa \xd0\xd5\xc3\xfb", "学生 姓名"),
        (b"\x91\xe2\xe3\xa4\xa5\xad\xe2 \x8f\xa5\xe0\xa2\xeb\xa9", "Студент Первый"),
        (b"Sch\x81ler Gro\xe1", "Schüler Groß"),
        (b"\x90l\x8ave S\x9bn", "Élève Søn"),
        (b"\xc9l\xe8ve Num\xe9ro", "Élève Numéro"),
        ("E\u{301}le\u{300}ve".as_bytes(), "Élève"),
    ];
    for (raw, name) in names {
        // The library writes UTF-8 only, so the bytes take the place of others.
        let stand_in = "@".repeat(raw.len());
        let mut bytes = zipped(&[(&format!("{stand_in}_11_assignsubmission_file/a.acp"), ROOT)]);
        let sought = format!("{stand_in}_11");
        while let Some(at) = bytes.windows(sought.len()).position(|it| it == sought.as_bytes()) {
            bytes[at..at + raw.len()].copy_from_slice(raw);
        }
        grade_archive(&bytes, &[]).has_rows("Moodle", &[&format!("{name}_11=2")]);
    }
}
