use std::path::Path;

use super::{Secrets, has_title_of_solution, named_as_solution};
use crate::language::library;
use crate::session::course::Exercise;
use crate::session::notebook;
use crate::session::render::notes::{self, without_comments};

const TASK: &str = "# Solution of a puzzle\n\nKEPT task.\n\n```acp given\nact a\n```\n\n\
    ```acp answers\nP\n```\n\n```acp check\n# Right\nassert P ~ a\n```\n\n";
const CELL: &str = "```acp solution\nP = SECRET\n```\n";

fn handout(text: &str) -> String {
    Exercise::read(text, Path::new("e.md")).unwrap().handout
}

#[track_caller]
fn assert_hides(text: &str, shown: &str) {
    assert!(!shown.contains("SECRET"), "{text}\n-----\n{shown}");
    assert_eq!(
        shown.matches("KEPT").count(),
        text.matches("KEPT").count(),
        "{text}\n-----\n{shown}"
    );
}

fn passages() -> Vec<String> {
    let forms = [
        "## Solution\n\nSECRET ![](SECRET.png)\n\n### Why\n\nSECRET\n\nCELL",
        "Model answer\n---\n\nSECRET\n\nCELL",
        "## 2. Solution to exercise 3b\n\nSECRET",
        "## Solution with two buffers\n\nSECRET",
        "## Lösung\n\nSECRET",
        "## A shorter solution\n\nSECRET\n\nCELL",
        "## Attempts that fail\n\nSECRET\n\n```acp wrong\nSECRET\n```",
        "**Solution.** SECRET\n\nSECRET\n\nCELL",
        "KEPT? **Answer:** SECRET",
        "Solution: SECRET",
        "> **Solution**\n> SECRET\n\nKEPT",
        "- KEPT\n- *Answer.* SECRET\n- KEPT",
        "<details><summary>Show the solution</summary>\n\nSECRET\n\n</details>\n\nKEPT",
        "<details>\n<summary>Stuck?</summary>\nSECRET\nCELL</details>",
        "<details><summary>Stuck?</summary>\n\nSECRET\n\nCELL\n</details>",
        "<details><summary>Click to reveal</summary>\n\nSECRET\n\n</details>",
        "<div>\nCELL</div>",
        "CELL\n```output\nSECRET\n```",
        "## Solution\n\nSee[^n] [this][r].\n\n## Notes\n\n[^n]: SECRET\n\n[r]: SECRET.pdf",
    ];
    forms.map(|form| form.replace("CELL", CELL) + "\n").into()
}

#[test]
fn the_handout_and_the_course_hide_the_same() {
    for passage in passages() {
        for text in [format!("{TASK}{passage}"), format!("{TASK}{passage}").replace('\n', "\r\n")] {
            let packed = Secrets::of(&text).removed();
            assert_hides(&text, &packed);
            assert_hides(&text, &handout(&text));
            assert!(handout(&packed).starts_with("# Solution of a puzzle"), "{packed}");
            assert_eq!(handout(&packed).trim_end(), handout(&text).trim_end());
        }
    }
}

#[test]
fn a_lecture_goes_on_after_a_solution() {
    for passage in passages() {
        let text = format!("# KEPT\n\nKEPT\n\n{passage}\n## Next\n\n```acp\nKEPT\n```\n");
        assert_hides(&text, &Secrets::of(&text).removed());
    }
}

#[test]
fn what_only_speaks_of_solutions_stays() {
    for passage in [
        "## Solutions of equations\n\nText",
        "## Solution of X\n\nText\n\n## Solutions with silent steps\n\nText",
        "## Peterson's solution\n\nText",
        "## No solution\n\nText",
        "## Answer the questions\n\nText",
        "## An answering machine\n\nText",
        "A **solution** of X is a process.\n\nThe solution is unique.",
        "<details><summary>Hint</summary>\n\nText\n\n</details>",
        "```acp\n# Solution\nact a\n```",
        "````text\n```acp solution\nP = a\n```\n````",
    ] {
        let text = format!("# Week 1\n\n{passage}\n");
        assert_eq!(Secrets::of(&text).removed(), text);
    }
}

#[test]
fn the_task_stays_and_nothing_after_the_heading_of_its_solution() {
    for text in [
        TASK.replace("```acp answers", "**Answer:** KEPT\n\n```acp answers") + "KEPT\n",
        TASK.replace("```acp answers", "## Answer\n\nKEPT\n\n```acp answers"),
        format!("{TASK}## Your answer\n\nKEPT\n\n{CELL}"),
        format!("{TASK}## Hints\n\nKEPT\n\n{CELL}"),
        format!("{TASK}## Handing in\n\nKEPT\n\n## How to do it\n\nSECRET\n\n{CELL}"),
        format!("{TASK}## Hints and solution\n\nSECRET\n\n### Hint\n\nSECRET\n\n{CELL}"),
        format!("{TASK}## Solution by a guarded specification\n\nSECRET\n\n{CELL}"),
        TASK.replace("```acp check", "**Answer:** KEPT\n\n```acp check") + "KEPT\n",
        format!("{TASK}## Lift solution\n\nSECRET\n\n## Discussion\n\nSECRET\n\n{CELL}"),
    ] {
        assert_hides(&text, &handout(&text));
        assert_hides(&text, &Secrets::of(&text).removed());
    }
}

