//! Questions about networks that are large, or too large to build.

use crate::Outcome;
use crate::run::Lab;
use crate::table;

const CHAIN: &str = "load \"chain.acp\"; load \"queue.acp\"; let N = 16";
const SCHEDULER: &str = "load \"scheduler.acp\"; Spec = (seq i in 1..N: start(i))^w";
const FIFTY: &str = "load \"scheduler.acp\"; let N = 50";
const TABLES: &str = "use philosophers";

/// Each model with its definitions, and the statements about it.
const QUESTIONS: [(&str, &str, &[&str]); 6] = [
    (
        "a chain of 16 buffers, 43,046,721 states",
        CHAIN,
        &[
            "assert System ~_b Queue([])",
            "assert System ~_rb Queue([])",
            "assert not System ~_rb Faulty([])",
        ],
    ),
    (
        "the scheduler of 15, 491,520 states",
        SCHEDULER,
        &["assert System ~_b Spec", "compare System, Spec"],
    ),
    ("the scheduler of 50", FIFTY, &["assert deadlock_free(System)"]),
    (
        "100 philosophers",
        TABLES,
        &[
            "assert not deadlock_free(Table(100))",
            "assert deadlock_free(OrderedTable(100))",
            "assert OrderedTable(100) |= [any*]<any* . eat(0)>true",
        ],
    ),
    (
        "12 philosophers",
        TABLES,
        &[
            "assert hide({take, put}, OrderedTable(12)) ~_trace hide({take, put}, Table(12))",
            "assert not hide({take, put}, OrderedTable(12)) <=_trace hide({take, put, eat(7)}, Table(12))",
        ],
    ),
    (
        "30 philosophers",
        TABLES,
        &[
            "assert has_trace(hide({take, put}, Table(30)), [eat(0), eat(15), eat(1), eat(29), eat(0)])",
            "assert not has_trace(hide({take}, Table(30)), [eat(0), eat(15), eat(1)])",
        ],
    ),
];

pub fn section(lab: &Lab) -> Outcome {
    table::begin("Large networks, under the default limits", &["Model", "Statement", "acplab"]);
    for (model, definitions, statements) in QUESTIONS {
        for statement in statements {
            let run = lab.acplab(&format!("{definitions}; {statement}"))?;
            table::row(&[&model, &format!("`{}`", statement.replace('|', "\\|")), &run]);
        }
    }
    Ok(())
}
