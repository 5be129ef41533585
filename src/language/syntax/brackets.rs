//! When an operand is printed in brackets. Every printer of terms asks here.

use std::cmp::Ordering;

use super::Infix;
use crate::language::operators::{Notation, Operator};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Position {
    First,
    Later,
}

/// The styles differ only in brackets that could be left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Brackets {
    /// For states: none that the parser does not need.
    Fewest,
    /// For calculations: the book writes `x * (y . z)`, and brackets where merges differ.
    AsInTheBook,
    /// For what the user wrote: the text parses to the same tree.
    AsParsed,
}

impl Brackets {
    /// Whether an operand of `outer`, whose own operator is `inner`, gets brackets.
    pub fn enclose(self, outer: Infix, position: Position, inner: Infix) -> bool {
        use Infix::Times;
        let is_first = position == Position::First;
        match (inner.level().cmp(&outer.level()), self) {
            (Ordering::Less, _) => true,
            (Ordering::Greater, Brackets::AsInTheBook) => (outer, inner) == (Times, Infix::DOT),
            (Ordering::Greater, _) => false,
            (Ordering::Equal, Brackets::AsParsed) => true,
            (Ordering::Equal, Brackets::AsInTheBook) => {
                let is_associative = matches!(outer, Infix::Process(Operator::Merge(_)));
                !(is_first && inner == outer && is_associative)
            }
            (Ordering::Equal, Brackets::Fewest) if outer == Infix::DOT => is_first,
            (Ordering::Equal, Brackets::Fewest) => !is_first || outer == Times || inner == Times,
        }
    }

    /// The same for an operator on processes, however that is written.
    pub fn enclose_under(self, outer: Operator, position: Position, inner: Infix) -> bool {
        match Infix::of(outer) {
            Some(outer) => self.enclose(outer, position, inner),
            None => matches!(outer.notation(), Notation::Postfix(_)),
        }
    }
}
