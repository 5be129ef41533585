//! Chains of equal terms, laid out as `prove` reads them.

use super::{equation, term};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::algebra::{Calculation, CalculationLine, MarkedTerm};
use crate::session::explain::headed;

/// Of a longer term in a derivation, only the beginning is shown.
const MAX_WIDTH: usize = 2_000;
/// The reasons stand in a column, unless a term is wider than this.
const REASON_COLUMN: usize = 64;
/// A longer solution gets a line for each name.
const MAX_INLINE_SOLUTION: usize = 50;

pub fn marked(marked: &MarkedTerm) -> Line {
    let mut line = Line::default();
    let mut done = 0;
    for range in &marked.changed {
        line.push(term(&marked.text[done..range.start]));
        line.push(Style::Mark.of(&marked.text[range.clone()]));
        done = range.end;
    }
    line.push(term(&marked.text[done..]));
    line.0.retain(|(_, piece)| !piece.is_empty());
    line
}

pub fn reasons(names: &[String]) -> Line {
    Style::Keyword.of(names.join(", "))
}

/// The first term, then `= term by AXIOM` for each step.
pub fn calculation(calculation: &Calculation) -> Vec<Line> {
    let start = text!["  ", term(&calculation.start)];
    let steps = calculation.lines.iter().map(|line| text!["= ", marked(&line.term)]);
    let rows = [start].into_iter().chain(steps).map(|row| row.shortened(MAX_WIDTH));
    laid_out(calculation, rows.collect())
}

/// As a statement, with nothing cut.
pub fn statement(name: Option<&str>, calculation: &Calculation) -> Vec<Line> {
    let name = name.map_or(String::new(), |name| format!("{name}: "));
    let start = text![Style::Keyword.of("prove "), name, term(&calculation.start)];
    if let [only] = calculation.lines.as_slice() {
        return with_reasons(text![start, " = ", term(&only.term.text)], only);
    }
    let steps = calculation.lines.iter().map(|line| text!["  = ", marked(&line.term)]);
    laid_out(calculation, [start].into_iter().chain(steps).collect())
}

/// `rows` has the start, and the term of each line.
fn laid_out(calculation: &Calculation, mut rows: Vec<Line>) -> Vec<Line> {
    let Calculation { lines: steps, omitted, .. } = calculation;
    let gap = (*omitted > 0).then(|| {
        let more = counted(*omitted, "more line");
        let all = steps.len() + omitted + 10;
        Style::Dim.of(format!("… {more}; `set max_lines {all}` shows all …"))
    });
    let widths = rows.iter().chain(&gap).map(Line::width);
    let column = widths.filter(|&width| width <= REASON_COLUMN).max().unwrap_or(0);
    let mut lines = vec![vec![rows.remove(0)]];
    for (row, step) in rows.into_iter().zip(steps) {
        lines.push(with_reasons(row.padded(column), step));
    }
    if let Some(gap) = gap {
        lines.insert(1 + steps.len() / 2, vec![gap]);
    }
    lines.concat()
}

/// RSP comes last among the reasons, so its solution follows them.
fn with_reasons(row: Line, step: &CalculationLine) -> Vec<Line> {
    let row = text![row, "  by ", reasons(&step.by)];
    let solution: Vec<Line> = step.solution.iter().map(equation).collect();
    if solution.is_empty() {
        return vec![row];
    } else if solution.iter().map(Line::width).sum::<usize>() <= MAX_INLINE_SOLUTION {
        return vec![text![row, "(", Line::join(solution, ", "), ")"]];
    }
    let count = solution.len();
    let entries = solution.into_iter().enumerate();
    let entries =
        entries.map(|(at, entry)| text!["    ", entry, if at + 1 < count { "," } else { ")" }]);
    headed(text![row, "("], entries)
}
