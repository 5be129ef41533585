//! Places in a term. Modulo A1, A2 and A5, some summands or some adjacent factors are a place too.

use super::term::{common_ends, surplus};
use super::{Op, Term};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Spot {
    pub path: Vec<usize>,
    /// In increasing order, the summands or factors meant. None: the whole term at `path`.
    pub picked: Vec<usize>,
}

impl Spot {
    pub fn new(path: &[usize], picked: impl IntoIterator<Item = usize>) -> Spot {
        Spot { path: path.to_vec(), picked: picked.into_iter().collect() }
    }

    pub fn part(index: usize) -> Spot {
        Spot::new(&[index], [])
    }
}

impl Term {
    pub fn at(&self, spot: &Spot) -> Term {
        let node = spot.path.iter().fold(self, |term, &index| &term.parts()[index]);
        if spot.picked.is_empty() { node.clone() } else { node.selection(&spot.picked) }
    }

    /// Whether an operator above the spot [sees τ](Op::sees_tau).
    pub fn sees_tau_at(&self, spot: &Spot) -> bool {
        let mut term = self;
        spot.path.iter().any(|&index| {
            let above = term;
            term = &above.parts()[index];
            above.op().sees_tau()
        })
    }

    pub fn selection(&self, picked: &[usize]) -> Term {
        Term::new(self.op(), picked.iter().map(|&index| self.parts()[index].clone()))
    }

    pub fn replaced(&self, spot: &Spot, new: &Term) -> Term {
        self.rebuilt(&spot.path, &spot.picked, new, Term::new)
    }

    /// Keeps `new` in parentheses.
    pub fn replaced_by_group(&self, spot: &Spot, new: &Term) -> Term {
        self.rebuilt(&spot.path, &spot.picked, new, Term::grouped)
    }

    fn rebuilt(
        &self,
        path: &[usize],
        picked: &[usize],
        new: &Term,
        build: fn(Op, Vec<Term>) -> Term,
    ) -> Term {
        let mut parts = self.parts().to_vec();
        match (path, picked) {
            ([], []) => return new.clone(),
            ([], [first, others @ ..]) => {
                parts[*first] = new.clone();
                let mut indices = 0..;
                parts.retain(|_| {
                    indices.next().is_some_and(|index| others.binary_search(&index).is_err())
                });
            }
            ([index, below @ ..], _) => {
                parts[*index] = parts[*index].rebuilt(below, picked, new, build)
            }
        }
        build(self.op(), parts)
    }

    /// The ways in which `piece` is this term, some of its summands or some adjacent factors.
    pub fn occurrences(&self, piece: &Term) -> Vec<Vec<usize>> {
        let (parts, wanted) = (self.parts(), piece.items(self.op()));
        match self.op() {
            _ if self == piece => vec![Vec::new()],
            Op::ALT => {
                let rest = surplus(parts, wanted);
                let picked: Vec<usize> =
                    (0..parts.len()).filter(|index| rest.binary_search(index).is_err()).collect();
                if picked.len() == wanted.len() { vec![picked] } else { Vec::new() }
            }
            Op::SEQ => (parts.windows(wanted.len()).enumerate())
                .filter(|(_, window)| *window == wanted)
                .map(|(start, _)| (start..start + wanted.len()).collect())
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The first part that `other` does not have in its place.
    pub fn first_change(&self, other: &Term) -> Option<usize> {
        let parts = self.parts();
        let others = if self.op().is_list() { other.items(self.op()) } else { other.parts() };
        if self.op() == Op::ALT {
            return surplus(parts, others).first().copied();
        }
        parts.iter().zip(others).position(|(part, other)| part != other)
    }

    /// The two terms, and then ever smaller parts of them that hold all their difference.
    pub fn differences(&self, other: &Term) -> Vec<[Term; 2]> {
        let inner = |[own, other]: &[Term; 2]| {
            own.difference(other).map(|(spot, theirs)| [own.at(&spot), theirs])
        };
        std::iter::successors(Some([self.clone(), other.clone()]), inner).collect()
    }

    /// If the two have an outermost context in common: where it leaves a hole in this term, and what
    /// `other` has in that hole.
    pub fn difference(&self, other: &Term) -> Option<(Spot, Term)> {
        if self.op() != other.op() {
            return None;
        }
        let (parts, others) = (self.parts(), other.parts());
        let [own, theirs] = if self.op() == Op::ALT {
            [surplus(parts, others), surplus(others, parts)]
        } else {
            let [start, end] = common_ends(parts, others);
            [parts, others].map(|list| (start..list.len() - end).collect())
        };
        match (own.as_slice(), theirs.as_slice()) {
            ([], _) | (_, []) => None,
            (&[index], &[counterpart]) => Some((Spot::part(index), others[counterpart].clone())),
            _ if self.op().is_list() && own.len() < parts.len() => {
                Some((Spot::new(&[], own), other.selection(&theirs)))
            }
            _ => None,
        }
    }
}
