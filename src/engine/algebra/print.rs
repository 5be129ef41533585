//! Terms as text that reads back the same, with what a step changed and where each part stands.

use std::ops::Range;

use super::axioms::SLOTS;
use super::spot::Spot;
use super::term::{common_ends, surplus};
use super::{Op, Term};
use crate::language::operators::Operator;
use crate::language::syntax::{Brackets, Infix, Position};

/// Gives the action, call, set or renaming in an operator, as the user would type it.
pub type Notation<'a> = dyn FnMut(Op) -> String + 'a;

/// Stands for each operand in the notation of an operator of the user's.
pub const OPERAND: &str = "\n";

pub struct Shown {
    pub text: String,
    /// In bytes, in increasing order.
    pub changed: Vec<Range<usize>>,
    layout: Layout,
}

/// Where a flat term and its parts stand in the text.
struct Layout {
    range: Range<usize>,
    parts: Vec<Layout>,
}

impl Shown {
    /// The bytes of the text that a spot of the flat term takes.
    pub fn pieces(&self, spot: &Spot) -> Vec<Range<usize>> {
        let node = spot.path.iter().fold(&self.layout, |layout, &index| &layout.parts[index]);
        if spot.picked.is_empty() || spot.picked.len() == node.parts.len() {
            return vec![node.range.clone()];
        }
        let runs = spot.picked.chunk_by(|first, next| first + 1 == *next);
        runs.map(|run| node.parts[run[0]].range.start..node.parts[run[run.len() - 1]].range.end)
            .collect()
    }
}

impl Term {
    pub fn show(&self, notation: &mut Notation) -> Shown {
        self.shown(Past::Same, notation)
    }

    /// Marks what is new since `earlier`; where something only vanished, what it vanished from.
    pub fn show_after(&self, earlier: &Term, notation: &mut Notation) -> Shown {
        self.shown(Past::Was(earlier.flat()), notation)
    }

    fn shown(&self, past: Past, notation: &mut Notation) -> Shown {
        let mut printer = Printer { notation, text: String::new(), changed: Vec::new() };
        let layout = printer.term(self, past, ["", ""]);
        Shown { text: printer.text, changed: printer.changed, layout }
    }
}

#[derive(Clone)]
enum Past {
    Same,
    New,
    Was(Term),
}

struct Printer<'a, 'b> {
    notation: &'a mut Notation<'b>,
    text: String,
    changed: Vec<Range<usize>>,
}

fn is_enclosed(outer: Op, position: Position, inner: Op) -> bool {
    let (Op::Of(outer), Op::Of(inner)) = (outer, inner) else { return false };
    match Infix::of(inner) {
        Some(inner) => Brackets::AsInTheBook.enclose_under(outer, position, inner),
        None => [outer, inner] == [Operator::Omega; 2],
    }
}

impl Printer<'_, '_> {
    fn put(&mut self, text: &str, past: &Past) {
        let start = self.text.len();
        self.text.push_str(text);
        match self.changed.last_mut() {
            _ if text.is_empty() || !matches!(past, Past::New) => {}
            Some(last) if last.end == start => last.end = self.text.len(),
            _ => self.changed.push(start..self.text.len()),
        }
    }

    /// What stands before, between and after the operands.
    fn layout(&mut self, op: Op) -> Vec<String> {
        let leaf = match op {
            Op::Of(Operator::Defined(_)) => {
                return (self.notation)(op).split(OPERAND).map(String::from).collect();
            }
            Op::Of(operator) => return operator.layout(|_| (self.notation)(op)).into(),
            Op::TAU => "tau".to_string(),
            Op::Delta => "delta".to_string(),
            Op::Variable(name) => name.to_string(),
            Op::Slot(slot) => SLOTS[slot].to_string(),
            Op::Action(_) | Op::Call(_) => (self.notation)(op),
        };
        vec![leaf]
    }

    fn term(&mut self, term: &Term, past: Past, brackets: [&str; 2]) -> Layout {
        let (own, pasts) = pasts(term, past);
        let op = term.op();
        let pieces = self.layout(op);
        let start = self.text.len();
        let mut parts = Vec::new();
        self.put(brackets[0], &own);
        self.put(&pieces[0], &own);
        for (index, (part, past)) in term.parts().iter().zip(&pasts).enumerate() {
            if index > 0 {
                let joins_new_parts =
                    op.is_list() && matches!((&pasts[index - 1], past), (Past::New, Past::New));
                self.put(
                    &pieces[if op.is_defined() { index } else { 1 }],
                    if joins_new_parts { past } else { &own },
                );
            }
            let position = if index == 0 { Position::First } else { Position::Later };
            let brackets = if is_enclosed(op, position, part.op()) { ["(", ")"] } else { ["", ""] };
            match self.term(part, past.clone(), brackets) {
                group if op.is_list() && part.op() == op => parts.extend(group.parts),
                layout => parts.push(layout),
            }
        }
        self.put(pieces[1..].last().map_or("", String::as_str), &own);
        self.put(brackets[1], &own);
        Layout { range: start..self.text.len(), parts }
    }
}

/// What became of the term's own operator, and of each of its parts.
fn pasts(term: &Term, past: Past) -> (Past, Vec<Past>) {
    let all = |past: Past| (past.clone(), vec![past; term.parts().len()]);
    let Past::Was(earlier) = past else { return all(past) };
    if term.flat() == earlier {
        return all(Past::Same);
    } else if term.op() != earlier.op() {
        return all(Past::New);
    }
    let parts: Vec<Term> = term.parts().iter().map(Term::flat).collect();
    let old = earlier.parts();
    let [start, end] = common_ends(&parts, old);
    let (new, mut gone): (Vec<usize>, Vec<usize>) = match term.op() {
        Op::ALT => (surplus(&parts, old), surplus(old, &parts)),
        _ => ((start..parts.len() - end).collect(), (start..old.len() - end).collect()),
    };
    let mut pasts = vec![Past::Same; parts.len()];
    if new.is_empty() && term.op() == Op::ALT {
        return all(Past::New);
    } else if new.is_empty() {
        pasts[start.max(1) - 1] = Past::New;
    }
    let one_for_one = new.len() == gone.len();
    for index in new {
        let part = &parts[index];
        let resembles =
            |other: &Term| other.op() == part.op() && other.parts().first() == part.parts().first();
        let origin = gone.iter().position(|&other| one_for_one || resembles(&old[other]));
        pasts[index] =
            origin.map_or(Past::New, |origin| Past::Was(old[gone.remove(origin)].clone()));
    }
    (Past::Same, pasts)
}
