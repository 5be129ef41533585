//! Steps that take nothing for granted: the order and brackets of sums and sequences count.

use rustc_hash::FxHashMap;

use super::axioms::{Condition, is_for_constant};
use super::rearrange::rearrangement;
use super::{Axiom, Axioms, Op, Signature, Term};
use crate::base::budget::Limit;
use crate::language::operators::Operator;
use crate::language::syntax::Outcome;

/// For a step that holds modulo A1, A2 and A5. It is literal if it cites all the rearranging that it
/// is, or if each part that changes is an instance of a cited axiom or of one of the `equations`.
pub fn is_literal(
    [before, after]: [&Term; 2],
    cited: Axioms,
    equations: &[[Term; 2]],
    signature: &mut dyn Signature,
) -> Outcome<bool> {
    if before.flat() == after.flat() && rearrangement(before, after).without(cited).is_empty() {
        return Ok(true);
    }
    // These have no pattern, only a condition.
    let has_pattern = |axiom: &Axiom| {
        !matches!(
            axiom.condition(),
            Condition::Defined | Condition::Expanded | Condition::Recursive
        )
    };
    let table = cited.iter().filter(has_pattern).map(|it| [it.pattern(false), it.pattern(true)]);
    let mut patterns = Vec::new();
    for [left, right] in table.chain(equations.iter().cloned()) {
        patterns.push([in_pairs(&left)?, in_pairs(&right)?]);
    }
    let mut step = Step { patterns, may_unfold: cited.contains(Axiom::Def), signature };
    step.leads(&in_pairs(before)?, &in_pairs(after)?)
}

/// Whether two terms have the same order and brackets.
pub fn is_written_alike(one: &Term, other: &Term) -> Result<bool, Limit> {
    Ok(is_same(&in_pairs(one)?, &in_pairs(other)?))
}

/// With `x + y + z` read as `(x + y) + z`, and the same for a sequence.
fn in_pairs(term: &Term) -> Result<Term, Limit> {
    let mut parts = term.parts().iter().map(in_pairs);
    if !term.op().is_list() {
        return Ok(Term::grouped(term.op(), parts.collect::<Result<_, _>>()?));
    }
    let first = parts.next().unwrap_or_else(|| Ok(term.clone()))?;
    parts
        .try_fold(first, |left, right| Term::grouped(term.op(), vec![left, right?]).within_limits())
}

struct Step<'a> {
    patterns: Vec<[Term; 2]>,
    may_unfold: bool,
    signature: &'a mut dyn Signature,
}

impl Step<'_> {
    fn leads(&mut self, before: &Term, after: &Term) -> Outcome<bool> {
        self.signature.budget().tick()?;
        for (from, to) in [(before, after), (after, before)] {
            let fits = |[left, right]: &[Term; 2]| {
                let values = &mut FxHashMap::default();
                fits(left, from, values) && fits(right, to, values)
            };
            if self.patterns.iter().any(fits) {
                return Ok(true);
            } else if let (true, Op::Call(call)) = (self.may_unfold, from.op())
                && self
                    .signature
                    .unfold(call)?
                    .is_some_and(|body| is_same(&body.flat(), &to.flat()))
            {
                return Ok(true);
            }
        }
        let mut leads = before.op() == after.op();
        for (from, to) in before.parts().iter().zip(after.parts()) {
            leads = leads && self.leads(from, to)?;
        }
        Ok(leads)
    }
}

fn is_same(one: &Term, other: &Term) -> bool {
    one.op() == other.op()
        && one.parts().len() == other.parts().len()
        && one.parts().iter().zip(other.parts()).all(|(one, other)| is_same(one, other))
}

fn fits(pattern: &Term, term: &Term, values: &mut FxHashMap<Op, Term>) -> bool {
    let has_operator = match pattern.op() {
        Op::Slot(slot) if is_for_constant(slot) && !term.op().is_constant() => false,
        hole @ (Op::Slot(_) | Op::Variable(_)) => {
            return is_same(values.entry(hole).or_insert_with(|| term.clone()), term);
        }
        Op::Of(Operator::Relabel(any)) if any.is_any() => {
            term.op().relabel_id().is_some_and(|id| id.kind == any.kind)
        }
        op => op == term.op(),
    };
    has_operator
        && pattern.parts().iter().zip(term.parts()).all(|(it, part)| fits(it, part, values))
}
