//! Breadth-first search over anything that can be hashed.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// What a search has found, numbered in that order, and how far it has been visited.
///
/// The loop is the caller's: `while let Some((index, item)) = frontier.visit() { frontier.add(…) }`.
#[derive(Debug, Clone)]
pub struct Frontier<T, Origin = ()> {
    found: IndexMap<T, Origin, FxBuildHasher>,
    visited: usize,
}

/// A search that remembers by which link `L` it first came to each item.
pub type Trail<T, L> = Frontier<T, Option<(u32, L)>>;

impl<T: Clone + Eq + Hash, Origin: Default> Frontier<T, Origin> {
    pub fn new(starts: impl IntoIterator<Item = T>) -> Self {
        let found = starts.into_iter().map(|start| (start, Origin::default())).collect();
        Frontier { found, visited: 0 }
    }

    /// The first item that has not been visited yet, with its number.
    #[inline]
    pub fn visit(&mut self) -> Option<(usize, T)> {
        let item = self.found.get_index(self.visited)?.0.clone();
        self.visited += 1;
        Some((self.visited - 1, item))
    }

    /// How many items have been found.
    pub fn count(&self) -> usize {
        self.found.len()
    }

    pub fn index_of(&self, item: &T) -> Option<usize> {
        self.found.get_index_of(item)
    }

    pub fn items(&self) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator {
        self.found.keys()
    }

    pub fn into_items(self) -> Vec<T> {
        self.found.into_keys().collect()
    }
}

impl<T: Clone + Eq + Hash> Frontier<T> {
    /// The number of the item, which is to be visited if it is new.
    #[inline]
    pub fn add(&mut self, item: T) -> usize {
        self.found.insert_full(item, ()).0
    }
}

impl<T: Clone + Eq + Hash> Extend<T> for Frontier<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.found.extend(items.into_iter().map(|item| (item, ())));
    }
}

impl<T: Clone + Eq + Hash, L: Clone> Trail<T, L> {
    /// The number of an item that `link` leads to from the one visited last.
    #[inline]
    pub fn reach(&mut self, link: L, item: T) -> usize {
        let entry = self.found.entry(item);
        let index = entry.index();
        entry.or_insert(self.visited.checked_sub(1).map(|parent| (parent as u32, link)));
        index
    }

    /// A shortest path from a start to this item: each link, with the item that it leads to.
    pub fn path_to(&self, mut index: usize) -> Vec<(L, T)> {
        let mut path = Vec::new();
        while let Some((item, Some((parent, link)))) = self.found.get_index(index) {
            path.push((link.clone(), item.clone()));
            index = *parent as usize;
        }
        path.reverse();
        path
    }
}

impl<T, Origin> std::ops::Index<usize> for Frontier<T, Origin> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        self.found.get_index(index).expect("the item has been found").0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trail_gives_a_shortest_path() {
        let mut trail = Trail::new([1]);
        while let Some((_, number)) = trail.visit().filter(|&(_, number)| number != 10) {
            trail.reach("add", number + 1);
            trail.reach("double", number * 2);
        }
        let path = trail.path_to(trail.index_of(&10).unwrap());
        assert_eq!(path, [("add", 2), ("double", 4), ("add", 5), ("double", 10)]);
    }
}
