//! From the states of an arena to those that the user knows.

use crate::engine::process::{Node, Step, Term};
use crate::engine::{Engine, Space, print};
use crate::language::syntax::Outcome;
use crate::session::answer::NamedState;
use crate::session::answer::claims::{Abilities, Ability, Share};
use crate::session::answer::paths::Path;
use crate::session::evidence::{actions, named, path};
use crate::systems::equivalence::{Arena, DIVERGE};
use crate::systems::lts::{Edge, Label, Side, Silent, State};

/// The explored operands of a comparison.
pub struct Sides<'a> {
    pub engine: &'a mut Engine,
    pub spaces: [&'a Space; 2],
}

/// The bound of `within` is no part of the user's state.
pub fn unbounded(engine: &Engine, term: Term) -> Term {
    if let Node::Within(_, inner) = engine.terms.node(term) { inner } else { term }
}

pub fn deed(engine: &Engine, label: Label) -> Ability {
    match label {
        Label::DONE => Ability::Termination,
        DIVERGE => Ability::Divergence,
        _ => Ability::Action(print::action(engine, label)),
    }
}

impl Sides<'_> {
    fn term(&mut self, side: Side, state: State) -> Term {
        let term = self.engine.explorer().term_at(self.spaces[side as usize], state);
        unbounded(self.engine, term)
    }

    /// A state of one operand.
    pub fn own_state(&mut self, side: Side, state: State) -> NamedState {
        let term = self.term(side, state);
        named(self.engine, term)
    }

    pub fn state(&mut self, arena: &Arena, state: State) -> NamedState {
        let (side, own) = arena.locate(state);
        self.own_state(side, own)
    }

    /// From the initial states of the left and the right.
    pub fn paths(&mut self, edges: &[Vec<Edge>; 2]) -> Outcome<Vec<Path>> {
        let told = [Side::Left, Side::Right].into_iter().map(|side| {
            let start = self.term(side, State::INITIAL);
            let step =
                |edge: &Edge| Step { label: edge.label, target: self.term(side, edge.target) };
            let steps: Vec<Step> = edges[side as usize].iter().map(step).collect();
            path(self.engine, start, &steps, None)
        });
        told.collect()
    }

    /// What these states can really do, even if the comparison blocks it since it looks no further.
    pub fn abilities(
        &mut self,
        arena: &Arena,
        states: &[State],
        silent: Silent,
    ) -> Outcome<Abilities> {
        let mut labels = Vec::new();
        for &state in states {
            let (side, own) = arena.locate(state);
            let space = self.spaces[side as usize];
            if unbounded(self.engine, space.root) == space.root {
                labels.extend(space.lts.edges(own).iter().map(|edge| edge.label));
            } else {
                let term = self.term(side, own);
                labels.extend(self.engine.semantics().steps(term)?.iter().map(|step| step.label));
            }
        }
        labels.sort_unstable();
        labels.dedup();
        let can_move_silently = labels.contains(&Label::TAU);
        labels.retain(|&label| silent.keeps(label));
        let terminated = match states.iter().filter(|&&one| arena.can(one, Label::DONE)).count() {
            0 => Share::None,
            count if count == states.len() => Share::All,
            _ => Share::Some,
        };
        Ok(Abilities { actions: actions(self.engine, &labels), can_move_silently, terminated })
    }
}
