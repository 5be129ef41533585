//! The models, and the counts that every tool must find.

use std::fmt;

use crate::Outcome;

#[derive(Clone, Copy, PartialEq)]
pub struct Counts {
    pub states: u64,
    pub transitions: u64,
}

impl Counts {
    /// Fails unless `finder` has found just these.
    pub fn confirm(self, finder: &str, found: Counts) -> Outcome {
        if found == self {
            Ok(())
        } else {
            Err(format!("{finder} finds {found} instead of {self}").into())
        }
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} / {}", grouped(self.states), grouped(self.transitions))
    }
}

fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

pub const RELATIONS: [&str; 2] = ["strong", "branching"];

/// A model with a value for its constant `N`.
pub struct Model {
    pub name: &'static str,
    pub size: u32,
    pub counts: Counts,
    /// Modulo each of [`RELATIONS`].
    pub reduced: [Counts; 2],
}

impl Model {
    /// Statements that define it as `System`.
    pub fn definition(&self) -> String {
        format!("load \"{}.acp\"; let N = {}", self.name, self.size)
    }
}

pub const fn counts(states: u64, transitions: u64) -> Counts {
    Counts { states, transitions }
}

/// No two states are strongly bisimilar in three of the models.
const fn minimal(name: &'static str, size: u32, counts: Counts, branching: Counts) -> Model {
    Model { name, size, counts, reduced: [counts, branching] }
}

pub const fn scheduler(size: u32) -> Model {
    let n = size as u64;
    minimal("scheduler", size, counts(n << n, (n * (n + 1)) << (n - 1)), counts(n, n))
}

const fn chain(size: u32) -> Model {
    let transitions = 3u64.pow(size - 2) * (2 * size as u64 + 10);
    minimal(
        "chain",
        size,
        counts(3u64.pow(size), transitions),
        counts((2 << size) - 1, (4 << size) - 4),
    )
}

const fn workcell(size: u32, whole: Counts, strong: Counts) -> Model {
    Model {
        name: "workcell",
        size,
        counts: whole,
        reduced: [strong, counts(size as u64 + 2, 2 * size as u64 + 2)],
    }
}

/// At the sizes that their files and their twins for mCRL2 have.
pub const MODELS: [Model; 4] = [
    scheduler(15),
    chain(12),
    minimal("dining", 11, counts(510_116, 3_583_778), counts(16_238, 115_467)),
    workcell(12, counts(162_701, 324_791), counts(162_437, 324_263)),
];

/// At the size of its twin.
pub const ELECTION: (&str, Counts) =
    ("load \"election.acp\"; let N = 11", counts(164_525, 980_883));

/// These spend their time on data. The last is a network, of large components.
pub const WITH_DATA: [(&str, Counts); 4] = [
    ("hanoi", counts(531_441, 1_594_320)),
    ("grid", counts(512_000, 2_009_760)),
    ("puzzle", counts(181_440, 483_840)),
    ("window", counts(1_558_175, 5_789_350)),
];

/// At the first sizes with ten times as many transitions.
pub const TENFOLD: [Model; 4] = [
    scheduler(18),
    chain(14),
    minimal("dining", 13, counts(5_564_522, 46_200_973), counts(94_642, 795_353)),
    workcell(16, counts(2_619_549, 5_238_061), counts(2_619_069, 5_237_101)),
];
