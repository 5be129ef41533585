//! Equational reasoning: `axioms` and `normalize`, and the commands of the files beside this one.

mod goal;
mod proofs;

mod solutions;

pub use goal::{Proving, apply, goal};
pub use proofs::{Proof, left_side, prove};
pub use solutions::{guarded, solution};

use super::{Deed, Reply, deed};
use crate::algebra::{self, Axiom, Axioms, Derivation, Term};
use crate::engine::Env;
use crate::evidence::algebra::world::{self as signature, World};
use crate::markup::{Line, Style, counted};
use crate::syntax::{Diagnostic, Outcome, Parser};

/// Of a longer term in a derivation, only the beginning is shown.
const MAX_WIDTH: usize = 2_000;
/// The reasons stand in a column, unless a term is wider than this.
const REASON_COLUMN: usize = 64;

fn axiom(parser: &mut Parser) -> Outcome<Axiom> {
    let word = parser.name("the name of an axiom")?;
    let error = Diagnostic::new(format!("there is no axiom `{}`", word.name)).at(&word.span);
    Axiom::named(word.name.as_str()).ok_or_else(|| error.help("`axioms` lists them").into())
}

pub fn axioms(parser: &mut Parser) -> Outcome<Deed> {
    let chosen =
        if parser.at_statement_end() { Axiom::all().collect() } else { parser.separated(axiom)? };
    deed(move |_| {
        let mut lines = Vec::new();
        for group in chosen.chunk_by(|first, next| first.topic() == next.topic()) {
            lines.push(Style::Dim.of(group[0].topic()));
            for axiom in group {
                let equation = Style::State.of(axiom.equation()).padded(26);
                lines.push(text![
                    "  ",
                    Style::Keyword.of(axiom.to_string()).padded(6),
                    equation,
                    " ",
                    axiom.condition_in_words()
                ]);
            }
        }
        lines.push(Style::Dim.of("x, y, z are any processes; a, b, c are actions, tau or delta"));
        Ok(Reply::saying(lines))
    })
}

pub fn normalize(parser: &mut Parser) -> Outcome<Deed> {
    let process = parser.expression()?;
    let depth = if parser.eat("depth") || parser.eat(",") {
        Some(parser.number("a number of actions")?)
    } else {
        None
    };
    let is_verbose = parser.eat("verbose");
    deed(move |session| {
        let world = &mut World::new(&mut session.engine);
        let term = world.read(&process, &mut Env::default())?;
        let normalized = algebra::normalize(&term, depth, world)?;
        let mut lines =
            calculation(&normalized.derivation, is_verbose, session.settings.max_lines, world)?;
        lines.extend(
            match normalized.depth {
                Some(depth) => Some(format!(
                    "expanded to {}; add `depth {}` to go further",
                    counted(depth, "action"),
                    depth + 1
                )),
                None => (lines.len() == 1).then(|| "no axiom simplifies this".to_string()),
            }
            .map(|remark| Style::Dim.of(remark)),
        );
        Ok(Reply::saying(lines)
            .with("value", normalized.derivation.ends()[1].show(world).to_string()))
    })
}

/// The first term, then `= term by AXIOM` for each step: what `prove` reads. A long one loses its middle.
fn calculation(
    derivation: &Derivation,
    is_verbose: bool,
    max_lines: usize,
    world: &mut World,
) -> Outcome<Vec<Line>> {
    let steps: Vec<(Term, Axioms)> =
        if is_verbose { derivation.lines_in_detail(world)? } else { derivation.lines() };
    let (half, start) = (max_lines.saturating_sub(4).div_ceil(2), &derivation.ends()[0]);
    let mut rows = vec![(text!["  ", start.show(world)], None)];
    for (index, (term, axioms)) in steps.iter().enumerate() {
        if index < half || index + half >= steps.len() {
            let before = if index == 0 { start } else { &steps[index - 1].0 };
            rows.push((text!["= ", term.show_after(before, world)], Some(*axioms)));
        } else if index == half {
            let gap = format!(
                "… {}; `set max_lines {}` shows all …",
                counted(steps.len() - 2 * half, "more line"),
                steps.len() + 10
            );
            rows.push((Style::Dim.of(gap), None));
        }
    }
    let column = rows
        .iter()
        .map(|(line, _)| line.width())
        .filter(|&width| width <= REASON_COLUMN)
        .max()
        .unwrap_or(0);
    let line = |(line, axioms): (Line, Option<Axioms>)| match axioms {
        Some(axioms) => text![
            line.shortened(MAX_WIDTH).padded(column),
            "  by ",
            Style::Keyword.of(axioms.to_string())
        ],
        None => line.shortened(MAX_WIDTH),
    };
    Ok(rows.into_iter().map(line).collect())
}