#[test]
fn cells_for_marking_stay_wherever_they_stand() {
    let late =
        "```acp reference\nR = a\n```\n\nSECRET\n\n```acp check\n# Late\nassert P ~ R\n```\n";
    for rest in [format!("## Solution\n\nSECRET\n\n{late}\n{CELL}"), format!("{CELL}\n{late}")] {
        let packed = Secrets::of(&format!("{TASK}{rest}")).removed();
        assert!(packed.contains("R = a") && !packed.contains("SECRET"), "{packed}");
        let exercise = Exercise::read(&packed, Path::new("e.md")).unwrap();
        assert_eq!(Vec::from_iter(exercise.check_titles()), ["Right", "Late"]);
    }
}

#[test]
fn footnotes_and_addresses_follow_the_task() {
    let task = TASK.replace("KEPT task", "Mind[^m] [the book][b]");
    let end =
        "[^m]: See [here][h].\n\n[^s]: SECRET\n\n[b]: book.pdf\n[h]: here.md\n[x]: SECRET.md\n";
    let text = format!("{task}## Solution\n\n{CELL}\nSo[^s] [x].\n\n{end}");
    for shown in [handout(&text), handout(&Secrets::of(&text).removed())] {
        let html = notes::unrun(&shown, "", &mut |_| None).body;
        for fragment in ["href=\"book.pdf\"", "<li id=\"fn-1\">", "href=\"here.md\""] {
            assert!(html.contains(fragment) && !shown.contains("SECRET"), "{shown}");
        }
    }
}

#[test]
fn checks_have_numbers_if_one_cites_another() {
    assert!(handout(TASK).ends_with("Define: `P`\n\n- Right (1 point)\n"));
    let text = format!("{TASK}```acp check needs=1\n# Small\nassert states(P) < 3\n```\n");
    let list = "\n\n1. Right (1 point)\n2. Small (1 point, if check 1 passes)\n";
    assert!(handout(&text).ends_with(list), "{}", handout(&text));
}

#[test]
fn the_built_in_notebooks_stay_whole() {
    for (path, text) in library::sessions() {
        assert_eq!(named_as_solution(&path, text), None);
        assert!(!has_title_of_solution(text), "{path}");
        let packed = Secrets::of(text).removed();
        if Exercise::is_among(&notebook::cells(text)) {
            assert_eq!(packed.trim_end(), text.split("## Solution\n").next().unwrap().trim_end());
        } else {
            assert_eq!(packed, without_comments(text), "{path}");
        }
    }
}

#[test]
fn files_are_known_by_name_or_title() {
    for (path, part) in [
        ("week1/Solutions/lift.md", Some("week1/Solutions/")),
        ("lift-sol.acp", Some("lift-sol.acp")),
        ("LiftSolution2.pdf", Some("LiftSolution2.pdf")),
        ("solutions.md", Some("solutions.md")),
        ("solutions-of-equations/a.md", None),
        ("resolution.md", None),
    ] {
        assert_eq!(named_as_solution(path, ""), part);
    }
    for text in ["# Solutions to sheet 2\n", "---\ntitle: Model answers\n---\n", "Answers\n===\n"] {
        assert!(has_title_of_solution(text), "{text}");
    }
    assert!(!has_title_of_solution("A question.\n\n## Solution\n"));
}

#[test]
fn the_title_is_never_a_comment() {
    let cell = "```acp\n# comment\n```\n\n";
    for (text, title) in [
        (format!("---\ntitle: \"Week 1\"\n---\n\n{cell}# Heading\n"), Some("Week 1")),
        (format!("{cell}## A `real` *one*\n"), Some("A real one")),
        ("<!-- P --a--> Q\n\n# Old\n-->\n\nNew\n===\n".to_string(), Some("New")),
        (cell.to_string(), None),
    ] {
        assert_eq!(notes::title(&text).as_deref(), title);
    }
}

#[test]
fn any_mixture_of_pieces_is_read_and_loses_its_solution_cells() {
    let pieces = "\n|\n\n|\r\n|é|> |- |    |# |## Solution|**Answer.** |<details>|</details>|</details|\
        <summary>|</summary>|Solution|<!--|-->|```|```acp solution\n|```output\n|---\n|answer: 1\n|\
        [^n]|[^n]: |[r]|[r]: x\n|`|<|\n```acp check\nassert a ~ a\n```\n|\n```acp given\n```\n";
    let pieces = Vec::from_iter(pieces.split('|').chain([CELL]));
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let count = random.usize(..16);
        let text = String::from_iter((0..count).map(|_| pieces[random.usize(..pieces.len())]));
        let secrets = Secrets::of(&text);
        assert!(secrets.found.iter().all(|it| text.get(it.range.clone()).is_some()), "{text:?}");
        let is_in_cell =
            |cell: &notebook::Cell| cell.has("solution") && cell.code == "P = SECRET\n";
        let cells = notebook::cells(&text).into_iter().filter(is_in_cell).count();
        if cells == text.matches("SECRET").count() {
            assert!(!(secrets.removed() + &secrets.task()).contains("SECRET"), "{text:?}");
        }
        let _ = Exercise::read(&text, Path::new("e.md"));
    }
}
