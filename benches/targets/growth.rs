//! What a transition costs when there are ten times as many.

use crate::models::{MODELS, Model, RELATIONS, TENFOLD, scheduler};
use crate::run::{Lab, Run, UNLIMITED};
use crate::table::{self, times};
use crate::{Outcome, explore, reduce};

const JOBS: [&str; 3] = ["explore", RELATIONS[0], RELATIONS[1]];

pub fn section(lab: &Lab) -> Outcome {
    let columns = [
        "Model",
        "States / transitions",
        "Job",
        "acplab",
        "Time per transition",
        "Memory per transition",
    ];
    table::begin("Growth", &columns);
    for (small, large) in MODELS.iter().zip(&TENFOLD) {
        let scale = large.counts.transitions as f64 / small.counts.transitions as f64;
        for ((job, before), run) in JOBS.iter().zip(jobs(lab, small)?).zip(jobs(lab, large)?) {
            let (time, memory) =
                (run.seconds / before.seconds / scale, run.bytes / before.bytes / scale);
            let name = format!("{}, N = {}", large.name, large.size);
            table::row(&[&name, &large.counts, job, &run, &times(time), &times(memory)]);
        }
    }
    let largest = scheduler(20);
    let run = explored(lab, &largest)?;
    table::row(&[&"scheduler, N = 20", &largest.counts, &JOBS[0], &run, &"", &""]);
    Ok(())
}

fn explored(lab: &Lab, model: &Model) -> Outcome<Run> {
    explore::with_acplab(lab, &format!("{UNLIMITED}; {}", model.definition()), model.counts)
}

/// A run for each of [`JOBS`].
fn jobs(lab: &Lab, model: &Model) -> Outcome<Vec<Run>> {
    let mut runs = vec![explored(lab, model)?];
    reduce::write_input(lab, model, UNLIMITED)?;
    for (relation, reduced) in RELATIONS.iter().zip(model.reduced) {
        runs.push(reduce::with_acplab(lab, relation, reduced, UNLIMITED)?);
    }
    Ok(runs)
}
