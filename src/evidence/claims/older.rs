//! Earlier forms of calls, for callers that still use them.

use crate::engine::Engine;
use crate::equivalence::Relation;
use crate::explain;
use crate::markup::Line;
use crate::process::Term;
use crate::syntax::Outcome;

pub struct Explanation {
    pub lines: Vec<Line>,
}

impl Engine {
    pub fn explain(&mut self, relation: Relation, states: [Term; 2]) -> Outcome<Explanation> {
        let difference = super::difference(self, relation, states)?;
        Ok(Explanation { lines: difference.iter().flat_map(explain::claims::difference).collect() })
    }

    pub fn about_pump(&mut self, state: Term) -> Outcome<Option<Line>> {
        Ok(super::pump(self, state)?.as_ref().map(explain::claims::pump))
    }
}
