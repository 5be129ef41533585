//! States that are rows of words, numbered as they are met.

use std::hash::Hasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxHasher;

use super::State;

/// Distinct rows of one width, in one flat array.
pub struct Rows {
    width: usize,
    words: Vec<u64>,
    index: HashTable<State>,
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows { width, words: Vec::new(), index: HashTable::new() }
    }

    pub fn count(&self) -> usize {
        self.index.len()
    }

    #[inline]
    pub fn get(&self, state: State) -> &[u64] {
        &self.words[state.index() * self.width..][..self.width]
    }

    #[inline]
    pub fn intern(&mut self, row: &[u64]) -> State {
        let next = State::at(self.count());
        let stored = |state: &State| &self.words[state.index() * self.width..][..self.width];
        // Rows are short, so a loop beats the call of `memcmp` that `==` makes.
        let is_row = |state: &State| stored(state).iter().zip(row).all(|(left, right)| left == right);
        match self.index.entry(hash(row), is_row, |state| hash(stored(state))) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                entry.insert(next);
                self.words.extend_from_slice(row);
                next
            }
        }
    }
}

#[inline]
fn hash(row: &[u64]) -> u64 {
    let mut hasher = FxHasher::default();
    // A product carries differences only upwards, so the high half is folded down first.
    row.iter().for_each(|&word| hasher.write_u64(word ^ (word >> 32)));
    hasher.finish()
}
