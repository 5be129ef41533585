//! The names of the states of explored systems.

use crate::engine::print::{self, Vocabulary};
use crate::engine::process::Term;
use crate::engine::{Engine, Space};
use crate::session::answer::NamedState;
use crate::systems::lts::State;

pub fn named(engine: &mut dyn Vocabulary, term: Term) -> NamedState {
    NamedState { name: print::state(engine, term), term }
}

pub fn name_at(engine: &mut Engine, space: &Space, state: State) -> String {
    let term = engine.explorer().term_at(space, state);
    print::state(engine, term)
}
