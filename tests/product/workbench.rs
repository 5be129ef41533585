//! How the program finds the workbench. `tests/release` tries the page that a release holds.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::*;

const PAGE: &str = r#"<script type="application/json" id="course">[]</script>"#;
const LECTURE: (&str, &str) = ("notes/week.md", "# Week one\n\n```acp\nact a\n```\n");

/// A folder that holds the program, and the page if one is given.
struct Installed(TempDir);

impl Installed {
    fn with(page: Option<&str>) -> Installed {
        let folder = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        fs::hard_link(env!("CARGO_BIN_EXE_acplab"), folder.path().join("acplab")).unwrap();
        if let Some(page) = page {
            fs::write(folder.path().join("acplab.html"), page).unwrap();
        }
        Installed(folder)
    }

    fn command(&self, home: &TempDir) -> Command {
        command_of(&self.0.path().join("acplab"), home.path())
    }

    fn run(&self, home: &TempDir, arguments: &[&str]) -> Ran {
        Ran::of(self.command(home).args(arguments).output().unwrap())
    }
}

/// The file that a reply ends with.
fn named_by(ran: &Ran) -> &str {
    &ran.out.trim_end()[ran.out.find('/').unwrap()..]
}

#[test]
fn a_program_without_the_page_says_how_to_get_it() {
    let (program, home) = (Installed::with(None), folder(&[LECTURE]));
    let place = program.0.path().join("acplab.html");
    for arguments in
        [&["workbench"][..], &["workbench", "-o", "w.html"], &["render", "notes", "--workbench"]]
    {
        program
            .run(&home, arguments)
            .ends(2, &["without the workbench", "npm run build", place.to_str().unwrap()]);
    }
    assert!(!home.path().join("w.html").exists());
}

#[test]
fn the_page_is_written_out_and_nothing_is_lost() {
    let (program, home) = (Installed::with(Some(PAGE)), folder(&[("w.html", "mine"), LECTURE]));
    program.run(&home, &["workbench", "-o", "w.html"]).ends(0, &["Wrote w.html"]);
    assert_eq!([read(&home, "w.html"), read(&home, "w.html.1.bak")], [PAGE, "mine"]);
    program.run(&home, &["workbench", "-o", "notes"]).ends(0, &[]);
    assert_eq!(read(&home, "notes/acplab.html"), PAGE);
}

#[test]
fn every_release_opens_its_page_at_the_same_address() {
    let home = folder(&[]);
    let first = Installed::with(Some(&format!("older {PAGE}"))).run(&home, &["workbench"]);
    let second = Installed::with(Some(PAGE)).run(&home, &["workbench"]);
    assert_eq!(first.out, second.ends(0, &["Open this file"]).out);
    assert_eq!(fs::read_to_string(named_by(&second)).unwrap(), PAGE);
}

#[test]
fn with_a_display_the_page_goes_to_the_browser() {
    let home = folder(&[("xdg-open", "#!/bin/sh\necho \"$1\" >opened\n")]);
    fs::set_permissions(home.path().join("xdg-open"), fs::Permissions::from_mode(0o755)).unwrap();
    let program = Installed::with(Some(PAGE));
    let mut command = program.command(&home);
    command.arg("workbench").env("DISPLAY", ":0").env("PATH", home.path());
    let ran = Ran::of(command.output().unwrap());
    ran.ends(0, &["Opened /"]);
    // The browser is not waited for.
    let opened = (0..6_000).find_map(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        fs::read_to_string(home.path().join("opened")).ok().filter(|it| it.ends_with('\n'))
    });
    assert_eq!(opened.unwrap().trim_end(), named_by(&ran));
}

#[test]
fn a_course_finds_the_page_wherever_the_option_stands() {
    let (program, home) = (Installed::with(Some(PAGE)), folder(&[LECTURE]));
    for arguments in [
        ["render", "notes", "--workbench", "-o", "c.html"],
        ["render", "--workbench", "notes", "-o", "c.html"],
        ["render", "-o", "c.html", "notes", "--workbench"],
    ] {
        program.run(&home, &arguments).ends(0, &["week.md"]);
        assert!(read(&home, "c.html").contains("# Week one"));
        fs::remove_file(home.path().join("c.html")).unwrap();
    }
    program.run(&home, &["render", "--workbench"]).ends(2, &["which notebook"]);
    program.run(&home, &["render", "notes", "--workbench", "c.html"]).ends(2, &["`-o`"]);
}

#[test]
fn a_script_called_workbench_is_still_loaded() {
    let (program, home) = (Installed::with(Some(PAGE)), folder(&[("workbench", "let N = 6")]));
    program.run(&home, &["workbench", "-e", "N * 7"]).ends(0, &["42"]);
    program.run(&home, &["-e", "N * 7", "workbench"]).ends(0, &["42"]);
    program.run(&home, &["workbench", "--output=w.html"]).ends(0, &["Wrote w.html"]);
}

#[test]
fn a_page_that_is_broken_or_cut_short_is_refused() {
    let home = folder(&[LECTURE]);
    let whole = format!("{PAGE}<script>engine</script></html>");
    Installed::with(Some(&whole)).run(&home, &["workbench", "-o", "w.html"]).ends(0, &[]);
    for page in ["hi", &whole[..PAGE.len() + 12]] {
        for arguments in [&["workbench"][..], &["render", "notes", "--workbench"]] {
            Installed::with(Some(page)).run(&home, arguments).ends(2, &["is not the workbench"]);
        }
    }
}

#[test]
fn a_slip_on_the_command_line_neither_loses_notes_nor_publishes_solutions_unsaid() {
    let (program, home) = (Installed::with(Some(PAGE)), folder(&[LECTURE]));
    let run = |line: &str| program.run(&home, &Vec::from_iter(line.split(' ')));
    run("workbench -o notes/week.md").ends(2, &["would replace `notes/week.md`"]);
    run("render notes --workbench -o notes/week.md").ends(2, &["would replace `notes/week.md`"]);
    run("render notes -o notes/week.md").ends(2, &["would replace `notes/week.md`"]);
    let itself = program.0.path().join("acplab");
    program.run(&home, &["workbench", "-o", itself.to_str().unwrap()]).ends(2, &["the program"]);
    let page = format!("--output={}.html", itself.display());
    program.run(&home, &["render", "notes", "--workbench", &page]).ends(2, &["the workbench"]);
    assert_eq!(read(&home, LECTURE.0), LECTURE.1);
    run("render notes/week.md --workbench -o c.html").ends(0, &[]);
    run("render c.html --workbench notes").ends(2, &["name it first"]);
    run("render notes -o c.html").ends(2, &["add `--workbench`"]);
    run("render notes/week.md -o c.html").ends(0, &["did you forget `--workbench`?"]);
    assert_eq!(run("render notes/week.md -o c.html").err, "");
}

#[test]
fn a_course_does_not_hold_a_second_workbench() {
    let home = folder(&[("notes/index.md", "[Open it](acplab.html)"), ("notes/acplab.html", PAGE)]);
    let ran = Installed::with(Some(PAGE)).run(&home, &["render", "notes", "--workbench"]);
    assert!(!ran.ends(0, &["with 1 file", "leads to nothing"]).out.contains("acplab.html"));
}
