//! A teacher's course in a copy of the workbench.

use std::collections::BTreeMap;

use crate::*;

const SLOT: &str = r#"<script type="application/json" id="course">"#;
const SVG: &str = "<svg/>";
const AUT: &str = "des (0,1,2)\n(0,\"a\",1)\n";
const CHECK: &str = "```acp answers\nP\n```\n\n```acp check\nassert P ~ a\n```\n";

fn pack(folder: &TempDir, arguments: &[&str]) -> (Ran, BTreeMap<String, String>) {
    std::fs::write(folder.path().join("w.html"), format!("{SLOT}[]</script>")).unwrap();
    let usual = ["render", "--workbench", "w.html", "-o", "out.html"];
    let ran = acplab(folder.path(), &[&usual, arguments].concat());
    ran.ends(0, &[]);
    let page = read(folder, "out.html");
    assert!(!page.contains("SECRET"), "{page}");
    let json = page[SLOT.len()..].split_once("</script>").unwrap().0;
    (ran, serde_json::from_str::<Vec<(String, String)>>(json).unwrap().into_iter().collect())
}

/// Without the course's identity.
fn places(shelf: &BTreeMap<String, String>) -> Vec<&str> {
    shelf.keys().map(String::as_str).filter(|place| *place != "course-id").collect()
}

#[track_caller]
fn assert_row(list: &str, name: &str, remark: &str) {
    let is_row = |row: &str| row.trim_start().starts_with(name) && row.contains(remark);
    assert!(list.lines().any(is_row), "no `{name}` with `{remark}` in:\n{list}");
}

#[test]
fn no_solution_of_myst_or_quarto_is_packed() {
    const HEADER: &str = r#"tags="solution", fig.cap="From the given actions""#;
    const CAPTION: &str = "#| tags: [solution]\n#| fig-subcap:\n#|   - From the given actions\n";
    let folder = folder(&[
        ("c/myst.md", "```{code-cell} acp\n---\ntags:\n  - solution\n---\n# SECRET\n```\n"),
        ("c/caption.md", &format!("{CHECK}```{{acp}}\n{CAPTION}P = a # SECRET\n```\n")),
        ("c/r.md", &format!("{CHECK}```{{acp, {HEADER}}}\nP = a # SECRET\n```\n")),
        ("c/shown.qmd", "## Solution\n\n```{acp}\n#| eval: false\n# SECRET\n```\n"),
        ("c/lift.acp", "# SECRET\n"),
        ("c/index.md", "[It](ex.qmd) [That](shown.qmd)\n\n```acp\nload \"ex.qmd\"\n```\n"),
        ("c/ex.qmd", "```{acp solution}\nload \"lift.acp\" # SECRET\n```\n"),
    ]);
    pack(&folder, &["c"]).0.ends(0, &["`ex.qmd`, which is left out", "rename it to `.md`"]);
}

#[test]
fn a_solution_is_known_among_other_tags_and_comments() {
    for options in [
        ":tags: [\"part (a)\", \"kind: b\", solution]",
        "---\ntags:\n  - hide-input # see 2(b)\n  - solution\n---",
        "---\ntags:\n  # Later: remove it\n  - solution\n---",
        "---\ntags: [\n  solution\n]\n---",
        "---\nclasses:\n  - solution\n---",
        "---\ntag:\n  - solution\n---",
    ] {
        let text = format!("```{{code-cell}} acp\n{options}\n# SECRET\n```\n");
        let (ran, _) = pack(&folder(&[("c/n.md", &text)]), &["c"]);
        assert_row(&ran.out, "n.md, lines", "a solution");
    }
}

#[test]
fn a_file_of_quarto_holds_back_only_what_its_solutions_use() {
    let slides = "```{acp}\nload \"lib.acp\"\n```\n\n## Solution\n\n[It](lift.acp)\n";
    let folder = folder(&[
        ("c/index.md", "# Week 1\n"),
        ("c/slides.qmd", slides),
        ("c/lib.acp", "act a\n"),
        ("c/lift.acp", "# SECRET\n"),
    ]);
    let (ran, _) = pack(&folder, &["c"]);
    assert_row(&ran.out, "lib.acp", "a model");
    assert_row(&ran.out, "lift.acp", "only solutions use it");
}

