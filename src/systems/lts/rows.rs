//! States that are rows of words, numbered as they are met.
//!
//! Exploring a large system mostly waits for this table. It is no library table because those cannot
//! look up several rows at once, and need every row again when they grow.

use std::hint::black_box;

use super::State;

const EMPTY: u64 = u64::MAX;
const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// Distinct rows of one width, in one flat array.
#[derive(Clone)]
pub struct Rows {
    width: usize,
    count: usize,
    words: Vec<u64>,
    /// A row's hash above its number, at or after the place that the hash gives.
    slots: Vec<u64>,
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows { width, count: 0, words: Vec::new(), slots: vec![EMPTY; 16] }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn get(&self, state: State) -> &[u64] {
        &self.words[state.index() * self.width..][..self.width]
    }

    /// Brings the slots of these rows into the cache side by side, which beats waiting for each in turn.
    #[inline]
    pub fn prepare<'a>(&self, rows: impl Iterator<Item = &'a [u64]>) {
        black_box(rows.fold(0, |seen, row| seen ^ self.slots[self.place(hash(row))]));
    }

    #[inline(always)]
    pub fn intern(&mut self, row: &[u64]) -> State {
        let hash = hash(row);
        let mut place = self.place(hash);
        while self.slots[place] != EMPTY {
            let slot = self.slots[place];
            let width = row.len();
            // Rows are short, so a loop beats the call of `memcmp` that `==` makes.
            if slot >> 32 == hash
                && self.words[slot as u32 as usize * width..][..width].iter().eq(row)
            {
                return State(slot as u32);
            }
            place = self.after(place);
        }
        self.slots[place] = hash << 32 | self.count as u64;
        self.words.extend_from_slice(row);
        self.count += 1;
        if self.count > self.slots.len() / 8 * 5 {
            self.grow();
        }
        State::at(self.count - 1)
    }

    /// Places rise with hashes, so growing goes through both tables from left to right.
    #[inline]
    fn place(&self, hash: u64) -> usize {
        ((hash * (self.slots.len() as u64 / 2)) >> 31) as usize
    }

    #[inline]
    fn after(&self, place: usize) -> usize {
        (place + 1) & (self.slots.len() - 1)
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![EMPTY; 2 * self.slots.len()];
        let slots = std::mem::replace(&mut self.slots, larger);
        for slot in slots.into_iter().filter(|&slot| slot != EMPTY) {
            let mut place = self.place(slot >> 32);
            while self.slots[place] != EMPTY {
                place = self.after(place);
            }
            self.slots[place] = slot;
        }
    }
}

/// Below 2³².
#[inline]
fn hash(row: &[u64]) -> u64 {
    row.iter().fold(FACTOR, |hash, &word| stir(hash ^ word)).wrapping_mul(FACTOR) >> 32
}

/// A product of 128 bits would do more, but WebAssembly has no instruction for it.
#[inline]
fn stir(value: u64) -> u64 {
    let product = value.wrapping_mul(FACTOR);
    product ^ product >> 32
}

#[cfg(test)]
mod tests {
    use super::*;
    use indexmap::IndexSet;

    #[test]
    fn rows_are_numbered_as_a_set_numbers_them() {
        // Enough rows for some to share a hash.
        let mut rng = fastrand::Rng::with_seed(1);
        let mut rows = Rows::new(2);
        let mut set = IndexSet::new();
        for _ in 0..300_000 {
            let row = [rng.u64(..1000) << 40, rng.u64(..1000)];
            let state = rows.intern(&row);
            assert_eq!((state.index(), rows.get(state)), (set.insert_full(row).0, &row[..]));
        }
        assert_eq!(rows.count(), set.len());
    }
}
