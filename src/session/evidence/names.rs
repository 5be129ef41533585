//! The names of the states of explored systems.

use crate::engine::print;
use crate::engine::process::Term;
use crate::engine::{Engine, Space};
use crate::session::answer::NamedState;
use crate::systems::lts::State;

pub fn named(engine: &mut Engine, term: Term) -> NamedState {
    NamedState { name: print::state(engine, term), term }
}

pub fn name_at(engine: &mut Engine, space: &Space, state: State) -> String {
    let term = engine.term_at(space, state);
    print::state(engine, term)
}
