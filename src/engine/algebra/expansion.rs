//! The expansion law. It serves `|||` and `||[g]`, which have no left or communication merge.

use super::axiom_use::communication;
use super::term::MAX_SIZE;
use super::{Op, Signature, Term};
use crate::language::operators::Operator;
use crate::language::syntax::Outcome;

/// For x = Σ aᵢ . xᵢ and y = Σ bⱼ . yⱼ, where an xᵢ or yⱼ may be absent:
/// x ‖ y = Σ aᵢ . (xᵢ ‖ y) + Σ bⱼ . (x ‖ yⱼ) + Σ γ(aᵢ, bⱼ) . (xᵢ ‖ yⱼ).
pub fn expansion(merge: &Term, signature: &mut dyn Signature) -> Outcome<Option<Term>> {
    let (Op::Of(Operator::Merge(gamma)), [x, y]) = (merge.op(), merge.parts()) else {
        return Ok(None);
    };
    let (Some(left), Some(right)) = (first_steps(x), first_steps(y)) else { return Ok(None) };
    let summand = |action: &Term, x: Option<&Term>, y: Option<&Term>| {
        let rest = match (x, y) {
            (Some(x), Some(y)) => Some(Term::new(merge.op(), [x.clone(), y.clone()])),
            _ => x.or(y).cloned(),
        };
        Term::new(Op::SEQ, std::iter::once(action.clone()).chain(rest))
    };
    let mut summands: Vec<Term> =
        left.iter().map(|(a, rest)| summand(a, rest.as_ref(), Some(y))).collect();
    summands.extend(right.iter().map(|(b, rest)| summand(b, Some(x), rest.as_ref())));
    for (a, x_rest) in &left {
        for (b, y_rest) in &right {
            signature.budget().tick()?;
            let result = communication(gamma, a.op(), b.op(), signature)?;
            summands.extend(result.map(|c| summand(&c, x_rest.as_ref(), y_rest.as_ref())));
        }
        if summands.len() > MAX_SIZE {
            Term::new(Op::ALT, summands.clone()).within_limits()?;
        }
    }
    Ok(Some(Term::new(Op::ALT, summands).within_limits()?))
}

/// Each action with what follows it, if every summand begins with a constant.
fn first_steps(term: &Term) -> Option<Vec<(Term, Option<Term>)>> {
    let mut steps = Vec::new();
    for summand in term.items(Op::ALT) {
        let (first, rest) = summand.items(Op::SEQ).split_first()?;
        match first.op() {
            Op::Action(_) if rest.is_empty() => steps.push((first.clone(), None)),
            Op::Action(_) => steps.push((first.clone(), Some(Term::new(Op::SEQ, rest.to_vec())))),
            Op::Delta => {}
            _ => return None,
        }
    }
    Some(steps)
}
