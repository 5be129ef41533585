//! Matching a side of an axiom against a term, modulo A1, A2 and A5.

use super::axiom_use::Binding;
use super::axioms::{SLOTS, is_for_constant};
use super::{Axiom, AxiomUse, Op, Signature, Term};
use crate::base::budget::deeper;
use crate::language::operators::Operator;
use crate::language::syntax::Outcome;

/// A longer choice is split only into one summand and the rest.
const MAX_SUMMANDS_FOR_SUBSETS: usize = 6;
/// Unlike an axiom, a lemma can have any number of summands to pair off.
const MAX_SPLITS_FOR_A_LEMMA: usize = 2_000;

/// The uses of the axiom on the whole term, from at most `most` matches.
pub fn uses(
    term: &Term,
    (axiom, backward): (Axiom, bool),
    most: usize,
    signature: &mut dyn Signature,
) -> Outcome<Vec<AxiomUse>> {
    let pattern = axiom.pattern(backward);
    if !may_match(&pattern, term) {
        return Ok(Vec::new());
    }
    let mut matches = Matches::at_most(most, usize::MAX);
    matches.solve(vec![(pattern.flat(), term.clone())], Binding::default());
    let mut steps = Vec::new();
    for binding in matches.found {
        if let Some(sides) = binding.instance(axiom, signature)? {
            let after = sides[usize::from(!backward)].flat();
            steps.push(AxiomUse { axiom, backward, binding, before: term.clone(), after });
        }
    }
    Ok(steps)
}

/// Values for the holes that turn each pattern into its term. A hole is a leaf of the patterns.
pub fn matches(pairs: &[[&Term; 2]], holes: &[Op], most: usize) -> Vec<Vec<Term>> {
    let mut slot = |op: Op| {
        let index = holes.iter().position(|&hole| hole == op)?;
        Some(Term::leaf(Op::Slot(SLOTS.len() + index)))
    };
    let pairs =
        pairs.iter().map(|[pattern, term]| (pattern.substituted(&mut slot), (*term).clone()));
    let mut binding = Binding::default();
    binding.slots.resize(SLOTS.len() + holes.len(), None);
    let mut matches = Matches::at_most(most, MAX_SPLITS_FOR_A_LEMMA);
    matches.solve(pairs.collect(), binding);
    let values = |binding: Binding| binding.slots.into_iter().skip(SLOTS.len()).collect();
    matches.found.into_iter().filter_map(values).collect()
}

/// The non-empty proper subsets of `0..count` that are worth trying, the smallest first.
pub fn subsets(count: usize) -> Box<dyn Iterator<Item = Vec<usize>>> {
    if count > MAX_SUMMANDS_FOR_SUBSETS {
        return Box::new((0..count).map(|index| vec![index]));
    }
    let mut masks: Vec<u32> = (1..(1 << count) - 1).collect();
    masks.sort_by_key(|mask| mask.count_ones());
    let members = move |mask: u32| (0..count).filter(|index| mask >> index & 1 == 1).collect();
    Box::new(masks.into_iter().map(members))
}

/// A quick look at the operators, down to the first list.
fn may_match(pattern: &Term, term: &Term) -> bool {
    let parts_may =
        || pattern.parts().iter().zip(term.parts()).all(|(pattern, part)| may_match(pattern, part));
    match pattern.op() {
        Op::Slot(slot) => !is_for_constant(slot) || term.op().is_constant(),
        Op::Of(Operator::Relabel(any)) if any.is_any() => {
            term.op().relabel_id().is_some_and(|id| id.kind == any.kind) && parts_may()
        }
        op if op.is_list() => op == term.op() && pattern.parts().len() <= term.parts().len(),
        op => op == term.op() && parts_may(),
    }
}

struct Matches {
    found: Vec<Binding>,
    most: usize,
    splits_left: usize,
}

impl Matches {
    fn at_most(most: usize, splits_left: usize) -> Matches {
        Matches { found: Vec::new(), most, splits_left }
    }

    /// Matches each pattern with its term, the last pair first.
    fn solve(&mut self, mut pairs: Vec<(Term, Term)>, mut binding: Binding) {
        while let Some((pattern, term)) = pairs.pop() {
            let agrees = match pattern.op() {
                _ if !may_match(&pattern, &term) => false,
                Op::ALT | Op::SEQ => return self.split(&pattern, &term, &pairs, &binding),
                Op::Slot(slot) => *binding.slots[slot].get_or_insert_with(|| term.clone()) == term,
                Op::Of(Operator::Relabel(id)) if id.is_any() => {
                    *binding.wrapper.get_or_insert(term.op()) == term.op()
                }
                _ => true,
            };
            if !agrees {
                return;
            }
            if !matches!(pattern.op(), Op::Slot(_)) {
                pairs.extend(pattern.parts().iter().cloned().zip(term.parts().iter().cloned()));
            }
        }
        self.found.push(binding);
    }

    /// Gives one part of a list pattern its share of the term, and the other parts the rest.
    fn split(&mut self, pattern: &Term, term: &Term, pairs: &[(Term, Term)], binding: &Binding) {
        let (patterns, count) = (pattern.parts(), term.parts().len());
        let is_open = |part: &Term| matches!(part.op(), Op::Slot(slot) if !is_for_constant(slot) && binding.slots[slot].is_none());
        let is_choice = pattern.op() == Op::ALT;
        let chosen = patterns.iter().position(|part| is_choice && !is_open(part)).unwrap_or(0);
        let bound = match patterns[chosen].op() {
            Op::Slot(slot) => binding.slots[slot].as_ref(),
            _ => None,
        };
        let shares: Box<dyn Iterator<Item = Vec<usize>>> = match bound {
            Some(value) if is_choice => {
                Box::new(term.occurrences(value).into_iter().filter(|share| !share.is_empty()))
            }
            None if is_choice && is_open(&patterns[chosen]) => subsets(count),
            None if is_choice => Box::new((0..count).map(|index| vec![index])),
            None if !is_open(&patterns[chosen]) => Box::new(std::iter::once(vec![0])),
            _ => Box::new((1..count).map(|length| (0..length).collect())),
        };
        let other_patterns = without(pattern, &[chosen]);
        for share in shares {
            let part = term.selection(&share);
            if self.found.len() >= self.most || self.splits_left == 0 {
                return;
            } else if may_match(&patterns[chosen], &part) {
                // The rest goes first: in B2 it binds `y`, which spares the search for `y + z`.
                let rest = (other_patterns.clone(), without(term, &share));
                let next = [(patterns[chosen].clone(), part), rest];
                self.splits_left -= 1;
                deeper(|| self.solve([pairs, &next].concat(), binding.clone()));
            }
        }
    }
}

fn without(list: &Term, dropped: &[usize]) -> Term {
    let kept = (0..list.parts().len()).filter(|index| dropped.binary_search(index).is_err());
    list.selection(&Vec::from_iter(kept))
}
