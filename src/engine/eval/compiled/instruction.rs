//! The instructions of the machine.
//!
//! Each has a fast way for the usual operands. With others it is *stuck*, and the engine takes over.

use std::cmp::Ordering;

use crate::engine::process::{Head, Site};
use crate::language::data::{Shape, Word};
use crate::language::syntax::{Binder, Infix};

/// Counted from the first argument of the running program.
pub type Register = u16;
/// A place in the code. While a program is compiled, a number that stands for one.
pub type Address = u32;

/// A program of the machine, which may not have been compiled yet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ProgramId(pub u32);

/// Some of the three ways in which two numbers can compare.
#[derive(Debug, Clone, Copy)]
pub struct Orders(u8);

impl Orders {
    pub fn of(comparison: Infix) -> Option<Orders> {
        match comparison {
            Infix::Less => Some(Orders(0b001)),
            Infix::AtMost => Some(Orders(0b011)),
            Infix::Greater => Some(Orders(0b100)),
            Infix::AtLeast => Some(Orders(0b110)),
            _ => None,
        }
    }

    pub fn others(self) -> Orders {
        Orders(!self.0)
    }

    #[inline]
    pub fn has(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 == 1
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Extreme {
    Least,
    Greatest,
}

/// `to` receives the result. A test jumps to `goto` if its truth is `when`, and a part of a
/// pattern jumps to `misfit`. Lists and calls are built from items that were *pushed*.
#[derive(Debug, Clone, Copy)]
#[rustfmt::skip]
pub enum Instruction {
    /// Always stuck: the syntax tree has to say.
    GiveUp,
    Load { to: Register, word: Word },
    Move { to: Register, from: Register },
    Jump { goto: Address },
    Call { to: Register, arguments: Register, program: ProgramId },
    Return { from: Register },

    /// Begins code without variables, which runs once: its `Keep` turns this into a `Recall`.
    Once,
    Keep { from: Register, once: Address },
    Recall { to: Register, goto: Address, word: Word },
    /// Always stuck: an expression without variables, which the engine evaluates.
    Evaluate { to: Register, closed: u32 },

    Test { from: Register, when: bool, goto: Address },
    Compare { left: Register, right: Register, orders: Orders, goto: Address },
    CompareWith { left: Register, number: i32, orders: Orders, goto: Address },
    Equal { left: Register, right: Register, when: bool, goto: Address },
    EqualTo { left: Register, number: i32, when: bool, goto: Address },
    IsEmpty { from: Register, when: bool, goto: Address },
    Member { item: Register, collection: Register, when: bool, goto: Address },
    Between { item: Register, low: Register, high: Register, when: bool, goto: Address },

    /// Also a choice between processes.
    Add { to: Register, left: Register, right: Register },
    AddNumber { to: Register, left: Register, number: i32 },
    Subtract { to: Register, left: Register, right: Register },
    Multiply { to: Register, left: Register, right: Register },
    Divide { to: Register, left: Register, right: Register },
    Remainder { to: Register, left: Register, right: Register },
    Range { to: Register, left: Register, right: Register },
    Concatenate { to: Register, left: Register, right: Register },
    Union { to: Register, left: Register, right: Register },
    Intersect { to: Register, left: Register, right: Register },
    Differ { to: Register, left: Register, right: Register },
    /// Always stuck: any other operator.
    Binary { to: Register, left: Register, right: Register, operator: u32 },
    /// Stuck unless the value is a number.
    RequireNumber { from: Register },
    Absolute { to: Register, from: Register },
    Extreme { to: Register, left: Register, right: Register, extreme: Extreme },
    ExtremeOf { to: Register, from: Register, extreme: Extreme },

    Length { to: Register, from: Register },
    First { to: Register, from: Register },
    Last { to: Register, from: Register },
    Front { to: Register, from: Register },
    Rest { to: Register, from: Register },
    Index { to: Register, from: Register, place: Register },
    Update { to: Register, from: Register, place: Register, item: Register },
    Single { to: Register, from: Register, shape: Shape },
    Push { from: Register },
    /// Notes how many items have been pushed.
    Mark { to: Register },
    List { to: Register, shape: Shape, count: u32 },
    ListSince { to: Register, shape: Shape, mark: Register },
    Named { to: Register, shape: Shape, count: u32 },
    /// The action in a variable, with data.
    WithData { to: Register, action: Register, count: u32 },

    /// A loop takes three registers: what is left to visit, the last number of a range, and a mark
    /// in the scratch. `tried` counts the combinations of all its `for`.
    Loop { state: Register, tried: Register },
    Next { state: Register, to: Register, goto: Address },
    RangeLoop { state: Register, tried: Register },
    NextNumber { state: Register, to: Register, goto: Address },

    MatchSame { from: Register, other: Register, misfit: Address },
    MatchNumber { from: Register, number: i32, misfit: Address },
    /// Takes any number from `least` on, and gives how much more it is.
    MatchAtLeast { to: Register, from: Register, least: i32, misfit: Address },
    MatchAnyNumber { from: Register, misfit: Address },
    MatchList { from: Register, shape: Shape, length: u32, misfit: Address },
    MatchLongSequence { from: Register, least: u32, misfit: Address },
    /// Gives the arguments of a constructor as a tuple.
    MatchNamed { to: Register, from: Register, shape: Shape, misfit: Address },
    Item { to: Register, from: Register, place: u32 },
    ItemFromEnd { to: Register, from: Register, place: u32 },
    Without { to: Register, from: Register, front: u32, back: u32 },
    /// Looks the arguments up among equations without variables.
    Switch { table: u32 },

    ToProcess { to: Register, from: Register },
    PushProcess { from: Register },
    Instance { to: Register, count: u16, head: Head, site: Site },
    Sequence { to: Register, count: u32 },
    Omega { to: Register, from: Register },
    Join { to: Register, mark: Register, binder: Binder },
    /// Always stuck: the `encap`, `hide` or `rename` with this set.
    Relabelling { to: Register, set: Register, written: u32 },
    Relabel { to: Register, relabelling: Register, body: Register },

    /// These write an outline.
    Summand { from: Register },
    SequenceSummand { count: u32 },
    NoSummand,
    Choice,
    /// A `Choice`, unless the summand before it is the first of its `sum`.
    ChoiceAfterFirst { has_summand: Register },

    /// These push the transitions of a block. Stuck if a state holds an action or a process.
    RequirePlain { from: Register },
    PushState { from: Register },
    PushLabel { from: Register },
}

impl Instruction {
    /// Whether `eval` checks its first operand before it evaluates the others.
    pub fn checks_late(&self) -> bool {
        use Instruction::*;
        matches!(self, Index { .. } | Update { .. } | Between { .. } | WithData { .. })
    }

    pub fn address_mut(&mut self) -> Option<&mut Address> {
        use Instruction::*;
        match self {
            Jump { goto }
            | Recall { goto, .. }
            | Test { goto, .. }
            | Compare { goto, .. }
            | CompareWith { goto, .. }
            | Equal { goto, .. }
            | EqualTo { goto, .. }
            | IsEmpty { goto, .. }
            | Member { goto, .. }
            | Between { goto, .. }
            | Next { goto, .. }
            | NextNumber { goto, .. } => Some(goto),
            MatchSame { misfit, .. }
            | MatchNumber { misfit, .. }
            | MatchAtLeast { misfit, .. }
            | MatchAnyNumber { misfit, .. }
            | MatchList { misfit, .. }
            | MatchLongSequence { misfit, .. }
            | MatchNamed { misfit, .. } => Some(misfit),
            Keep { once, .. } => Some(once),
            _ => None,
        }
    }
}
