//! Calculations with the axioms, under the names that the user knows.

mod calculations;
pub mod express;
mod failures;
pub mod goal;
mod hints;
mod loops;
mod operators;
mod proofs;
mod scripts;
pub mod solutions;

use std::rc::Rc;

pub use scripts::Detail;

use crate::engine::algebra::{self, Axiom, Axioms};
use crate::engine::proofs::ProofContext;
use crate::language::syntax::{Expr, Fault, Law, Name, Outcome, on_one_line};
use crate::session::answer::algebra::{AlgebraAnswer, AxiomRow};

/// A longer expansion of a recursive term is summed up.
const MAX_LINES_OF_AN_EXPANSION: usize = 12;

/// Tells of terms, chains and failures in the user's names.
pub struct Narrator<'a, 'b> {
    context: &'a mut ProofContext<'b>,
    /// Of a longer calculation, the middle is left out.
    max_lines: usize,
    /// By the numbers that reasons cite.
    lemma_names: Vec<Option<Name>>,
}

impl<'a, 'b> Narrator<'a, 'b> {
    pub fn new(context: &'a mut ProofContext<'b>, max_lines: usize) -> Narrator<'a, 'b> {
        Narrator { context, max_lines, lemma_names: Vec::new() }
    }
}

/// A limit is an answer too.
fn undecided(fault: Fault) -> Outcome<AlgebraAnswer> {
    Ok(AlgebraAnswer::UndecidedEquation { limit: fault.limit().ok_or(fault)? })
}

/// With its conditions.
fn equation_of(law: &Law) -> String {
    on_one_line(
        &law.span.source.text[law.sides[0].span.range().start..law.span.range().end],
        |_, _| None,
    )
}

pub fn axioms(
    narrator: &mut Narrator,
    chosen: &[Axiom],
    own: &[Rc<Law>],
) -> Outcome<AlgebraAnswer> {
    let row = |&axiom: &Axiom| AxiomRow {
        name: axiom.to_string(),
        topic: axiom.topic(),
        equation: axiom.equation().to_string(),
        condition: axiom.condition_in_words(),
        is_for_recursion: Axioms::FOR_RECURSION.contains(axiom),
        is_own: false,
    };
    let mut assumed = Vec::new();
    for law in own {
        let is_unrefuted = narrator.context.is_unrefuted(law.head.name)?;
        assumed.push(AxiomRow {
            name: law.head.name.to_string(),
            topic: if is_unrefuted { "assumed" } else { "refuted, or with an error" },
            equation: equation_of(law),
            condition: "",
            is_for_recursion: false,
            is_own: true,
        });
    }
    assumed.sort_by_key(|row| row.topic);
    Ok(AlgebraAnswer::Axioms { axioms: chosen.iter().map(row).chain(assumed).collect() })
}

pub fn normalize(
    process: &Expr,
    depth: Option<usize>,
    detail: Detail,
    narrator: &mut Narrator,
) -> Outcome<AlgebraAnswer> {
    let term = narrator.context.read(process)?;
    let normalized = algebra::normalize(&term, depth, narrator.context)?;
    if normalized.derivation.ends()[1].has_defined_operator() {
        let laws = narrator.context.unrefuted_laws()?;
        let found = narrator.context.eliminate(&term, depth, &laws)?;
        return Ok(AlgebraAnswer::NormalForm {
            calculation: narrator.calculation(&found.chain),
            result: narrator.context.text(found.chain.end()),
            depth: found.depth,
            condensed_from: None,
            assumed: narrator.assumed(&found.theorem)?,
        });
    }
    let algebra::Normalized { derivation, depth } = normalized;
    narrator.context.refuse_if_unlike_operands(derivation.ends().each_ref())?;
    let mut chain = narrator.chain_of(&derivation, detail)?;
    let count = chain.links.len();
    let mut condensed_from = None;
    if let Some(depth) =
        depth.filter(|_| count > MAX_LINES_OF_AN_EXPANSION && detail != Detail::All)
    {
        chain = derivation.chain_of(algebra::milestones(&derivation, depth, narrator.context)?);
        condensed_from = Some(count);
    }
    let calculation = narrator.calculation(&chain);
    let result = narrator.context.text(&derivation.ends()[1]);
    Ok(AlgebraAnswer::NormalForm {
        calculation,
        result,
        depth,
        condensed_from,
        assumed: Vec::new(),
    })
}
