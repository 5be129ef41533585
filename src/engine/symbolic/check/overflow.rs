//! Keeps numbers so small that none overflows within 2⁴⁰ steps.
//!
//! Shapes compute with all the integers, and the engine with 64 bits. A counter that goes up by 1
//! must pass, although it overflows in theory; one that doubles, or starts near the end, must not.
//!
//! In every state that is checked, each number has a constant of at most 2⁴⁰ and coefficients of one
//! sign. A step makes each number at most 2¹⁰ larger, in absolute value, than 2⁴⁰, a number of the
//! state before, or a length, which memory bounds by 2⁴⁰ too. So within 2⁴⁰ steps every number and
//! every variable stays below 2⁵¹. A result along the way has coefficients that add up to at most
//! 2¹⁰ and a constant of at most 2⁶¹, so it stays below 2⁶³. The data of an action are such
//! results: nothing is computed from them.

use crate::engine::symbolic::{Form, Head, Linear, Obstacle, Reasoned, Shape};

const MAX_CONSTANT: u64 = 1 << 40;
const MAX_GAIN: i64 = 1 << 10;
const MAX_COEFFICIENTS: u64 = 1 << 10;
const MAX_RESULT: u64 = 1 << 61;

fn require(is_met: bool) -> Reasoned<()> {
    if is_met { Ok(()) } else { Err(Obstacle::Overflow.into()) }
}

/// For a number that is computed during a step.
pub fn admit_result(number: &Linear) -> Reasoned<()> {
    let sizes = number.terms.values().map(|coefficient| coefficient.unsigned_abs());
    let is_small = sizes.fold(0, u64::saturating_add) <= MAX_COEFFICIENTS
        && number.constant.unsigned_abs() <= MAX_RESULT;
    require(is_small || number.as_constant().is_some())
}

pub fn admit_state(state: &Shape) -> Reasoned<()> {
    state.numbers().try_for_each(|number| {
        admit_result(number)?;
        require(number.constant.unsigned_abs() <= MAX_CONSTANT)?;
        require(number.never_falls() || number.never_rises())
    })
}

/// The number or its opposite, whichever grows with the variables.
fn rising(number: &Linear) -> Reasoned<Linear> {
    number.times(if number.never_falls() { 1 } else { -1 })
}

/// The numbers that later steps can compute with: all but the data of actions.
fn operands(state: &Shape) -> Vec<&Linear> {
    match state.form() {
        Form::Number(number) => vec![number],
        Form::Compound(Head::Act, _) => Vec::new(),
        form => form.parts().into_iter().flat_map(operands).collect(),
    }
}

pub fn admit_step(source: &Shape, target: &Shape) -> Reasoned<()> {
    admit_state(target)?;
    if target.is_ground() {
        return Ok(());
    }
    let lengths = source.descendants().filter_map(|part| part.length().ok());
    let bounds = operands(source).into_iter().map(rising).chain(lengths.map(Ok));
    let bounds: Vec<Linear> = bounds.collect::<Reasoned<_>>()?;
    let mut varying = operands(target).into_iter().filter(|number| number.as_constant().is_none());
    varying.try_for_each(|number| {
        let number = rising(number)?;
        let is_near = |gain: Linear| gain.never_rises() && gain.constant <= MAX_GAIN;
        require(bounds.iter().any(|bound| number.minus(bound).is_ok_and(is_near)))
    })
}
