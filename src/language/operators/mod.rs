//! The operators on processes, as data. Syntax trees, running terms, terms in proofs and symbolic
//! states all name them by [`Operator`].

mod parameters;
mod table;

use std::fmt;

pub use parameters::{DefinedId, Gamma, Preserves, RelabelId, RelabelKind};
pub use table::{Operator, TABLE};

/// A row of the [`TABLE`].
pub struct Definition {
    pub operator: Operator,
    pub notation: Notation,
    pub cases: &'static [Case],
}

#[derive(Clone, Copy)]
pub enum Notation {
    /// With its [`level`].
    Infix(&'static str, u8),
    Postfix(&'static str),
    /// `word(set, x)`
    Function(&'static str),
}

impl Notation {
    fn spelling(self) -> &'static str {
        let (Notation::Infix(text, _) | Notation::Postfix(text) | Notation::Function(text)) = self;
        text
    }
}

/// Rules that a derivation calls by one name.
#[derive(PartialEq, Eq, Hash)]
pub struct Case {
    /// As in JSON.
    pub name: &'static str,
    /// `{a}` and `{b}` are the actions of the premises, and `{c}` is that of the conclusion.
    pub caption: &'static str,
    pub rules: &'static [&'static str],
}

/// How tightly things bind; the numbers of the language reference.
pub mod level {
    pub const IF: u8 = 1;
    pub const OR: u8 = 2;
    pub const AND: u8 = 3;
    pub const NOT: u8 = 4;
    pub const COMPARISON: u8 = 5;
    pub const SET: u8 = 6;
    pub const RANGE: u8 = 7;
    pub const CHOICE: u8 = 8;
    pub const MERGE: u8 = 9;
    pub const SEQUENCE: u8 = 10;
    pub const UNARY: u8 = 11;
    pub const ATOM: u8 = 12;
}

impl Operator {
    /// One for each row.
    pub fn all() -> impl Iterator<Item = Operator> {
        TABLE.iter().map(|definition| definition.operator)
    }

    pub fn spelled(text: &str) -> Option<Operator> {
        TABLE.iter().find(|row| row.notation.spelling() == text).map(|row| row.operator)
    }

    /// Without its own function, set or renaming, as it stands in the table.
    #[inline]
    pub fn in_general(self) -> Operator {
        match self {
            Operator::Merge(gamma) if gamma != Gamma::NONE => Operator::Merge(Gamma::DEFAULT),
            Operator::Relabel(id) => Operator::Relabel(RelabelId::any(id.kind)),
            other => other,
        }
    }

    /// Its place in the table, unless the user has defined it.
    #[inline]
    pub fn row(self) -> usize {
        let general = self.in_general();
        Operator::all().position(|other| other == general).expect("each operator has a row")
    }

    pub fn notation(self) -> Notation {
        match self {
            Operator::Defined(_) => Notation::Function("operator"),
            _ => TABLE[self.row()].notation,
        }
    }

    pub fn spelling(self) -> &'static str {
        self.notation().spelling()
    }

    pub fn level(self) -> u8 {
        if let Notation::Infix(_, level) = self.notation() { level } else { level::ATOM }
    }

    pub fn is_infix(self) -> bool {
        matches!(self.notation(), Notation::Infix(..))
    }

    /// Whether the axioms and the laws of symbolic states know it. Any other is known by its rules alone.
    pub fn has_laws(self) -> bool {
        use Operator::*;
        self.is_associative()
            || matches!(self, Iteration | Omega | LeftMerge | CommunicationMerge | Relabel(_))
    }

    /// Whether equals may be put for equals under it: it is known to preserve rooted branching bisimilarity.
    pub fn is_congruence(self) -> bool {
        self.has_laws() || self.defined_id().is_some_and(|id| id.preserves != Preserves::Strong)
    }

    pub fn defined_id(self) -> Option<DefinedId> {
        if let Operator::Defined(id) = self { Some(id) } else { None }
    }

    /// Whether `x op y op z` is one list of operands. For a merge, that takes an associative function.
    pub fn is_associative(self) -> bool {
        matches!(self, Operator::Choice | Operator::Sequence | Operator::Merge(_))
    }

    /// Whether doing it twice is doing it once.
    pub fn is_idempotent(self) -> bool {
        matches!(self, Operator::Relabel(id) if id.kind != RelabelKind::Rename)
    }

    /// The function under which its operands communicate.
    pub fn gamma(self) -> Gamma {
        if let Operator::Merge(gamma) = self { gamma } else { Gamma::DEFAULT }
    }

    pub fn relabel_id(self) -> Option<RelabelId> {
        if let Operator::Relabel(id) = self { Some(id) } else { None }
    }

    /// What is printed before, between and after its operands. `set` is its set or renaming.
    pub fn layout(self, set: impl FnOnce(RelabelId) -> String) -> [String; 3] {
        match self.notation() {
            Notation::Infix(..) => [String::new(), format!(" {self} "), String::new()],
            Notation::Postfix(symbol) => [String::new(), String::new(), symbol.to_string()],
            Notation::Function(word) => {
                let set = self.relabel_id().map_or(String::new(), |id| set(id) + ", ");
                [format!("{word}({set}"), ", ".to_string(), ")".to_string()]
            }
        }
    }
}

impl RelabelKind {
    pub fn word(self) -> &'static str {
        Operator::Relabel(RelabelId::any(self)).spelling()
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.gamma().name() {
            Some(function) => write!(f, "{}[{function}]", self.spelling()),
            None => f.write_str(self.spelling()),
        }
    }
}
