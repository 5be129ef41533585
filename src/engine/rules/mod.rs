//! The transition rules of the table's operators and of the user's, and their one interpreter.

pub mod checks;
mod defined;
mod interpreter;
pub mod places;
mod reader;
#[cfg(test)]
mod tests;

use std::sync::{LazyLock, PoisonError, RwLock};

use indexmap::IndexSet;

pub use defined::{Defined, Instance, InstanceStep, Refusal, Wanted, is_visible};
pub use interpreter::{
    Application, Communications, Conclusion, DefinedTerms, Terms, for_each_combination,
};

use crate::base::budget::Limit;
use crate::language::operators::{Case, Operator};

/// The rows of users' operators. They hold no names or data, so there are few, and like names they
/// are kept until the program ends.
static FURTHER_ROWS: LazyLock<RwLock<IndexSet<&'static Rules>>> = LazyLock::new(RwLock::default);

/// All the rules of an operator.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Rules {
    /// Those that test the same operands stand together.
    groups: Vec<Vec<Rule>>,
    /// By operand: whether a premise tests it.
    tested: Vec<bool>,
    /// Whether a target may put an operand under an operator that hides.
    hides_later: bool,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Rule {
    pub case: &'static Case,
    /// Among the operator's rules as they are written, from 0.
    pub number: usize,
    /// By their operands, from left to right.
    pub premises: Vec<Premise>,
    pub condition: Condition,
    pub action: Action,
    /// `None` is √.
    pub target: Option<Target>,
}

/// `x --a--> x'`, or `x --a--> done` if it `terminates`.
#[derive(PartialEq, Eq, Hash)]
pub struct Premise {
    pub operand: usize,
    pub terminates: bool,
    /// Among all premises of the rule as they are written.
    pub place: usize,
}

/// On the action of the first premise.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Condition {
    Always,
    InSet,
    NotInSet,
    /// In a rule of the user's: whatever that says.
    Written,
}

/// That of the conclusion, from those of the premises.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Action {
    Same,
    Tau,
    Renamed,
    /// The rule applies only if the two communicate.
    Communication,
    /// In a rule of the user's: surely no τ.
    Visible,
    Unknown,
}

#[derive(PartialEq, Eq, Hash)]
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
    /// In a rule of the user's, whose instances have the targets. A bit for each operand that [moves](Target::moves).
    Written {
        moved: u32,
    },
}

impl Rules {
    #[inline]
    pub fn of(operator: Operator) -> &'static Rules {
        static ALL: LazyLock<Vec<Rules>> = LazyLock::new(reader::read_table);
        match operator {
            Operator::Defined(id) => Rules::further(id.row),
            _ => &ALL[operator.row()],
        }
    }

    #[cold]
    fn further(row: u16) -> &'static Rules {
        FURTHER_ROWS.read().unwrap_or_else(PoisonError::into_inner)[usize::from(row)]
    }

    fn into_row(self) -> Result<u16, Limit> {
        let mut rows = FURTHER_ROWS.write().unwrap_or_else(PoisonError::into_inner);
        let row = rows
            .get_index_of(&self)
            .unwrap_or_else(|| rows.insert_full(Box::leak(Box::new(self))).0);
        u16::try_from(row)
            .map_err(|_| Limit::Fixed { max: usize::from(u16::MAX), unit: "different operators" })
    }

    fn add(&mut self, rule: Rule) {
        rule.operands().for_each(|operand| self.tested[operand] = true);
        match self.groups.iter_mut().find(|group| group[0].operands().eq(rule.operands())) {
            Some(group) => group.push(rule),
            None => self.groups.push(vec![rule]),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Rule> {
        self.groups.iter().flatten()
    }

    /// Those by which just these operands move, and none terminates.
    pub fn moving(&self, operands: &[usize]) -> impl Iterator<Item = &Rule> {
        self.all().filter(|rule| {
            rule.operands().eq(operands.iter().copied())
                && !rule.premises.iter().any(|it| it.terminates)
        })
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

    /// Whether a visible step of an operand may become τ.
    pub fn hides(&self) -> bool {
        self.hides_later
            || self.all().any(|rule| {
                matches!(rule.action, Action::Tau | Action::Unknown) && !rule.premises.is_empty()
            })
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
            Target::Written { moved } => moved >> operand & 1 == 1,
            Target::Own(parts) => parts.iter().enumerate().any(|(place, part)| {
                part.moves(operand) && (place != operand || *part != Target::Operand(operand))
            }),
            Target::Other(_, parts) => parts.iter().any(|part| part.moves(operand)),
        }
    }
}
