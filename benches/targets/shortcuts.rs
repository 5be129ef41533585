//! What the shortcuts for large networks cost where plain exploration would have done.

use crate::Outcome;
use crate::run::Lab;
use crate::table::{self, times};

const ELECTION: &str = "load \"election.acp\"";
const RING: &str = "load \"ring.acp\"; Any = (sum i in 0..N-1: c(i))^w";

/// Each model with its definitions, and what is true of it.
const CLAIMS: [(&str, &str, &[&str]); 2] = [
    (
        "the election, 1,161,775 states",
        ELECTION,
        &[
            "System ~_b Spec",
            "states(minimize(System, branching)) == 2",
            "divergence_free(System)",
            "System |= [any* . leader(_) . any* . leader(_)]false",
        ],
    ),
    (
        "5 tokens in a ring, 376,992 states",
        RING,
        &["System <=_trace Any", "deadlock_free(System)", "System |= [any*]<any* . c(_)>true"],
    ),
];

pub fn section(lab: &Lab) -> Outcome {
    let columns = ["Model", "Claim", "Asked first", "Explored, then asked", "Ratio"];
    table::begin("What a shortcut may cost", &columns);
    for (model, definitions, claims) in CLAIMS {
        for claim in claims {
            let first = lab.acplab(&format!("{definitions}; assert {claim}"))?;
            let plain = lab.acplab(&format!("{definitions}; states(System); assert {claim}"))?;
            let shown = format!("`{}`", claim.replace('|', "\\|"));
            table::row(&[&model, &shown, &first, &plain, &times(first.seconds / plain.seconds)]);
        }
    }
    Ok(())
}
