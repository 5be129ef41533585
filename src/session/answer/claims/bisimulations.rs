//! Why two systems are related: classes, the rounds that find them, and the clauses of a definition.

use serde::Serialize;

use super::{Ability, Operands};
use crate::base::budget::Limit;
use crate::session::answer::unbounded::ForAllValues;
use crate::session::answer::{NamedState, Verdict};
use crate::systems::equivalence::{Relation, verify};

#[derive(Debug, Clone, Serialize)]
pub struct Classes {
    pub relation: Relation,
    pub operands: Operands,
    pub verdict: Verdict,
    pub count: usize,
    /// As many as `max_lines` allows. For isomorphism they are the pairs of a bijection.
    pub classes: Vec<Class>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Class {
    /// In large systems, only the first states.
    pub left: Vec<NamedState>,
    /// The same.
    pub right: Vec<NamedState>,
    /// How many states it has on the left and on the right.
    pub counts: [usize; 2],
}

#[derive(Debug, Clone, Serialize)]
pub struct Rounds {
    pub relation: Relation,
    pub operands: Operands,
    /// Of both systems together. At first they are in one class.
    pub states: usize,
    /// Those that split a class, as far as `max_lines` allows.
    pub rounds: Vec<Round>,
    /// The number of the last round, if `max_lines` hides it.
    pub goes_on_to: Option<u32>,
    /// The round that parts the initial states.
    pub parted_in: Option<u32>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Round {
    /// From 1.
    pub number: u32,
    /// How many classes there are after it.
    pub count: usize,
    /// The parts of the classes that it splits.
    pub new: Vec<NewClass>,
    /// All classes after it; none in large systems.
    pub partition: Vec<Class>,
}

#[derive(Debug, Clone, Serialize)]
pub struct NewClass {
    pub class: Class,
    /// What its states can do; of many moves, the first ones.
    pub moves: Vec<ClassMove>,
    pub move_count: usize,
}

#[derive(Debug, Clone, Serialize)]
pub struct ClassMove {
    pub deed: Ability,
    /// A state of the class that it leads to; none while there is just one class.
    pub to: Option<NamedState>,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Verified {
    /// Every clause holds for so many pairs.
    Holds {
        pairs: usize,
    },
    Broken {
        breach: Box<Breach>,
    },
    /// The pairs have variables.
    Unbounded {
        finding: ForAllValues,
    },
    Open {
        limit: Limit,
    },
}

pub type Breach = verify::Breach<NamedState, Ability>;
