//! A chain of buffers against a queue, too large to explore without minimising its parts.

use crate::Outcome;
use crate::run::Lab;
use crate::table;

const MAX_SECONDS: f64 = 10.0;

pub fn section(lab: &Lab) -> Outcome {
    table::begin("Comparing", &["A chain of 16 buffers, 43,046,721 states", "acplab"]);
    let mut is_met = true;
    for claim in ["System ~_b Queue([])", "System ~_rb Queue([])", "not System ~_rb Faulty([])"] {
        let statement = format!("assert {claim}");
        let run = lab
            .acplab(&format!("load \"chain.acp\"; load \"queue.acp\"; let N = 16; {statement}"))?;
        is_met &= run.seconds < MAX_SECONDS;
        table::row(&[&format!("`{statement}`"), &run]);
    }
    table::target(&format!("each within {MAX_SECONDS} s, under the default limits"), Some(is_met));
    Ok(())
}
