//! Markdown, printed row by row as the figures come in.

use std::fmt::Display;

/// Stands for the figure of a peer that is not on PATH.
const ABSENT: &str = "–";

pub fn begin(title: &str, columns: &[&str]) {
    println!("### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn row(cells: &[&dyn Display]) {
    println!("| {} |", cells.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | "));
}

pub fn or_absent(cell: Option<impl Display>) -> String {
    cell.map_or(ABSENT.into(), |cell| cell.to_string())
}

pub fn times(ratio: f64) -> String {
    format!("{ratio:.1}×")
}

/// Ends a table. `is_met` is `None` without the peer that the target speaks of.
pub fn target(target: &str, is_met: Option<bool>) {
    let verdict = match is_met {
        Some(true) => "met",
        Some(false) => "**missed**",
        None => "not measured, since the peer is not on PATH",
    };
    println!("\nTarget: {target}: {verdict}.\n");
}

/// Adds a last row with the geometric mean of some speed-ups in column `column`, and tells whether
/// it reaches `mean` and each reaches `least`.
pub fn mean_row(ratios: &[f64], column: usize, mean: f64, least: f64) -> Option<bool> {
    let lowest = ratios.iter().copied().reduce(f64::min)?;
    let found = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    println!("| geometric mean {} **{}** |", "|".repeat(column), times(found));
    Some(found >= mean && lowest >= least)
}
