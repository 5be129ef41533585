//! What is known of a value without evaluating it: which `data` sets its symbols are from.

use std::rc::Rc;

use crate::language::store::Key;
use crate::language::syntax::Name;

/// A sort with more parts is `Any`, so that recursion cannot build ever larger ones.
const MAX_PARTS: usize = 24;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub enum Sort {
    /// No value at all, or one that may go with any set, such as `*` or a symbol on its own.
    #[default]
    Neutral,
    /// Or a truth value.
    Number,
    Of(Key),
    /// Put by `update` among the items of another set, so it may be of either.
    Stray(Key),
    /// A set or a sequence.
    Items(Rc<Sort>),
    /// A tuple, or a constructor with its arguments.
    Parts(Option<Name>, Rc<[Sort]>),
    Any,
}

/// What a comparison of two values comes to, part by part.
#[derive(Default)]
pub struct Meeting {
    pub shared: Vec<Key>,
    pub clash: Option<[Key; 2]>,
    pub is_in_doubt: bool,
}

impl Sort {
    pub fn items(item: Sort) -> Sort {
        Sort::Items(Rc::new(item)).bounded()
    }

    pub fn parts(name: Option<Name>, parts: Vec<Sort>) -> Sort {
        Sort::Parts(name, parts.into()).bounded()
    }

    fn bounded(self) -> Sort {
        if self.size() > MAX_PARTS { Sort::Any } else { self }
    }

    fn inner(&self) -> &[Sort] {
        match self {
            Sort::Items(item) => std::slice::from_ref(item),
            Sort::Parts(_, parts) => parts,
            _ => &[],
        }
    }

    fn size(&self) -> usize {
        1 + self.inner().iter().map(Sort::size).sum::<usize>()
    }

    /// The parts of the two side by side, if they are built alike.
    fn beside<'a>(&'a self, other: &'a Sort) -> Option<impl Iterator<Item = (&'a Sort, &'a Sort)>> {
        let is_alike = match (self, other) {
            (Sort::Items(_), Sort::Items(_)) => true,
            (Sort::Parts(f, xs), Sort::Parts(g, ys)) => f == g && xs.len() == ys.len(),
            _ => false,
        };
        is_alike.then(|| self.inner().iter().zip(other.inner()))
    }

    pub fn sets(&self) -> Vec<Key> {
        match self {
            Sort::Of(set) | Sort::Stray(set) => vec![*set],
            _ => self.inner().iter().flat_map(Sort::sets).collect(),
        }
    }

    pub fn item(&self) -> Sort {
        match self {
            Sort::Items(item) => Sort::clone(item),
            Sort::Neutral => Sort::Neutral,
            _ => Sort::Any,
        }
    }

    /// Of a value that is the one or the other.
    pub fn or(&self, other: &Sort) -> Sort {
        let parts = self.beside(other).map(|pairs| Vec::from_iter(pairs.map(|(x, y)| x.or(y))));
        match (self, other, parts) {
            (Sort::Parts(name, _), _, Some(parts)) => Sort::parts(*name, parts),
            (_, _, Some(mut item)) => Sort::items(item.remove(0)),
            (Sort::Neutral, only, _) | (only, Sort::Neutral, _) => only.clone(),
            (Sort::Of(x) | Sort::Stray(x), Sort::Of(y) | Sort::Stray(y), _) if x == y => {
                if self == other { self.clone() } else { Sort::Stray(*x) }
            }
            _ if self == other => self.clone(),
            _ => Sort::Any,
        }
    }

    /// Whether the other tells nothing that this one does not.
    pub fn covers(&self, other: &Sort) -> bool {
        match self.beside(other) {
            Some(mut pairs) => pairs.all(|(wide, narrow)| wide.covers(narrow)),
            None => self == other || *other == Sort::Neutral,
        }
    }

    /// Whether a value of the one is surely no value of the other.
    pub fn excludes(&self, other: &Sort) -> bool {
        match (self, other) {
            (Sort::Of(x), Sort::Of(y)) => x != y,
            (Sort::Of(_), Sort::Number) | (Sort::Number, Sort::Of(_)) => true,
            _ => self.beside(other).is_some_and(|mut all| all.any(|(x, y)| x.excludes(y))),
        }
    }

    pub fn meet(&self, other: &Sort, meeting: &mut Meeting) {
        use Sort::*;
        if let Some(pairs) = self.beside(other) {
            return pairs.for_each(|(x, y)| x.meet(y, meeting));
        }
        meeting.is_in_doubt |= [self, other].iter().any(|it| matches!(it, Any | Stray(_)));
        match (self, other) {
            (Any, known) | (known, Any) => meeting.shared.extend(known.sets()),
            (Of(_) | Stray(_) | Items(_), Of(_) | Stray(_) | Items(_)) => {
                match (&self.sets()[..], &other.sets()[..]) {
                    ([x], [y]) if x == y => meeting.shared.push(*x),
                    ([x], [y]) => meeting.clash = Some([*x, *y]),
                    _ => {}
                }
            }
            _ => {}
        }
    }
}
