//! A set of states, or of pairs, that is given by shapes: it holds all their instances.

use rustc_hash::FxHashSet;

use crate::engine::symbolic::{Halt, Machine, Reasoned, Shape, Substitution, matching};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Membership {
    /// For all values.
    Shown,
    /// Of a shape without variables.
    Refuted,
    Open,
}

#[derive(Default)]
pub struct Families {
    ground: FxHashSet<Shape>,
    patterns: Vec<Shape>,
}

impl Families {
    pub fn of<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Reasoned<Families> {
        let mut families = Families::default();
        for shape in shapes {
            if shape.is_ground() {
                families.ground.insert(shape.clone());
            } else {
                families.patterns.push(Substitution::seeking(shape).apply(shape)?);
            }
        }
        Ok(families)
    }

    /// The values that matching finds are put in and compared, so it cannot cause a wrong `Shown`.
    pub fn membership(&self, machine: &mut Machine, shape: &Shape) -> Result<Membership, Halt> {
        if self.ground.contains(shape) {
            return Ok(Membership::Shown);
        }
        let mut is_refuted = shape.is_ground();
        for pattern in &self.patterns {
            let outcome = matching::find(pattern, shape);
            machine.spend(outcome.work)?;
            is_refuted &= outcome.is_exhaustive && outcome.values.is_none();
            if outcome.values.is_some_and(|it| it.apply(pattern).is_ok_and(|it| it == *shape)) {
                return Ok(Membership::Shown);
            }
        }
        Ok(if is_refuted { Membership::Refuted } else { Membership::Open })
    }

    pub fn contains(&self, machine: &mut Machine, shape: &Shape) -> Reasoned<bool> {
        Ok(self.membership(machine, shape)? == Membership::Shown)
    }
}
