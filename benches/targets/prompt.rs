//! What a user waits for at the prompt.

use crate::Outcome;
use crate::run::Lab;
use crate::table::{self, or_absent, times};

const PIPELINE: [(&str, &[&str]); 3] = [
    ("mcrl22lps", &["abp.mcrl2", "abp.lps"]),
    ("lps2lts", &["abp.lps", "abp.aut"]),
    ("ltscompare", &["-ebranching-bisim", "abp.aut", "buffer.aut"]),
];

pub fn section(lab: &Lab) -> Outcome {
    table::begin("The prompt", &["Job", "acplab", "mCRL2", "Speed-up"]);
    let own = lab.measure("acplab", &["run", "abp.acp"])?;
    let peer = lab.pipeline(&PIPELINE, true)?;
    let speed_up = peer.as_ref().map(|peer| times(peer.seconds / own.seconds));
    table::row(&[
        &"start, and verify the alternating bit protocol",
        &own,
        &or_absent(peer),
        &or_absent(speed_up),
    ]);

    let walk = lab.acplab("load \"dining.acp\"; let N = 50; step System; random 20")?;
    table::row(&[&"start, and take 20 steps among 50 philosophers", &walk, &"", &""]);
    Ok(())
}
