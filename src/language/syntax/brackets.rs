//! When an operand is printed in brackets. Every printer of terms asks here.

use std::cmp::Ordering;

use super::Operator;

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
    pub fn enclose(self, outer: Operator, position: Position, inner: Operator) -> bool {
        use Operator::{CommunicationMerge, Dot, LeftMerge, Times};
        let is_first = position == Position::First;
        match (inner.level().cmp(&outer.level()), self) {
            (Ordering::Less, _) => true,
            (Ordering::Greater, Brackets::AsInTheBook) => (outer, inner) == (Times, Dot),
            (Ordering::Greater, _) => false,
            (Ordering::Equal, Brackets::AsParsed) => true,
            (Ordering::Equal, Brackets::AsInTheBook) => {
                let is_associative =
                    outer.is_merge() && !matches!(outer, LeftMerge | CommunicationMerge);
                !(is_first && inner == outer && is_associative)
            }
            (Ordering::Equal, Brackets::Fewest) if outer == Dot => is_first,
            (Ordering::Equal, Brackets::Fewest) => !is_first || outer == Times || inner == Times,
        }
    }
}
