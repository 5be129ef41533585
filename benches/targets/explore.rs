//! From a specification to the number of transitions.

use crate::Outcome;
use crate::models::{Counts, ELECTION, MODELS, WITH_DATA, counts};
use crate::run::{Lab, Run, is_on_path, median, numbers};
use crate::table::{self, or_absent, times};

const COLUMNS: [&str; 6] = [
    "Model",
    "States / transitions",
    "acplab",
    "`lps2lts --cached`",
    "Speed-up",
    "Spin: compile + run",
];

pub fn networks(lab: &Lab) -> Outcome {
    let sized = MODELS.iter().map(|model| (model.name, model.definition(), model.counts));
    let election = ("election", ELECTION.0.to_string(), ELECTION.1);
    side_by_side(lab, "Exploring networks", sized.chain([election]))
}

pub fn data(lab: &Lab) -> Outcome {
    let models = WITH_DATA.map(|(name, counts)| (name, format!("load \"{name}.acp\""), counts));
    side_by_side(lab, "Exploring processes with data", models.into_iter())
}

/// The philosophers, composed by an operator of the prelude.
pub fn own_operators(lab: &Lab) -> Outcome {
    let columns = ["Composed by", "States / transitions", "acplab", "Time", "Memory"];
    table::begin("Exploring operators that are given by rules", &columns);
    let dining = MODELS[2].counts;
    let built_in = with_acplab(lab, "load \"dining.acp\"", dining)?;
    table::row(&[&"the built-in merge", &dining, &built_in, &"", &""]);
    // In 3,927 states of the first, both `eat(0)` and `eat(2)` are possible.
    let fewer = counts(dining.states, dining.transitions - 3_927);
    for (title, system, counts) in [
        ("one `sync`", "Together", dining),
        ("a `sync` for each component", "Ring", dining),
        ("one `sync`, under `priority`", "priority({(eat(0), eat(2))}, Together)", fewer),
    ] {
        let own =
            with_acplab(lab, &format!("load \"dining-sync.acp\"; System = {system}"), counts)?;
        let ratios = [own.seconds / built_in.seconds, own.bytes / built_in.bytes].map(times);
        table::row(&[&title, &counts, &own, &ratios[0], &ratios[1]]);
    }
    Ok(())
}

/// Each model has a name, and the statements that define it.
fn side_by_side(
    lab: &Lab,
    title: &str,
    models: impl Iterator<Item = (&'static str, String, Counts)>,
) -> Outcome {
    table::begin(title, &COLUMNS);
    let mut ratios = Vec::new();
    for (name, definition, counts) in models {
        let own = with_acplab(lab, &definition, counts)?;
        let peer = is_on_path("lps2lts").then(|| with_mcrl2(lab, name, counts)).transpose()?;
        let ratio = peer.as_ref().map(|peer| peer.seconds / own.seconds);
        ratios.extend(ratio);
        let spin = or_absent(with_spin(lab, name, counts)?);
        table::row(&[&name, &counts, &own, &or_absent(peer), &or_absent(ratio.map(times)), &spin]);
    }
    table::mean_row(&ratios, 4, COLUMNS.len());
    Ok(())
}

/// `definition` is the statements that define `System`.
pub fn with_acplab(lab: &Lab, definition: &str, counts: Counts) -> Outcome<Run> {
    let Counts { states, transitions } = counts;
    let claim =
        format!("assert transitions(System) == {transitions} and states(System) == {states}");
    lab.acplab(&format!("{definition}; {claim}"))
}

/// Linearisation is not timed, and nothing is written.
fn with_mcrl2(lab: &Lab, name: &str, expected: Counts) -> Outcome<Run> {
    lab.once("mcrl22lps", &[&format!("{name}.mcrl2"), "model.lps"])?;
    let run = lab.measure("lps2lts", &["--cached", "--verbose", "model.lps"])?;
    let summary = run.text.lines().rfind(|line| line.contains("Done with state space generation"));
    let [.., states, transitions] = numbers(summary.unwrap_or_default())[..] else {
        return Err(format!("lps2lts reports no counts:\n{}", run.text).into());
    };
    expected.confirm("lps2lts", counts(states, transitions))?;
    Ok(run)
}

/// `None` without Spin, or without a twin for it. The search is breadth first, as ours is.
fn with_spin(lab: &Lab, name: &str, expected: Counts) -> Outcome<Option<String>> {
    let twin = format!("{name}.pml");
    if !lab.path(&twin).exists() || !is_on_path("spin") || !is_on_path("gcc") {
        return Ok(None);
    }
    let compiled = median(|| {
        let generated = lab.once("spin", &["-a", &twin])?;
        let compiled = lab.once("gcc", &["-O2", "-DSAFETY", "-DBFS", "-o", "pan", "pan.c"])?;
        Ok(Run { seconds: generated.seconds + compiled.seconds, ..compiled })
    })?;
    let run = lab.measure(&lab.path("pan").to_string_lossy(), &["-E", "-w20"])?;
    let count = |what: &str| {
        let line = run.text.lines().find(|line| line.contains(what));
        numbers(line.unwrap_or_default()).first().copied().unwrap_or_default()
    };
    // Spin counts the way into the initial state as a transition.
    let found = counts(count("states, stored"), count("transitions (=").saturating_sub(1));
    expected.confirm("Spin", found)?;
    Ok(Some(format!("{:.2} s + {run}", compiled.seconds)))
}
