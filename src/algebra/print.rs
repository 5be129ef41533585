//! Terms as text that reads back the same, with what a step changed marked.

use super::axioms::SLOTS;
use super::term::{common_ends, surplus};
use super::{Function, Op, Signature, Term};
use crate::markup::{Line, Style};
use crate::syntax::level;

impl Term {
    pub fn show(&self, signature: &dyn Signature) -> Line {
        self.show_after(self, signature)
    }

    /// Marks what is new since `earlier`; where something only vanished, what it vanished from.
    pub fn show_after(&self, earlier: &Term, signature: &dyn Signature) -> Line {
        let mut printer = Printer { signature, line: Line::default() };
        printer.term(self, Past::Was(earlier.flat()), false);
        printer.line
    }
}

#[derive(Clone)]
enum Past {
    Same,
    New,
    Was(Term),
}

struct Printer<'a> {
    signature: &'a dyn Signature,
    line: Line,
}

fn level_of(op: Op) -> u8 {
    match op {
        Op::Alt => level::CHOICE,
        Op::Star | Op::Merge(_) | Op::LeftMerge | Op::CommMerge => level::MERGE,
        Op::Seq => level::SEQUENCE,
        Op::Omega => level::UNARY,
        _ => level::ATOM,
    }
}

impl Printer<'_> {
    fn put(&mut self, text: &str, past: &Past) {
        let style = if matches!(past, Past::New) { Style::Mark } else { Style::State };
        match self.line.0.last_mut() {
            Some((last, piece)) if *last == style => piece.push_str(text),
            _ => self.line.push(style.of(text)),
        }
    }

    fn term(&mut self, term: &Term, past: Past, in_parentheses: bool) {
        let (own, pasts) = pasts(term, past);
        let op = term.op();
        let wrapper = |word| (format!("{word}({}, ", self.signature.text(op)), String::new(), ")");
        let infix = |symbol: &str| (String::new(), format!(" {symbol} "), "");
        let leaf = |text: &str| (text.to_owned(), String::new(), "");
        let (open, between, close) = match op {
            Op::TAU => leaf("tau"),
            Op::Delta => leaf("delta"),
            Op::Variable(name) => leaf(name.as_str()),
            Op::Slot(slot) => leaf(SLOTS[slot]),
            Op::Action(_) | Op::Call(_) => leaf(&self.signature.text(op)),
            Op::Alt => infix("+"),
            Op::Seq => infix("."),
            Op::Star => infix("*"),
            Op::Omega => (String::new(), String::new(), "^w"),
            Op::Merge(Function::Default) => infix("||"),
            Op::Merge(Function::Nowhere) => infix("|||"),
            Op::Merge(Function::Named(name)) => infix(&format!("||[{name}]")),
            Op::LeftMerge => infix("||_"),
            Op::CommMerge => infix("|"),
            Op::Encap(_) => wrapper("encap"),
            Op::Hide(_) => wrapper("hide"),
            Op::Rename(_) => wrapper("rename"),
        };
        let (outer_open, outer_close) = if in_parentheses { ("(", ")") } else { ("", "") };
        let opening = format!("{outer_open}{open}");
        if !opening.is_empty() {
            self.put(&opening, &own);
        }
        for (index, (part, past)) in term.parts().iter().zip(&pasts).enumerate() {
            if index > 0 {
                let joins_new_parts =
                    op.is_list() && matches!((&pasts[index - 1], past), (Past::New, Past::New));
                self.put(&between, if joins_new_parts { past } else { &own });
            }
            let goes_on = index == 0 && part.op() == op && matches!(op, Op::Merge(_));
            let is_loose =
                level_of(part.op()) <= level_of(op) && level_of(op) < level::ATOM && !goes_on;
            // The book writes `x * (y . z)`, although `.` binds tighter.
            self.term(part, past.clone(), is_loose || op == Op::Star && part.op() == Op::Seq);
        }
        let closing = format!("{close}{outer_close}");
        if !closing.is_empty() {
            self.put(&closing, &own);
        }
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
        Op::Alt => (surplus(&parts, old), surplus(old, &parts)),
        _ => ((start..parts.len() - end).collect(), (start..old.len() - end).collect()),
    };
    let mut pasts = vec![Past::Same; parts.len()];
    if new.is_empty() && term.op() == Op::Alt {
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
