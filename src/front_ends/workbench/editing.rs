//! What the editor asks while the user types. Offsets count UTF-16 units, as the editor does.

use serde::Serialize;

use super::Workbench;
use super::cells::Cell;
use super::hurry::Sketch;
use super::scene::style_name;
use crate::base::markup::Style;
use crate::language::syntax::{Diagnostic, Source, Span};
use crate::session::commands::{COMMANDS, Reply, Session};
use crate::session::render::highlighted;

const MAX_PROBLEMS: usize = 50;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Painted {
    from: usize,
    to: usize,
    style: &'static str,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Completions {
    from: usize,
    options: Vec<Completion>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Completion {
    label: String,
    detail: Option<&'static str>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Problem {
    from: usize,
    to: usize,
    #[cfg_attr(test, ts(type = "'error' | 'warning'"))]
    severity: &'static str,
    message: String,
}

fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

pub fn highlight(code: &str) -> Vec<Painted> {
    let mut painted = Vec::new();
    let mut from = 0;
    for line in highlighted(code) {
        for (style, text) in line.0 {
            let to = from + units(&text);
            if style != Style::Plain {
                painted.push(Painted { from, to, style: style_name(style) });
            }
            from = to;
        }
        from += 1;
    }
    painted
}

/// Where a byte of the parsed text is in the typed one. The parser sees typographic signs
/// replaced, which keeps the lines but may change their lengths.
fn typed_offset(code: &str, span: &Span, offset: usize) -> usize {
    let (number, line_start) = span.source.line_at(offset);
    let column = span.source.text[line_start..offset].chars().count();
    let mut lines = code.split('\n');
    let above: usize = lines.by_ref().take(number - 1).map(|line| units(line) + 1).sum();
    let within: usize = lines.next().unwrap_or("").chars().take(column).map(char::len_utf16).sum();
    (above + within).min(units(code))
}

fn problem(code: &str, statement: &Span, found: &Diagnostic, severity: &'static str) -> Problem {
    let mut places = found.places.iter().map(|(span, _)| span);
    let own = places.find(|span| std::rc::Rc::ptr_eq(&span.source, &statement.source));
    let range = own.unwrap_or(statement).range();
    let said = [&found.message].into_iter().chain(&found.notes).chain(&found.helps);
    Problem {
        from: typed_offset(code, statement, range.start),
        to: typed_offset(code, statement, range.end),
        severity,
        message: Vec::from_iter(said.cloned()).join("\n"),
    }
}

/// A slip at its place, with the number of the cell that has it.
pub fn slip_in_cell(found: &Diagnostic) -> Option<(usize, Problem)> {
    let (span, _) = found.places.first().filter(|_| found.is_slip)?;
    Some((span.source.cell?, problem(&span.source.text, span, found, "warning")))
}

impl Workbench {
    /// After the cells and then the code, as far as there is time.
    fn sketch(&mut self, cells: &[Cell], code: &str, hear: &mut dyn FnMut(Reply)) -> Session {
        let fresh = || Sketch::after(cells, self.trail.top());
        let known = self.sketch.take().filter(|(known, _)| known == cells);
        let (_, above) = self.sketch.insert(known.unwrap_or_else(|| (cells.to_vec(), fresh())));
        let mut sketch = above.copy().unwrap_or_else(fresh);
        sketch.run([Source::new(code).in_cell(cells.len() + 1)], hear);
        sketch.position.session
    }

    /// The lines above the cursor count too.
    pub(super) fn complete(&mut self, cells: &[Cell], before: &str) -> Completions {
        let above = before.rsplit_once('\n').map_or("", |(above, _)| above);
        let (start, words) = self.sketch(cells, above, &mut drop).completions(before);
        let option = |label: String| Completion {
            detail: COMMANDS.iter().find(|it| it.name == label).map(|command| command.summary),
            label,
        };
        let options = words.into_iter().map(option).collect();
        Completions { from: units(&before[..start]), options }
    }

    pub(super) fn inspect(&mut self, cells: &[Cell], before: &str, after: &str) -> Option<String> {
        let code = format!("{before}{after}");
        self.sketch(cells, &code, &mut drop).inspect(&code, before.len())
    }

    /// The cell that a click adds. Its last line is the one that the user did not write.
    pub(super) fn phrase(&mut self, cells: &[Cell], code: &str) -> String {
        let (above, last) = code.split_at(code.rfind('\n').map_or(0, |at| at + 1));
        above.to_string() + &self.sketch(cells, "", &mut drop).unmistakable(last)
    }

    /// The first syntax error, and what running the cell for a moment brings to light.
    pub(super) fn lint(&mut self, cells: &[Cell], code: &str) -> Vec<Problem> {
        let mut problems = Vec::new();
        self.sketch(cells, code, &mut |reply| {
            let Some(span) = reply.span.as_ref().filter(|_| problems.len() < MAX_PROBLEMS) else {
                return;
            };
            problems.extend(reply.warnings.iter().map(|it| problem(code, span, it, "warning")));
            problems.extend(reply.error.iter().map(|it| problem(code, span, it, "error")));
        });
        problems
    }
}
