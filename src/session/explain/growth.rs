//! Where the many states come from, in words.

use super::RAISES;
use crate::base::budget::Limit;
use crate::base::markup::{Line, Style, counted, grouped};
use crate::session::answer::systems::Growth;

pub fn sentence(growth: &Growth) -> Line {
    let mut findings = Vec::new();
    findings
        .extend(growth.components.map(|count| text!["the number of components grows to ", count]));
    findings.extend(growth.component.as_ref().map(|(name, count)| {
        text!["the component ", Style::State.of(name), " has the most states, ", *count]
    }));
    findings.extend(growth.parameter.as_ref().map(|it| {
        let mut examples = Vec::from_iter(it.examples.iter().map(|value| Style::Code.of(value)));
        if it.count > examples.len() {
            examples.insert(examples.len() - 1, text!["…"]);
        }
        let (of, examples) = (Style::State.of(&it.of), Line::join(examples, ", "));
        match &it.name {
            Some(name) => {
                let name = Style::Code.of(format!("`{name}`"));
                text![
                    "the parameter ",
                    name,
                    " of ",
                    of,
                    " takes the most values, ",
                    it.count,
                    ": ",
                    examples
                ]
            }
            None => text!["the state of ", of, " takes ", grouped(it.count), " values: ", examples],
        }
    }));
    let first = text![
        "the first ",
        counted(growth.states, "state"),
        " of ",
        Style::State.of(&growth.process)
    ];
    text!["In ", first, ", ", Line::join(findings, ", and "), "."]
}

/// The line that says that the states were too many.
pub fn line_of_limit(lines: &[Line]) -> Option<usize> {
    let endless = Limit::Infinite.to_string();
    lines.iter().position(|line| line.0.iter().any(|(_, text)| *text == RAISES || *text == endless))
}

/// Puts the findings between the limit and the advice to raise it, which `about_limit` has joined.
pub fn insert(lines: &mut Vec<Line>, at: usize, found: &[Growth]) {
    let pieces = &mut lines[at].0;
    let raises = pieces.iter().position(|(_, text)| text == RAISES);
    let remedy = raises.and_then(|end| pieces.drain(end - 2..=end).nth(1));
    let advice = remedy.map(|remedy| {
        text!["If you expect so many states, ", Line(vec![remedy]), " raises the limit."]
    });
    lines.splice(at + 1..at + 1, found.iter().map(sentence).chain(advice));
}
