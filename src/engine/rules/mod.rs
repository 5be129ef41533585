//! The transition rules of the table of operators, and their one interpreter.

mod interpreter;
mod reader;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub use interpreter::{Application, Communications, Conclusion, Terms};

use crate::language::operators::{Case, Operator};

/// All the rules of an operator.
pub struct Rules {
    /// Those that test the same operands stand together.
    groups: Vec<Vec<Rule>>,
    /// By operand: whether a premise tests it.
    tested: Vec<bool>,
}

pub struct Rule {
    pub case: &'static Case,
    /// By their operands, from left to right.
    pub premises: Vec<Premise>,
    pub condition: Condition,
    pub action: Action,
    /// `None` is √.
    pub target: Option<Target>,
}

/// `x --a--> x'`, or `x --a--> done` if it `terminates`.
pub struct Premise {
    pub operand: usize,
    pub terminates: bool,
}

/// On the action of the first premise.
#[derive(Clone, Copy, PartialEq)]
pub enum Condition {
    Always,
    InSet,
    NotInSet,
}

/// That of the conclusion, from those of the premises.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Same,
    Tau,
    Renamed,
    /// The rule applies only if the two communicate.
    Communication,
}

#[derive(PartialEq)]
pub enum Target {
    /// `x`
    Operand(usize),
    /// The same for an operand that was guarded, and now stands where it can act.
    Unguarded(usize),
    /// `x'`, by the number of its premise.
    After(usize),
    /// The term that takes the step.
    Whole,
    /// The rule's own operator, with the same function, set or renaming.
    Own(Vec<Target>),
    Other(Operator, Vec<Target>),
}

impl Rules {
    #[inline]
    pub fn of(operator: Operator) -> &'static Rules {
        static ALL: LazyLock<Vec<Rules>> = LazyLock::new(reader::read_table);
        &ALL[operator.row()]
    }

    pub fn all(&self) -> impl Iterator<Item = &Rule> {
        self.groups.iter().flatten()
    }

    pub fn arity(&self) -> usize {
        self.tested.len()
    }

    /// Whether this operand can act now. Any other is guarded: it is not looked at before a step.
    /// In a long choice or sequence, the later operands count as the second.
    #[inline]
    pub fn acts(&self, operand: usize) -> bool {
        self.tested[operand.min(self.arity() - 1)]
    }

    pub fn hides(&self) -> bool {
        self.all().any(|rule| rule.action == Action::Tau)
    }

    pub fn communicates(&self) -> bool {
        self.all().any(|rule| rule.action == Action::Communication)
    }
}

impl Rule {
    pub fn tests(&self, operand: usize) -> bool {
        self.premises.iter().any(|premise| premise.operand == operand)
    }

    /// Those of its premises.
    pub fn operands(&self) -> impl Iterator<Item = usize> {
        self.premises.iter().map(|premise| premise.operand)
    }
}

impl Target {
    /// Whether this operand stands anywhere but in its old place under the same operator.
    pub fn moves(&self, operand: usize) -> bool {
        match self {
            Target::Operand(index) | Target::Unguarded(index) => *index == operand,
            Target::After(_) | Target::Whole => false,
            Target::Own(parts) => parts.iter().enumerate().any(|(place, part)| {
                part.moves(operand) && (place != operand || *part != Target::Operand(operand))
            }),
            Target::Other(_, parts) => parts.iter().any(|part| part.moves(operand)),
        }
    }
}
