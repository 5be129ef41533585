//! Reasoning about infinitely many states at once.
//!
//! A [`Shape`] is a state with variables. [`Machine`] gives the transitions of a shape, which are
//! those of every instance, or asks for a [`Split`] into cases, or gives up with an [`Obstacle`].
//!
//! | Part | Modules | A fault in it could give |
//! |---|---|---|
//! | shapes and their transitions | `linear`, `shape`, `substitution`, `semantics` | a wrong verdict |
//! | checking a certificate | `check`, `pump::Pump::confirmed`, `grammar::Grammar::is_closed` | a wrong verdict |
//! | finding one | `matching`, `search` | unknown |

mod check;
mod given;
mod grammar;
mod linear;
mod matching;
mod pump;
mod search;
mod semantics;
mod shape;
mod substitution;
#[cfg(test)]
mod tests;

pub use check::{Claim, Flaw, Gap};
pub use given::{Judgement, is_infinite_relation, judge};
pub use grammar::{Comparison, Grammar};
pub use linear::{Linear, Variable};
pub use pump::{Outlook, Pump};
pub use search::find_families;
pub use semantics::Machine;
pub use shape::{Each, Form, Head, Joint, Piece, Shape};
pub use substitution::{Split, Substitution};

use crate::base::budget::Limit;
use crate::language::syntax::{Fault, Span};

pub type Reasoned<T> = Result<T, Halt>;

/// Why a question about a shape has no answer that holds for all its instances.
#[derive(Debug, Clone)]
pub enum Halt {
    /// The answer depends on these cases.
    Split(Split),
    Stuck(Obstacle),
    /// The work allowed for one attempt is used up.
    Spent,
    /// The statement as a whole must end.
    Stopped(Limit),
}

#[derive(Debug, Clone)]
pub enum Obstacle {
    /// An operation that cannot be done on variables, with its place once that is known.
    Unsupported(Option<Span>),
    /// Evaluation fails for some values.
    Error(Fault),
    /// A condition changes only when the variable is about this large.
    Distant { variable: Variable, distance: i64, instances: Vec<Shape> },
    /// The cases do not end, or a shape is too large.
    TooLarge,
    /// A number may leave its 64 bits.
    Overflow,
    /// A step has no answer that works for all values, yet no instance was found that lacks one.
    Undecided,
}

impl Halt {
    /// Gives an unsupported operation its place, unless it has a closer one.
    fn at(self, span: &Span) -> Halt {
        match self {
            Halt::Stuck(Obstacle::Unsupported(None)) => {
                Obstacle::Unsupported(Some(span.clone())).into()
            }
            other => other,
        }
    }
}

impl From<Obstacle> for Halt {
    fn from(obstacle: Obstacle) -> Halt {
        Halt::Stuck(obstacle)
    }
}

impl From<Split> for Halt {
    fn from(split: Split) -> Halt {
        Halt::Split(split)
    }
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Halt {
        match limit {
            Limit::Interrupted | Limit::Time | Limit::Memory(_) => Halt::Stopped(limit),
            _ => Obstacle::TooLarge.into(),
        }
    }
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Halt {
        fault.limit().map_or_else(|| Obstacle::Error(fault).into(), Halt::from)
    }
}

fn unsupported<T>() -> Reasoned<T> {
    Err(Obstacle::Unsupported(None).into())
}

/// `None` if this one question has no answer; the attempt as a whole may go on.
fn if_possible<T>(outcome: Reasoned<T>) -> Reasoned<Option<T>> {
    match outcome {
        Ok(answer) => Ok(Some(answer)),
        Err(Halt::Split(_) | Halt::Stuck(_)) => Ok(None),
        Err(halt) => Err(halt),
    }
}
