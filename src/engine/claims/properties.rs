//! Whether a state has a property.

use crate::engine::{Engine, Space};
use crate::equivalence::{Flaw, Property};
use crate::lts::Edge;
use crate::process::{Step, Term};
use crate::syntax::Outcome;

pub enum Inspection {
    /// The states are not counted if a network was reduced in parts.
    Flawless { states: Option<usize> },
    Flawed { flaw: Flaw<Step>, is_shortest: bool },
}

impl Engine {
    pub fn has(&mut self, property: Property, start: Term) -> Outcome<bool> {
        let search =
            self.deepen([start], |engine, [space]| Ok(property.holds(&space.lts, &engine.budget)?))?;
        Ok(search.answer?)
    }

    /// The verdict of [`Engine::has`], with its reason.
    pub fn inspect(&mut self, property: Property, start: Term) -> Outcome<Inspection> {
        let search = self.deepen([start], |engine, [space]| engine.inspect_part(property, space))?;
        Ok(search.answer?)
    }

    fn inspect_part(&mut self, property: Property, space: &Space) -> Outcome<Option<Inspection>> {
        let lts = &space.lts;
        let Some(flaw) = property.witness(lts, &self.budget)? else {
            let states = Some(lts.state_count());
            return Ok(lts.is_complete().then_some(Inspection::Flawless { states }));
        };
        let step = |edge: Edge| Step { label: edge.label, target: self.term_at(space, edge.target) };
        Ok(Some(Inspection::Flawed { flaw: flaw.map(step), is_shortest: true }))
    }
}
