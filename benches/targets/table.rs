//! Markdown, printed row by row as the figures come in.

use std::fmt::Display;

/// Stands for the figure of a peer that is not on PATH.
const ABSENT: &str = "–";

pub fn begin(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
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

/// Adds a last row with the geometric mean of some speed-ups, in one of the `columns`.
pub fn mean_row(ratios: &[f64], column: usize, columns: usize) {
    if !ratios.is_empty() {
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        let [before, after] = [column, columns - column].map(|count| "|".repeat(count));
        println!("| geometric mean {before} **{}** {after}", times(mean));
    }
}
