//! Every single use of some axioms in a term.

use rustc_hash::FxHashSet;

use super::matcher::{subsets, uses};
use super::spot::Spot;
use super::{Axiom, AxiomUse, Axioms, Op, Signature, Term};
use crate::language::syntax::Outcome;

/// In a longer list, only the first so many items are combined with each other.
const MAX_ITEMS_COMBINED: usize = 24;
const MAX_MATCHES_AT_A_SPOT: usize = 64;

/// Read from right to left these fit any term at all.
pub fn only_pads(axiom: Axiom) -> bool {
    matches!(axiom, Axiom::A3 | Axiom::A6 | Axiom::B1)
}

/// In the order of the text, each result of an axiom once. From right to left an axiom is used only if
/// that leaves nothing to choose, and only the given calls are folded back.
pub fn moves(
    term: &Term,
    axioms: Axioms,
    backward: bool,
    calls: &[u32],
    signature: &mut dyn Signature,
) -> Outcome<Vec<AxiomUse>> {
    let mut folds = Vec::new();
    for &call in calls.iter().filter(|_| backward && axioms.contains(Axiom::Def)) {
        folds.extend(uses(&Term::leaf(Op::Call(call)), (Axiom::Def, false), 1, signature)?);
    }
    let mut steps = Vec::new();
    for (path, node) in places(term) {
        for picked in selections(node) {
            signature.budget().tick()?;
            let spot = Spot::new(&path, picked);
            let part = term.at(&spot);
            for axiom in axioms.at(term, &spot).iter() {
                let found = uses(&part, (axiom, backward), MAX_MATCHES_AT_A_SPOT, signature)?;
                steps.extend(found.into_iter().map(|step| step.inside(term, &spot)));
            }
        }
        for fold in &folds {
            let spots =
                node.occurrences(&fold.after).into_iter().map(|picked| Spot::new(&path, picked));
            steps.extend(spots.map(|spot| fold.clone().reversed().inside(term, &spot)));
        }
    }
    let mut seen = FxHashSet::default();
    steps.retain(|step| {
        step.after.clone().within_limits().is_ok()
            && seen.insert((step.axiom as u8, step.after.clone()))
    });
    Ok(steps.into_iter().map(|step| AxiomUse { before: term.clone(), ..step }).collect())
}

/// The term and all inside it, each with its path, in the order of the text.
pub fn places(term: &Term) -> impl Iterator<Item = (Vec<usize>, &Term)> {
    let mut pending = vec![(Vec::new(), term)];
    std::iter::from_fn(move || {
        let (path, node) = pending.pop()?;
        let parts = node.parts().iter().enumerate().rev();
        pending.extend(parts.map(|(index, part)| ([&path[..], &[index]].concat(), part)));
        Some((path, node))
    })
}

/// The term itself, and the ways to take two or more of its summands or adjacent factors.
pub fn selections(term: &Term) -> Vec<Vec<usize>> {
    let count = term.parts().len();
    let combined = count.min(MAX_ITEMS_COMBINED);
    let pairs =
        (0..combined).flat_map(|first| (first + 1..combined).map(move |second| (first, second)));
    let mut some: Vec<Vec<usize>> = match term.op() {
        Op::ALT => {
            let neighbours = (3..=count).map(|end| (end - 3..end).collect());
            let pairs = pairs.map(|(first, second)| vec![first, second]);
            pairs.chain(neighbours).chain(subsets(count)).collect()
        }
        Op::SEQ => {
            let others =
                (1..count).flat_map(|index| [index - 1..index + 1, index.min(combined)..count]);
            let stretches = pairs.map(|(first, last)| first..last + 1);
            stretches.chain(others).map(Iterator::collect).collect()
        }
        _ => Vec::new(),
    };
    some.retain(|picked| (2..count).contains(&picked.len()));
    some.push(Vec::new());
    some.sort_unstable();
    some.dedup();
    some
}
