//! From an `.aut` file to the verdict on a formula.

use std::fs;

use crate::Outcome;
use crate::models::{MODELS, Model};
use crate::reduce::{INPUT, write_input};
use crate::run::Lab;
use crate::table::{self, or_absent, times};

/// The visible actions of the models, as acplab and as mCRL2 declare them.
const DECLARATIONS: [&str; 2] = [
    "data D = {d0, d1}; act start, eat, r, s",
    "sort D = struct d0 | d1; act start, eat: Nat; r, s: Nat # D;",
];

/// A model, a formula as acplab and as mCRL2 write it, and its verdict.
const CLAIMS: [(&Model, [&str; 2], bool); 5] = [
    (&MODELS[0], ["[any*]<any>true", "[true*]<true>true"], true),
    (
        &MODELS[0],
        [
            "[any* . start(1)] mu X: <any>true and [not start(2)]X",
            "[true* . start(1)](mu X. <true>true && [!start(2)]X)",
        ],
        true,
    ),
    (
        &MODELS[0],
        ["nu X: mu Y: [start(1)]X and [not start(1)]Y", "nu X. mu Y. [start(1)]X && [!start(1)]Y"],
        true,
    ),
    (
        &MODELS[1],
        [
            "nu X(k = 0): k <= 12 and [r(_)]X(k + 1) and [s(_)]X(k - 1) and [tau]X(k)",
            "nu X(k: Int = 0). val(k <= 12) && [r(0, d0) || r(0, d1)]X(k + 1) \
             && [s(12, d0) || s(12, d1)]X(k - 1) && [tau]X(k)",
        ],
        true,
    ),
    (&MODELS[2], ["[any*]<any* . eat(0)>true", "[true*]<true* . eat(0)>true"], false),
];

const PIPELINE: [(&str, &[&str]); 2] = [
    ("lts2pbes", &["--data=actions.mcrl2", "--formula=claim.mcf", INPUT, "claim.pbes"]),
    ("pbessolve", &["claim.pbes"]),
];

pub fn section(lab: &Lab) -> Outcome {
    let columns = ["Model", "Formula", "Verdict", "acplab", "`lts2pbes` + `pbessolve`", "Speed-up"];
    table::begin("Checking formulas", &columns);
    fs::write(lab.path("actions.mcrl2"), DECLARATIONS[1])?;
    let mut ratios = Vec::new();
    for (model, [formula, twin], verdict) in CLAIMS {
        write_input(lab, model, "")?;
        let denial = if verdict { "" } else { "not" };
        let claim = format!("assert {denial} (import(\"{INPUT}\") |= {formula})");
        let own = lab.acplab(&format!("{}; {claim}", DECLARATIONS[0]))?;
        fs::write(lab.path("claim.mcf"), twin)?;
        let peer = lab.pipeline(&PIPELINE, verdict)?;
        let ratio = peer.as_ref().map(|peer| peer.seconds / own.seconds);
        ratios.extend(ratio);
        let (formula, speed_up) = (format!("`{formula}`"), or_absent(ratio.map(times)));
        table::row(&[&model.name, &formula, &verdict, &own, &or_absent(peer), &speed_up]);
    }
    table::mean_row(&ratios, 5, columns.len());
    Ok(())
}
