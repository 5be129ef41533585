//! From a specification to the number of transitions.

use crate::Outcome;
use crate::models::{MODELS, Model, counts};
use crate::run::{Lab, Run, is_on_path, numbers};
use crate::table::{self, or_absent, times};

pub fn section(lab: &Lab) -> Outcome {
    table::begin(
        "Exploring",
        &["Model", "States / transitions", "acplab", "`lps2lts --cached`", "Speed-up"],
    );
    let mut ratios = Vec::new();
    for model in &MODELS {
        let own = with_acplab(lab, model, "")?;
        let peer = is_on_path("lps2lts").then(|| with_mcrl2(lab, model)).transpose()?;
        let ratio = peer.as_ref().map(|peer| peer.seconds / own.seconds);
        ratios.extend(ratio);
        table::row(&[
            &model.name,
            &model.counts,
            &own,
            &or_absent(peer),
            &or_absent(ratio.map(times)),
        ]);
    }
    let is_met = table::mean_row(&ratios, 4, 10.0, 4.0);
    table::target("10 times as fast as `lps2lts` in the mean, and 4 times on each model", is_met);
    Ok(())
}

pub fn with_acplab(lab: &Lab, model: &Model, settings: &str) -> Outcome<Run> {
    let (states, transitions) = (model.counts.states, model.counts.transitions);
    let claim =
        format!("assert transitions(System) == {transitions} and states(System) == {states}");
    lab.acplab(&format!("{settings}\n{}; {claim}", model.definition()))
}

/// Linearisation is not timed, and nothing is written.
fn with_mcrl2(lab: &Lab, model: &Model) -> Outcome<Run> {
    lab.once("mcrl22lps", &[&format!("{}.mcrl2", model.name), "model.lps"])?;
    let run = lab.measure("lps2lts", &["--cached", "--verbose", "model.lps"])?;
    let summary = run.text.lines().rfind(|line| line.contains("Done with state space generation"));
    let [.., states, transitions] = numbers(summary.unwrap_or_default())[..] else {
        return Err(format!("lps2lts reports no counts:\n{}", run.text).into());
    };
    model.counts.confirm("lps2lts", counts(states, transitions))?;
    Ok(run)
}
