//! What a user waits for at the prompt.

use crate::Outcome;
use crate::run::{Lab, Run, is_on_path, median};
use crate::table::{self, or_absent, times};

const PIPELINE: [(&str, &[&str]); 3] = [
    ("mcrl22lps", &["abp.mcrl2", "abp.lps"]),
    ("lps2lts", &["abp.lps", "abp.aut"]),
    ("ltscompare", &["-ebranching-bisim", "abp.aut", "buffer.aut"]),
];

pub fn section(lab: &Lab) -> Outcome {
    table::begin("The prompt", &["Job", "acplab", "Compared with", "Ratio"]);
    let own = lab.measure("acplab", &["run", "abp.acp"])?;
    let has_peer = PIPELINE.iter().all(|(program, _)| is_on_path(program));
    let peer = has_peer.then(|| median(|| pipeline(lab))).transpose()?;
    let ratio = peer.as_ref().map(|peer| peer.seconds / own.seconds);
    let (peer, speed_up) =
        (peer.map(|peer| format!("mCRL2: {peer}")), ratio.map(|ratio| times(ratio) + " as fast"));
    table::row(&[
        &"start, and verify the alternating bit protocol",
        &own,
        &or_absent(peer),
        &or_absent(speed_up),
    ]);

    let walk = lab.acplab("load \"dining.acp\"; let N = 50; step System; random 20")?;
    table::row(&[&"start, and take 20 steps among 50 philosophers", &walk, &"", &""]);

    let ask = |count| {
        lab.acplab(&format!("load \"dining.acp\"{}", "; transitions(System)".repeat(count)))
    };
    let (once, often) = (ask(1)?, ask(10)?);
    let growth = often.seconds / once.seconds;
    table::row(&[
        &"ask ten times for the philosophers' transitions",
        &often,
        &format!("once: {once}"),
        &times(growth),
    ]);
    Ok(())
}

fn pipeline(lab: &Lab) -> Outcome<Run> {
    let mut total = Run { seconds: 0.0, bytes: 0.0, text: String::new() };
    for (program, arguments) in PIPELINE {
        let run = lab.once(program, arguments)?;
        total = Run {
            seconds: total.seconds + run.seconds,
            bytes: total.bytes.max(run.bytes),
            text: run.text,
        };
    }
    if total.text.trim_end().ends_with("true") {
        Ok(total)
    } else {
        Err(format!("ltscompare: {}", total.text).into())
    }
}
