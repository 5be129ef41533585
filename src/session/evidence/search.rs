//! What `find` finds.

use crate::base::budget::Limit;
use crate::engine::Engine;
use crate::engine::decide::search::Searched;
use crate::engine::process::{Step, Term};
use crate::language::syntax::Outcome;
use crate::systems::lts::State;
use crate::systems::net::Bag;

/// A shortest path to exactly these tokens.
pub fn marking(
    engine: &mut Engine,
    start: Term,
    tokens: &Bag,
) -> Outcome<Result<Searched<Vec<Step>>, Limit>> {
    let search = engine.explorer().deepen([start], |engine, [space]| {
        let path = space.lts.shortest_path(State::INITIAL, |state| {
            let term = engine.term_at(space, state);
            engine.tokens_at(term).as_ref() == Some(tokens)
        });
        Ok(Searched::by_path(engine, space, path))
    })?;
    Ok(search.answer)
}
