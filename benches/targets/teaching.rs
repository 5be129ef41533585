//! Evidence on a large system, long input, and grading a class.

use std::fs;

use crate::Outcome;
use crate::run::Lab;
use crate::table;

const SUBMISSIONS: usize = 500;
const RIGHT: &str = "Pipeline = hide({c_3, c_4}, encap({s_3, r_3, s_4, r_4}, Cell(r_1, s_3) || Cell(r_3, s_4) || Cell(r_4, s_2)))";

/// Every other one is wrong, in one of 25 ways.
fn attempt(student: usize) -> String {
    let (cells, start) = (student / 2 % 5, student / 10 % 5);
    let others =
        " || Cell(r_1, s_2)".repeat(cells.min(2)) + &" || s_2(d1)".repeat(cells / 3 + cells / 4);
    match student % 2 {
        0 => RIGHT.to_string(),
        _ => format!("Pipeline = {}(Cell(r_1, s_2){others})", "r_1(d1) . ".repeat(start)),
    }
}

pub fn section(lab: &Lab) -> Outcome {
    table::begin("Teaching", &["Job", "acplab"]);
    let actions = Vec::from_iter((0..50_000).map(|index| format!("a({index})")));
    let equations = String::from_iter(
        (0..10_000).map(|index| format!("X{index} = a . X{}\n", (index + 1) % 10_000)),
    );
    fs::write(
        lab.path("sequence.acp"),
        format!("act a; assert states({}) == 50001", actions.join(" . ")),
    )?;
    fs::write(
        lab.path("choice.acp"),
        format!("act a; assert transitions({}) == 50000", actions.join(" + ")),
    )?;
    fs::write(lab.path("equations.acp"), format!("act a\n{equations}assert states(X0) == 10000"))?;
    fs::create_dir(lab.path("class"))?;
    for student in 0..SUBMISSIONS {
        fs::write(lab.path(format!("class/{student}.acp")), attempt(student))?;
    }

    let difference =
        "load \"chain.acp\"; load \"queue.acp\"; let N = 11; check System ~_rb Faulty([])";
    let jobs: [(&str, &[&str], &str); 7] = [
        (
            "explain a difference 12 actions deep, among 177,147 states",
            &["-e", difference],
            "Only the left satisfies",
        ),
        (
            "draw the start of 30 philosophers",
            &["-e", "load \"dining.acp\"; let N = 30; export System to \"f.svg\""],
            "",
        ),
        ("read and explore a sequence of 50,000 actions", &["run", "sequence.acp"], ""),
        ("the same for a choice of 50,000", &["run", "choice.acp"], ""),
        ("the same for 10,000 equations", &["run", "equations.acp"], ""),
        (
            "grade 500 submissions, half of them wrong in 25 ways",
            &["grade", "3-pipeline", "class"],
            "499.acp,failed",
        ),
        (
            "the same, with `--report`",
            &["grade", "3-pipeline", "class", "--report", "report.html"],
            "499.acp,failed",
        ),
    ];
    for (job, arguments, expected) in jobs {
        let run = lab.measure("acplab", arguments)?;
        if !run.text.contains(expected) {
            return Err(format!("no `{expected}` in:\n{}", run.text).into());
        }
        table::row(&[&job, &run]);
    }
    Ok(())
}