#[test]
fn nothing_of_a_solution_is_packed_and_the_command_says_so() {
    let exercise = format!(
        "# Lift\n\n![](task.svg)\n\n```acp given\nact a\n```\n\n{CHECK}\n## Solution\n\n\
         SECRET ![](lift.svg) ![](task.svg) [more](more.pdf)\n\n\
         ```acp solution\nload \"mine.acp\"\nload \"shared.acp\"\n```\n"
    );
    let lecture = "# One\n\n</script><!-- SECRET -->\n\n```acp\nload \"shared.acp\"\n```\n\n\
                   ```acp solution\nSECRET\n```\n\nAfter. [All](solutions/all.pdf)\n";
    let folder = folder(&[
        ("c/lift.md", &exercise),
        ("c/lecture.md", lecture),
        ("c/shared.acp", "act b"),
        ("c/free.acp", "act c"),
        ("c/task.svg", SVG),
        ("c/lift.svg", SVG),
        ("c/more.pdf", "SECRET"),
        ("c/mine.acp", "P = import(\"deep.aut\") # SECRET"),
        ("c/deep.aut", "SECRET"),
        ("c/solutions/lift.md", "SECRET\n\n```acp\nload \"../helper.acp\"\n```\n"),
        ("c/solutions/all.pdf", "SECRET"),
        ("c/helper.acp", "SECRET"),
        ("c/lift-solution.acp", "SECRET"),
        ("c/sheet.md", "# Answers to sheet 1\n\nSECRET"),
        ("c/site/index.html", ""),
        ("c/site/mine.acp", "SECRET"),
        ("c/marks.csv", "SECRET"),
    ]);
    let (ran, shelf) = pack(&folder, &["c"]);
    let texts = ["course/free.acp", "course/lecture.md", "course/lift.md", "course/shared.acp"];
    assert_eq!(places(&shelf), [&texts[..], &["images/course/task.svg"]].concat());
    assert!(shelf["course/lecture.md"].contains("After."));
    ran.ends(0, &["5 files", "cannot be secret", "`solutions/all.pdf`, which is left out"]);
    let (packed, left_out) = ran.out.split_once("Left out:").unwrap();
    assert_row(packed, "lift.md", "an exercise");
    assert_row(packed, "task.svg", "an image");
    assert_row(left_out, "solutions/ ", "named as a solution");
    assert_row(left_out, "lift-solution.acp", "named as a solution");
    assert_row(left_out, "sheet.md", "titled as a solution");
    assert_row(left_out, "lift.md, lines 17-24", "\"Solution\"");
    assert_row(left_out, "lecture.md, lines 9-11", "a solution");
    assert_row(left_out, "marks.csv", "nothing refers to it");
    for name in ["mine.acp", "deep.aut", "helper.acp", "lift.svg", "more.pdf"] {
        assert_row(left_out, name, "only solutions use it");
    }
}

#[test]
fn it_warns_of_all_that_plain_render_does() {
    let lecture = "# One\n\n[lost](absent.md) $\\nosuch{x}$ ![](absent.png) ![](a.txt)\n\n\
                   <!--\n\n-->\n\n```acp\nchek a ~ a\n```\n";
    let folder = folder(&[("c/one.md", lecture), ("c/a.txt", "SECRET")]);
    let plain = acplab(folder.path(), &["render", "c", "-o", "site"]);
    plain.ends(2, &["`absent.md`", "nosuch", "`absent.png`", "`a.txt`", "one.md:10"]);
    let (ran, _) = pack(&folder, &["c"]);
    for line in plain.err.lines() {
        ran.ends(0, &[&line.replace("the site", "the course")]);
    }
}

#[test]
fn cells_are_run_without_changing_the_folder() {
    let lecture = "```acp\nact a\nexport a to \"a.svg\"\nexport a to \"a.aut\"\n\
                   check import(\"a.aut\") ~_trace import(\"a.aut\")\n```\n\n![](a.svg)\n";
    let folder = folder(&[("c/one.md", lecture)]);
    let (ran, shelf) = pack(&folder, &["c"]);
    assert_eq!(ran.err, "");
    assert_eq!(places(&shelf), ["course/one.md", "images/course/a.svg"]);
    assert_eq!(folder.path().join("c").read_dir().unwrap().count(), 1);
}

