//! What a statement gives, as data. Words, JSON, pictures and buttons are views of it.

pub mod algebra;
pub mod claims;
pub mod files;
pub mod formulas;
pub mod games;
pub mod help;
pub mod paths;
pub mod pictures;
pub mod requirements;
pub mod slips;
pub mod store;
pub mod systems;
pub mod unbounded;
pub mod walks;

use serde::Serialize;

use crate::base::budget::Limit;
use crate::engine::process::Term;
use claims::ClaimAnswer;
use systems::SystemAnswer;

/// In JSON, each has a `type` of its own.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub enum Answer {
    Walk(Box<walks::WalkAnswer>),
    System(Box<SystemAnswer>),
    Store(Box<store::StoreAnswer>),
    Algebra(Box<algebra::AlgebraAnswer>),
    Claim(Box<ClaimAnswer>),
    File(Box<files::FileAnswer>),
    Game(Box<games::GameAnswer>),
    Help(Box<help::HelpAnswer>),
    Drawing(Box<pictures::DrawingAnswer>),
    Requirement(Box<requirements::RequirementAnswer>),
}

impl Answer {
    /// Those of its evidence, which can become the walk.
    pub fn paths(&self) -> Vec<&paths::Path> {
        if let Answer::Claim(answer) = self { answer.paths() } else { Vec::new() }
    }

    /// Whether a limit has left some of it undecided.
    pub fn is_open(&self) -> bool {
        match self {
            Answer::Claim(answer) if let ClaimAnswer::Comparison(table) = &**answer => {
                table.limit.is_some()
            }
            Answer::System(answer) => match &**answer {
                SystemAnswer::Info(info) => info.limit.is_some(),
                other => matches!(other, SystemAnswer::NotFound { .. }),
            },
            _ => self.verdict() == Some(Verdict::Unknown),
        }
    }

    pub fn verdict(&self) -> Option<Verdict> {
        match self {
            Answer::Algebra(answer) => answer.verdict(),
            Answer::Claim(answer) => answer.verdict(),
            Answer::Requirement(answer) => answer.verdict(),
            Answer::Help(_) | Answer::Store(_) | Answer::System(_) | Answer::Walk(_) => None,
            Answer::Drawing(_) | Answer::File(_) | Answer::Game(_) => None,
        }
    }
}

macro_rules! answers_from {
    ($($variant:ident: $family:ty),+ $(,)?) => {$(
        impl From<$family> for Answer {
            fn from(answer: $family) -> Answer {
                Answer::$variant(Box::new(answer))
            }
        }
    )+};
}

answers_from! {
    Walk: walks::WalkAnswer,
    System: SystemAnswer,
    Store: store::StoreAnswer,
    Algebra: algebra::AlgebraAnswer,
    Claim: ClaimAnswer,
    File: files::FileAnswer,
    Game: games::GameAnswer,
    Help: help::HelpAnswer,
    Drawing: pictures::DrawingAnswer,
    Requirement: requirements::RequirementAnswer,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    True,
    False,
    Unknown,
}

impl Verdict {
    pub fn of(answer: Result<bool, Limit>) -> Verdict {
        match answer {
            Ok(true) => Verdict::True,
            Ok(false) => Verdict::False,
            Err(_) => Verdict::Unknown,
        }
    }

    pub(crate) fn if_known(holds: Option<bool>) -> Verdict {
        holds.map_or(Verdict::Unknown, |holds| Verdict::of(Ok(holds)))
    }
}

/// A state under the name that the user knows it by. In JSON it is that name.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(type = "string"))]
#[serde(transparent)]
pub struct NamedState {
    pub name: String,
    /// Lets a picture find the state; valid until the definitions change.
    #[serde(skip)]
    pub term: Term,
}
