//! A position of a game, with its moves.

use serde::Serialize;

use super::NamedState;
use super::claims::Abilities;
use super::formulas::Fixpoint;
use crate::systems::game::Role;
use crate::systems::lts::Side;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum GameAnswer {
    /// Where a bisimulation game stands, after `game`, a number or `back`.
    BisimulationGame(Box<BisimulationGame>),
    /// Where the game of a formula stands.
    FormulaGame(Box<FormulaGame>),
    /// The best move.
    GameHint {
        /// Its number; none if the game is over.
        option: Option<usize>,
        /// Whether it wins against any play.
        wins: bool,
        /// If not, whether it is known to put off the loss longest.
        holds_out: bool,
    },
}

#[derive(Debug, Clone, Serialize)]
pub struct BisimulationGame {
    /// The relation's name.
    pub relation: &'static str,
    /// What related processes are called.
    pub adjective: &'static str,
    #[serde(skip)]
    pub claim: crate::systems::equivalence::Relation,
    /// The left and the right process, as they were written.
    pub captions: [String; 2],
    /// Where the left and the right began.
    pub roots: [NamedState; 2],
    /// Where they stand, before any attack that waits for its answer.
    pub states: [NamedState; 2],
    /// What the last turn is about.
    pub task: Task,
    #[serde(flatten)]
    pub play: Play<GameMove, Stalemate>,
}

/// What all games have in common.
#[derive(Debug, Clone, Serialize)]
pub struct Play<Move, Why> {
    /// The side that the user plays.
    pub user: Role,
    /// The game has just begun.
    pub is_new: bool,
    /// The moves since the user last looked.
    pub played: Vec<Played<Move>>,
    /// The user's moves, which the numbers from 1 take. Of very many, the first.
    pub options: Vec<Move>,
    /// How many moves the user has.
    pub option_count: usize,
    /// Once the game is over.
    pub end: Option<Ending<Move, Why>>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Played<Move> {
    /// Who moved.
    pub by: Role,
    #[serde(flatten)]
    pub played: Move,
}

#[derive(Debug, Clone, Serialize)]
pub struct Ending<Move, Why> {
    pub winner: Role,
    /// Why the game is over.
    pub why: Why,
    /// Who could win from the start, against any play.
    pub favourite: Role,
    /// The move by which the user gave a won game away.
    pub mistake: Option<Mistake<Move>>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Mistake<Move> {
    pub played: Move,
    /// The count with which `back` returns to just before it.
    pub back: usize,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Task {
    /// To take a step on either side.
    Attack,
    /// To answer `attack` on `side`; at the root of a rooted game, without silent steps.
    Answer { side: Side, attack: Box<GameMove>, is_root: bool },
    /// To go on from before or after the action of an answer that began with silent steps.
    Pick,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum GameMove {
    /// One transition, as an attack or as an answer.
    Step { side: Side, source: NamedState, action: String, target: NamedState },
    /// The attack that `source` has terminated.
    Termination { side: Side, source: NamedState },
    /// The answer to a silent step that takes no step.
    Stay { side: Side, source: NamedState },
    /// Silent steps to `via`, and from there one transition.
    LateStep { side: Side, source: NamedState, via: NamedState, action: String, target: NamedState },
    /// Silent steps before and after an action, or without one.
    WeakStep { side: Side, source: NamedState, action: Option<String>, target: NamedState },
    /// Silent steps to a state that has terminated.
    LateTermination { side: Side, source: NamedState, target: NamedState },
    /// The attacker goes on from the states before the action.
    Before { states: [NamedState; 2] },
    /// The attacker goes on from the states after the action.
    After { states: [NamedState; 2] },
}

/// Why a bisimulation game is over.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Stalemate {
    /// The defender has no answer on `side`.
    NoAnswer { side: Side, abilities: Abilities },
    /// The attacker has no step.
    NoAttack,
    /// The play is back at two related states.
    Repetition,
}

#[derive(Debug, Clone, Serialize)]
pub struct FormulaGame {
    /// The process, as it was written.
    pub caption: String,
    /// Where it began.
    pub root: NamedState,
    /// The formula that the game began with.
    pub whole_formula: String,
    /// Where it stands.
    pub state: NamedState,
    /// What the defender now claims of that state.
    pub formula: String,
    /// How many moves came before those in `played`, and are left out.
    pub untold: usize,
    #[serde(flatten)]
    pub play: Play<FormulaMove, Settlement>,
}

impl FormulaGame {
    /// Going back plays nothing new.
    pub fn drop_news(&mut self) {
        self.untold = 0;
        self.play.is_new = false;
        self.play.played.clear();
    }
}

/// Each with the formula that is claimed after it.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum FormulaMove {
    /// One transition.
    Step { source: NamedState, action: String, target: NamedState, formula: String },
    /// A part of the formula, in the same state.
    Part { formula: String },
}

/// Why the game of a formula is over.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Settlement {
    /// The claim is `true` or `false`.
    Constant,
    /// The claim is about `done`.
    Termination { has_terminated: bool },
    /// The loser has no step that fits the modality.
    NoStep { abilities: Abilities },
    /// The play is back at a position; this is the outermost fixpoint on the loop.
    Loop { fixpoint: Fixpoint },
    /// The loser is back at a position inside a `*`, whose paths must end.
    Delay,
}
