//! The names of the states of explored systems.

use crate::answer::NamedState;
use crate::engine::{Engine, Space};
use crate::lts::State;
use crate::print;
use crate::process::Term;

pub fn named(engine: &mut Engine, term: Term) -> NamedState {
    NamedState { name: print::state(engine, term), term }
}

pub fn name_at(engine: &mut Engine, space: &Space, state: State) -> String {
    let term = engine.term_at(space, state);
    print::state(engine, term)
}
