//! Naming the uses of A1, A2 and A5 that calculation leaves out.

use super::{Axiom, Axioms, Op, Term};

/// Which of A1, A2 and A5 lie between two ways to write one term.
pub fn rearrangement(from: &Term, to: &Term) -> Axioms {
    let mut axioms = Axioms::default();
    compare(&binary(from), &binary(to), &mut axioms);
    axioms
}

/// A term with its lists associated to the left. Each list holds its items, and its tree in postfix order.
struct BinaryTerm {
    flat: Term,
    items: Vec<BinaryTerm>,
    /// An item by its index, or `None` for the operator.
    tree: Vec<Option<usize>>,
}

fn binary(term: &Term) -> BinaryTerm {
    fn gather(term: &Term, list: &mut BinaryTerm) {
        for (index, part) in term.parts().iter().enumerate() {
            if part.op() == term.op() && part.op().is_list() {
                gather(part, list);
            } else {
                list.tree.push(Some(list.items.len()));
                list.items.push(binary(part));
            }
            if index > 0 {
                list.tree.push(None);
            }
        }
    }
    let mut written = BinaryTerm { flat: term.clone(), items: Vec::new(), tree: Vec::new() };
    gather(term, &mut written);
    written.flat = Term::new(term.op(), written.items.iter().map(|item| item.flat.clone()));
    written
}

fn compare(from: &BinaryTerm, to: &BinaryTerm, axioms: &mut Axioms) {
    let mut unpaired: Vec<usize> = (0..to.items.len()).collect();
    let mut images = Vec::new();
    for item in &from.items {
        let Some(place) = unpaired.iter().position(|&index| to.items[index].flat == item.flat)
        else {
            return;
        };
        images.push(unpaired.remove(place));
        compare(item, &to.items[images[images.len() - 1]], axioms);
    }
    if !images.is_sorted() {
        *axioms = axioms.with(Axiom::A1);
    }
    if groups(&from.tree, |index| images[index]) != groups(&to.tree, |index| index) {
        *axioms = axioms.with(if from.flat.op() == Op::ALT { Axiom::A2 } else { Axiom::A5 });
    }
}

/// Which items stand together in parentheses, whatever their order: the least item, greatest item and size of each group.
fn groups(tree: &[Option<usize>], image: impl Fn(usize) -> usize) -> Vec<(usize, usize, usize)> {
    let (mut stack, mut groups) = (Vec::<(usize, usize, usize)>::new(), Vec::new());
    for node in tree {
        let group = match node {
            Some(index) => (image(*index), image(*index), 1),
            None => {
                let (one, other) = (stack.remove(stack.len() - 2), stack.remove(stack.len() - 1));
                (one.0.min(other.0), one.1.max(other.1), one.2 + other.2)
            }
        };
        stack.push(group);
        groups.push(group);
    }
    groups.sort_unstable();
    groups
}
