//! Why two systems are not related.

use serde::Serialize;

use crate::session::answer::NamedState;
use crate::session::answer::paths::Path;
use crate::systems::equivalence::evidence::{Ground, shape};
use crate::systems::lts::Side;

#[derive(Debug, Clone, Serialize)]
pub struct Difference {
    pub reason: Reason,
    /// From the initial states of the left and the right to where they differ; none for a shape.
    pub paths: Vec<Path>,
    /// Whether a network was reduced in parts, so that silent steps which change nothing are left out.
    pub is_reduced: bool,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Reason {
    /// Against isomorphism.
    Shape { shape: Shape },
    /// Against a simulation or bisimulation.
    Game {
        ground: Ground,
        /// In a simulation, the side that the other cannot simulate.
        first: Side,
        story: Box<Story>,
        /// True of the left and false of the right; none if it is too large.
        formula: Option<String>,
        /// How many moves the attacker needs.
        depth: usize,
    },
    /// Against a relation on traces.
    Trace {
        /// The side that has what the other lacks.
        side: Side,
        /// A shortest one.
        trace: Vec<String>,
        /// How many of its actions the other side can do too.
        shared: usize,
        surplus: Surplus,
    },
}

pub type Shape = shape::Shape<NamedState, String>;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Surplus {
    /// The trace itself. `instead` is what the other side can do where it breaks off.
    Trace { instead: Abilities },
    /// Termination after the trace.
    Termination { instead: Abilities },
    /// The trace as a word of its language.
    Word { instead: Abilities },
    /// The trace leads to this stable state. Each stable state of the other side offers one of
    /// `refused`, which is empty if there is no such state.
    Refusal { state: NamedState, abilities: Abilities, refused: Vec<Ability> },
    /// The trace leads to this deadlock, and to none on the other side.
    Deadlock { state: NamedState },
    /// The trace leads to this stable state. Those of the other side offer `others` instead.
    Ready { state: NamedState, abilities: Box<Abilities>, others: Vec<Abilities> },
    /// The trace leads to this state, which can take silent steps for ever.
    Divergence { state: NamedState },
}

/// What some states can do between them.
#[derive(Debug, Clone, Serialize)]
pub struct Abilities {
    /// With `tau` only where that is an action like any other.
    pub actions: Vec<String>,
    /// Whether there is a silent step.
    pub can_move_silently: bool,
    /// Which of the states have terminated.
    pub terminated: Share,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Share {
    None,
    Some,
    All,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", content = "action", rename_all = "snake_case")]
pub enum Ability {
    Action(String),
    /// Zero or more silent steps.
    Silence,
    Termination,
    /// Silent steps for ever.
    Divergence,
}

/// A winning attack: rounds in which the defender has no real choice, then the move that ends them.
#[derive(Debug, Clone, Serialize)]
pub struct Story {
    /// Of many, the first ones.
    pub rounds: Vec<Exchange>,
    pub round_count: usize,
    /// The actions of all those rounds.
    pub trace: Vec<String>,
    /// Whether no attack in them has a second answer at all.
    pub is_forced: bool,
    /// The left and the right state after them.
    pub position: [NamedState; 2],
    pub attack: Attack,
    pub ending: Ending,
}

#[derive(Debug, Clone, Serialize)]
pub struct Exchange {
    pub attack: Attack,
    pub response: Response,
}

#[derive(Debug, Clone, Serialize)]
pub struct Attack {
    pub side: Side,
    pub start: NamedState,
    /// Where silent steps lead before the deed, if that matters.
    pub via: Option<NamedState>,
    pub deed: Ability,
    pub end: NamedState,
}

#[derive(Debug, Clone, Serialize)]
pub struct Response {
    pub side: Side,
    pub start: NamedState,
    pub manner: Manner,
    /// Where the game goes on.
    pub end: NamedState,
    /// How many other answers fail in the same way.
    pub alike: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Manner {
    /// It does the same action.
    Follows,
    Stays,
    MovesSilently,
    Diverges,
    /// It would act from its start, but the attacker goes on from before the action.
    ActsFromStart,
    /// The same, after silent steps.
    ActsLater,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Ending {
    Unanswered {
        /// Whether silent steps may come before an answer.
        allows_silence: bool,
        /// Whether the attack needs some.
        needs_silence: bool,
        /// Whether the defender has some, which are of no use.
        has_silence: bool,
        /// What the defender can do.
        instead: Abilities,
    },
    /// Each of `count` answers fails.
    Answered {
        count: usize,
        /// Of many, the first ones.
        branches: Vec<Branch>,
    },
}

#[derive(Debug, Clone, Serialize)]
pub struct Branch {
    pub response: Response,
    /// How many more moves the attacker needs.
    pub moves_left: usize,
    /// How it goes on; none in the depths of a long story.
    pub story: Option<Story>,
}
