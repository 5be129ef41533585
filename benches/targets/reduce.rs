//! From an `.aut` file to the `.aut` file of its quotient.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};

use crate::Outcome;
use crate::models::{Counts, MODELS, Model, RELATIONS};
use crate::run::{Lab, OUTPUT, Run, is_on_path};
use crate::table::{self, or_absent, times};

pub const INPUT: &str = "in.aut";
/// The same with `i` for τ, as MERC wants it.
const MERC_INPUT: &str = "in-i.aut";

pub fn section(lab: &Lab) -> Outcome {
    let columns =
        ["Model", "Relation", "Result", "acplab", "`ltsconvert`", "MERC", "Speed-up on MERC"];
    table::begin("Reducing", &columns);
    let mut ratios = Vec::new();
    for model in &MODELS {
        write_input(lab, model, "")?;
        respell_tau(lab)?;
        for ((relation, option), reduced) in
            RELATIONS.iter().zip(["-ebisim", "-ebranching-bisim"]).zip(model.reduced)
        {
            let peer = |program: &str, arguments: &[&str]| -> Outcome<Option<Run>> {
                if !is_on_path(program) {
                    return Ok(None);
                }
                let run = lab.measure(program, arguments)?;
                reduced.confirm(program, lab.written()?).map(|()| Some(run))
            };
            let own = with_acplab(lab, relation, reduced, "")?;
            let mcrl2 = peer("ltsconvert", &[option, INPUT, OUTPUT])?;
            let merc = peer(
                "merc-lts",
                &["--quiet", "reduce", &format!("{relation}-bisim"), MERC_INPUT, OUTPUT],
            )?;
            let ratio = merc.as_ref().map(|merc| merc.seconds / own.seconds);
            ratios.extend(ratio);
            let speed_up = or_absent(ratio.map(times));
            table::row(&[
                &model.name,
                relation,
                &reduced,
                &own,
                &or_absent(mcrl2),
                &or_absent(merc),
                &speed_up,
            ]);
        }
    }
    table::mean_row(&ratios, 6, columns.len());
    Ok(())
}

pub fn write_input(lab: &Lab, model: &Model, settings: &str) -> Outcome {
    lab.once(
        "acplab",
        &["-e", &format!("{settings}\n{}; export System to \"{INPUT}\"", model.definition())],
    )?;
    Ok(())
}

/// Reduces [`INPUT`].
pub fn with_acplab(lab: &Lab, relation: &str, reduced: Counts, settings: &str) -> Outcome<Run> {
    let run = lab.acplab(&format!(
        "{settings}\nexport minimize(import(\"{INPUT}\"), {relation}) to \"{OUTPUT}\""
    ))?;
    reduced.confirm("acplab", lab.written()?).map(|()| run)
}

/// Line by line, since the peak memory of this process would count for those that it starts.
fn respell_tau(lab: &Lab) -> Outcome {
    let mut out = BufWriter::new(File::create(lab.path(MERC_INPUT))?);
    for line in BufReader::new(File::open(lab.path(INPUT))?).lines() {
        writeln!(out, "{}", line?.replace("\"tau\"", "\"i\""))?;
    }
    Ok(out.flush()?)
}