#[test]
fn what_is_linked_or_read_is_packed() {
    let exercise = format!(
        "# E\n\n[slides](art/100%.pdf#page=2) [model](m.aut) [again](e.md#e) [all](.)\n\n\
         ```acp given\nload \"lib.txt\"\nG = import(\"../models/g.aut\")\n```\n\n{CHECK}"
    );
    let folder = folder(&[
        ("c/e.md", &exercise),
        ("c/art/100%.pdf", "%PDF"),
        ("c/m.aut", AUT),
        ("c/lib.txt", "act a\nN = import(\"n.xml\")"),
        ("c/n.xml", "<pnml/>"),
        ("models/g.aut", AUT),
    ]);
    for subject in ["c", "c/e.md"] {
        let (ran, shelf) = pack(&folder, &[subject]);
        assert_eq!(ran.err, "");
        let texts =
            ["course/e.md", "course/lib.txt", "course/m.aut", "course/n.xml", "models/g.aut"];
        assert_eq!(places(&shelf), [&["attachments/course/art/100%.pdf"], &texts[..]].concat());
        assert_eq!(shelf["attachments/course/art/100%.pdf"], "JVBERg==");
    }
}

#[test]
fn what_cannot_be_packed_is_named() {
    let lecture = "[a](big.pdf) [b](../outside.pdf) [c](one.html) [d](.draft.md)\n\n\
                   ```acp\nP = import(\"absent.aut\")\n```\n";
    let folder = folder(&[
        ("c/one.md", lecture),
        ("c/one.html", "SECRET"),
        ("c/.draft.md", "SECRET"),
        ("outside.pdf", "SECRET"),
    ]);
    let big = std::fs::File::create(folder.path().join("c/big.pdf")).unwrap();
    big.set_len((32 << 20) + 1).unwrap();
    let (ran, shelf) = pack(&folder, &["c"]);
    assert_eq!(places(&shelf), ["course/one.md"]);
    for name in ["32 MB", "`../outside.pdf`", "`one.html`", "`.draft.md`", "`absent.aut`"] {
        assert!(ran.err.contains(name), "no {name} in:\n{}", ran.err);
    }
}

#[test]
fn what_a_solution_left_behind_stays_out_and_a_slip_in_one_is_named() {
    let lecture = "[a](all.html)\n\n```acp\nact a\n```\n\n```output\nSECRET\n```\n\n\
                   ```acp soluton\nP = a\n```\n";
    let exercise = format!("```acp given\nact a\n```\n\n{CHECK}```acp solution\nP = a . a\n```\n");
    let folder = folder(&[("c/one.md", lecture), ("c/e.md", &exercise), ("own.md", "# SECRET")]);
    acplab(folder.path(), &["render", "own.md", "-o", "c/all.html"]).ends(0, &[]);
    let (ran, shelf) = pack(&folder, &["c"]);
    assert_eq!(places(&shelf), ["course/e.md", "course/one.md"]);
    ran.ends(0, &["`all.html`", "`soluton`", "solution does not pass"]);
}

#[test]
fn a_course_is_known_by_its_name_or_its_place() {
    let folder = folder(&[("c/e.md", "# One"), ("d/e.md", "# One"), ("e/solutions.md", "")]);
    let id = |arguments: &[&str]| pack(&folder, arguments).1["course-id"].clone();
    let first = id(&["c"]);
    std::fs::write(folder.path().join("c/e.md"), "# Second edition").unwrap();
    assert_eq!(first, id(&["./d/../c/"]));
    assert_ne!(first, id(&["d"]));
    assert_eq!(id(&["c", "--course", "PT"]), id(&["d", "--course", "PT"]));
    assert_ne!(id(&["c", "--course", "PT"]), id(&["c", "--course", "PT 2"]));
    let render = |arguments: &[&str]| acplab(folder.path(), &[&["render"], arguments].concat());
    render(&["c", "--course", "PT"]).ends(2, &["--workbench"]);
    render(&["c", "--workbench", "d/e.md"]).ends(2, &["is not the workbench"]);
    render(&["e", "--workbench", "w.html"]).ends(2, &["no notebook", "named as a solution"]);
}
