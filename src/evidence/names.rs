//! The names of the states of explored systems.

use crate::answer::NamedState;
use crate::engine::{Engine, Space};
use crate::lts::{Label, Names, Side, State};
use crate::print;
use crate::process::Term;

pub fn named(engine: &mut Engine, term: Term) -> NamedState {
    NamedState { name: print::state(engine, term), term }
}

pub fn name_at(engine: &mut Engine, space: &Space, state: State) -> String {
    let term = engine.term_at(space, state);
    print::state(engine, term)
}

/// Names the states of one explored system, or of two.
pub struct SpaceNames<'a> {
    pub engine: &'a mut Engine,
    pub spaces: [&'a Space; 2],
}

impl Names for SpaceNames<'_> {
    fn state(&mut self, side: Side, state: State) -> String {
        name_at(self.engine, self.spaces[side as usize], state)
    }

    fn action(&self, label: Label) -> String {
        print::action(self.engine, label)
    }
}

/// For the engine as a [`crate::lts::Lazy`] system.
impl Names for Engine {
    fn state(&mut self, _: Side, state: State) -> String {
        print::state(self, Term(state.0))
    }

    fn action(&self, label: Label) -> String {
        print::action(self, label)
    }
}
