//! Calculations with the axioms, under the names that the user knows.

mod calculations;
pub mod express;
mod failures;
pub mod goal;
mod hints;
mod loops;
pub mod proofs;
mod samples;
mod scripts;
pub mod solutions;
pub mod standing;
mod world;
mod written;

pub use scripts::Detail;
pub use world::World;
pub use written::{Citations, Written};

use crate::engine::algebra::{self, Axiom, Axioms};
use crate::language::syntax::{Expr, Outcome};
use crate::session::answer::algebra::{AlgebraAnswer, AxiomRow};

/// A longer expansion of a recursive term is summed up.
const MAX_LINES_OF_AN_EXPANSION: usize = 12;

pub fn axioms(chosen: &[Axiom]) -> AlgebraAnswer {
    let row = |&axiom: &Axiom| AxiomRow {
        name: axiom.to_string(),
        topic: axiom.topic(),
        equation: axiom.equation(),
        condition: axiom.condition_in_words(),
        is_for_recursion: Axioms::FOR_RECURSION.contains(axiom),
    };
    AlgebraAnswer::Axioms { axioms: chosen.iter().map(row).collect() }
}

pub fn normalize(
    process: &Expr,
    depth: Option<usize>,
    detail: Detail,
    world: &mut World,
) -> Outcome<AlgebraAnswer> {
    let term = world.read(process)?;
    let algebra::Normalized { derivation, depth } = algebra::normalize(&term, depth, world)?;
    world.refuse_if_unlike_operands(derivation.ends().each_ref())?;
    let mut chain = world.chain_of(&derivation, detail)?;
    let count = chain.links.len();
    let mut condensed_from = None;
    if let Some(depth) =
        depth.filter(|_| count > MAX_LINES_OF_AN_EXPANSION && detail != Detail::All)
    {
        chain = derivation.chain_of(algebra::milestones(&derivation, depth, world)?);
        condensed_from = Some(count);
    }
    let calculation = world.calculation(&chain);
    let result = world.text(&derivation.ends()[1]);
    Ok(AlgebraAnswer::NormalForm { calculation, result, depth, condensed_from })
}
